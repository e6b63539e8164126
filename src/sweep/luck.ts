// Whether the winner of a sweep is better than the best of so many tries would be by chance.
import { inferPeriodsPerYear } from '../analytics/frequency.js';
import { meanOverSpread } from '../analytics/ratios.js';
import { deflatedSharpe, expectedMaxSharpe, momentsOf } from '../analytics/sharpe-inference.js';
import { remember } from '../base/memo.js';
import { TimeIndex } from '../series/time-index.js';
import type { Success } from './outcome.js';
import { crossValidate, type Overfitting } from './overfitting.js';

/**
 * 'luck': the deflated Sharpe ratio is under 0.95. 'edge': it is not, and the probability of overfitting is under 0.5.
 * 'mixed': the winner beats chance, but the choice among the variants is no better than a coin's.
 * 'unknown': there is too little to go on.
 */
export type Verdict = 'luck' | 'mixed' | 'edge' | 'unknown';

/** From daily returns over cash, on the dates that all the variants share. What cannot be worked out is NaN. */
export interface Luck {
  readonly verdict: Verdict;
  /** The variants that ran to the end. */
  readonly trials: number;
  /** The number of returns. */
  readonly observations: number;
  /** The winner's, yearly. */
  readonly sharpeRatio: number;
  /** The yearly Sharpe ratio to expect of the best of these trials if none has any skill. */
  readonly expectedMaxSharpe: number;
  /** The probability that the winner's true Sharpe ratio is above that. */
  readonly deflatedSharpe: number;
  readonly overfitting: Overfitting;
}

const CONFIDENCE = 0.95;
const NOT_TESTED: Overfitting = { probability: NaN, probabilityOfLoss: NaN, splits: 0 };

/** Between the given rows. A value that reaches zero has no returns, so its gains in money stand in for them. */
function excessReturns({ values, cash }: Success, rows: Int32Array): Float64Array {
  const returns = new Float64Array(Math.max(0, rows.length - 1));
  let solvent = true;
  for (let i = 0; i < returns.length; i++) solvent &&= values[rows[i]] * values[rows[0]] > 0;
  for (let i = 0; i < returns.length; i++) {
    const size = Math.abs(values[rows[i]]);
    const gain = values[rows[i + 1]] - values[rows[i]] - (cash ? cash[rows[i + 1]] - cash[rows[i]] : 0);
    // What is left of a variant that holds only cash is rounding.
    if (Math.abs(gain) > 1e-13 * size) returns[i] = solvent ? gain / size : gain;
  }
  return returns;
}

function verdictOf(deflated: number, overfitting: number): Verdict {
  if (deflated < CONFIDENCE) return 'luck';
  if (Number.isNaN(deflated + overfitting)) return 'unknown';
  return overfitting < 0.5 ? 'edge' : 'mixed';
}

export function assessLuck(trials: readonly Success[], winner: Success | undefined, blocks: number): Luck {
  const indexes = [...new Set(trials.map(({ stamps }) => stamps))].map((stamps) => TimeIndex.ofStamps(stamps, false));
  const common = indexes.reduce((all, next) => all.join(next, 'inner'), indexes[0] ?? TimeIndex.ofDays([]));
  const rows = new Map<Float64Array, Int32Array>();
  const returnsOf = (trial: Success): Float64Array =>
    excessReturns(
      trial,
      remember(rows, trial.stamps, () => TimeIndex.ofStamps(trial.stamps, false).rowsFor(common)),
    );
  const observations = Math.max(0, common.length - 1);
  const figures = { sharpeRatio: NaN, expectedMaxSharpe: NaN, deflatedSharpe: NaN, overfitting: NOT_TESTED };
  if (winner && observations >= 2 * blocks) {
    const periodsPerYear = inferPeriodsPerYear(common);
    // A variant that never trades is a trial that earned nothing.
    const trialSharpes = trials.map((trial) => meanOverSpread(returnsOf(trial), periodsPerYear) || 0);
    const moments = momentsOf(returnsOf(winner), periodsPerYear);
    figures.sharpeRatio = moments.sharpe;
    figures.expectedMaxSharpe = expectedMaxSharpe({ trialSharpes });
    if (Number.isFinite(moments.sharpe)) {
      // Rounding can take the kurtosis of two-valued returns just under its least possible value.
      figures.deflatedSharpe = deflatedSharpe({ ...moments, kurtosis: Math.max(1, moments.kurtosis!), trialSharpes });
    }
    if (trials.length > 1) {
      figures.overfitting = crossValidate(trials.length, observations, (trial) => returnsOf(trials[trial]), blocks);
    }
  }
  const verdict = verdictOf(figures.deflatedSharpe, figures.overfitting.probability);
  return { verdict, trials: trials.length, observations, ...figures };
}
