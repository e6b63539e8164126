import { checkArgument, is } from '../base/options.js';
import type { Instrument } from '../engine/instrument/instrument.js';
import type { Decision } from '../engine/running/timeline.js';

/** One instrument at one rebalance. */
export interface ThresholdContext {
  readonly instrument: Instrument;
  /** What the signal asks for, after leverage. Zero where it is missing. */
  readonly target: number;
  /** What is held, in the same measure: a weight, or units with `unitType: 'units'`. */
  readonly current: number;
  readonly decision: Decision;
}

/** Whether to trade an instrument to its target. If not, its holding is left as it is. */
export type ThresholdFunction = (context: ThresholdContext) => boolean;

/** Trades to zero only what is held or on order, so that a signal can be mostly zeros. */
export const sparseThresholdFunction: ThresholdFunction = ({ instrument, target, current, decision }) =>
  target !== 0 || current !== 0 || decision.portfolio.expectedUnits(instrument) !== 0;

/** Trades only what is more than `tolerance` from its target. A target of zero is always met. */
export function driftThresholdFunction(tolerance: number): ThresholdFunction {
  checkArgument('driftThresholdFunction', 'tolerance', tolerance, is.number({ min: 0 }));
  return ({ target, current }) => target === 0 || Math.abs(target - current) > tolerance;
}
