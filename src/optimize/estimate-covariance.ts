import { checkArgument, checkOptions, is } from '../base/options.js';
import { Frame } from '../series/frame.js';
import { isShrinkage, shrunkCovariance, type Shrinkage } from './covariance.js';
import { naming } from './model.js';
import { RunLog } from './run-log.js';
import { columnsOf, completeReturns } from './window.js';

export interface CovarianceEstimate {
  readonly assets: readonly string[];
  /** Per period, in the order of `assets`. The sample part divides by the number of rows less one. */
  readonly covariance: number[][];
  /** The share of the shrinkage target; 0 without one. */
  readonly intensity: number;
  readonly warnings: readonly string[];
}

/** The covariance that an optimiser with this `shrinkage` uses. */
export function estimateCovariance(
  returns: Frame,
  options: { readonly shrinkage?: Shrinkage } = {},
): CovarianceEstimate {
  const owner = 'estimateCovariance';
  checkArgument(owner, 'returns', returns, is.instanceOf(Frame));
  const { shrinkage } = checkOptions(owner, options, { shrinkage: isShrinkage });
  const log = new RunLog();
  const complete = naming(owner, () => completeReturns(returns, log.warn));
  return { assets: complete.columns, ...shrunkCovariance(columnsOf(complete), shrinkage), warnings: log.warnings };
}
