// Combinatorially symmetric cross-validation, after Bailey, Borwein, López de Prado and Zhu (2015).
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { Frame } from '../series/frame.js';
import { valuesOf } from '../series/series.js';

export interface Overfitting {
  /** The share of splits in which the best trial of one half is below the median in the other. Chance gives 0.5. */
  readonly probability: number;
  /** The share of splits in which it loses money in the other half. */
  readonly probabilityOfLoss: number;
  readonly splits: number;
}

export const DEFAULT_BLOCKS = 16;
export const isBlockCount = is.oneOf(2, 4, 6, 8, 10, 12, 14, 16, 18, 20);

/** For each trial, the sum of some returns and of their squares. */
class Moments {
  readonly sums: Float64Array;
  readonly squares: Float64Array;

  constructor(trials: number) {
    this.sums = new Float64Array(trials);
    this.squares = new Float64Array(trials);
  }

  setToSum(a: Moments, b: Moments): this {
    const { sums, squares } = this;
    for (let i = 0; i < sums.length; i++) {
      sums[i] = a.sums[i] + b.sums[i];
      squares[i] = a.squares[i] + b.squares[i];
    }
    return this;
  }

  /** The mean over the root mean square, which orders trials as the Sharpe ratio does and is finite for flat ones. */
  score(into: Float64Array): void {
    const { sums, squares } = this;
    for (let i = 0; i < sums.length; i++) into[i] = squares[i] > 0 ? sums[i] / Math.sqrt(squares[i]) : 0;
  }
}

/** The rank of `scores[chosen]` against the median: 1 below it, 0 above it and a half on it. */
function belowMedian(scores: Float64Array, chosen: number): number {
  const score = scores[chosen];
  let balance = 0;
  for (let i = 0; i < scores.length; i++) balance += +(scores[i] > score) - +(scores[i] < score);
  return (Math.sign(balance) + 1) / 2;
}

function highest(scores: Float64Array): number {
  let best = 0;
  for (let i = 1; i < scores.length; i++) if (scores[i] > scores[best]) best = i;
  return best;
}

/** `returnsOf` gives each trial's `length` returns, one trial at a time, so that all need not be held at once. */
export function crossValidate(
  trials: number,
  length: number,
  returnsOf: (trial: number) => Float64Array,
  blockCount: number,
): Overfitting {
  const blocks = Array.from({ length: blockCount }, () => new Moments(trials));
  for (let trial = 0; trial < trials; trial++) {
    const returns = returnsOf(trial);
    blocks.forEach(({ sums, squares }, block) => {
      const end = Math.floor(((block + 1) * length) / blockCount);
      let sum = 0;
      let square = 0;
      for (let row = Math.floor((block * length) / blockCount); row < end; row++) {
        sum += returns[row];
        square += returns[row] * returns[row];
      }
      sums[trial] = sum;
      squares[trial] = square;
    });
  }
  // halves[side][n] holds the first n blocks dealt to that side.
  const halves = [0, 1].map(() => Array.from({ length: blockCount / 2 + 1 }, () => new Moments(trials)));
  const scores = [new Float64Array(trials), new Float64Array(trials)];
  let [splits, overfit, losses] = [0, 0, 0];
  const deal = (left: number, right: number): void => {
    const block = blocks[left + right];
    if (block === undefined) {
      for (const side of [0, 1]) halves[side].at(-1)!.score(scores[side]);
      for (const side of [0, 1]) {
        const chosen = highest(scores[side]);
        overfit += belowMedian(scores[1 - side], chosen);
        losses += Number(scores[1 - side][chosen] < 0);
        splits++;
      }
      return;
    }
    if (left < blockCount / 2) {
      halves[0][left + 1].setToSum(halves[0][left], block);
      deal(left + 1, right);
    }
    // The first block always goes left, since each division is tried both ways round.
    if (left > 0 && right < blockCount / 2) {
      halves[1][right + 1].setToSum(halves[1][right], block);
      deal(left, right + 1);
    }
  };
  deal(0, 0);
  return { probability: overfit / splits, probabilityOfLoss: losses / splits, splits };
}

/**
 * How often picking the highest Sharpe ratio picks a trial that does badly on other dates. `returns` has a column for
 * each trial. Its rows are cut into `blocks` (even, at most 20, default 16), and every choice of half of them is tried.
 */
export function backtestOverfitting(returns: Frame, options: { readonly blocks?: number } = {}): Overfitting {
  const owner = 'backtestOverfitting';
  const { columns, length } = checkArgument(owner, 'returns', returns, is.instanceOf(Frame));
  const { blocks = DEFAULT_BLOCKS } = checkOptions(owner, options, { blocks: isBlockCount });
  if (columns.length < 2 || length < 2 * blocks) {
    const needs = `at least 2 columns and ${2 * blocks} rows, and has ${columns.length} and ${length}`;
    throw new TenorlineError('INVALID_DATA', `${owner} needs ${needs}.`);
  }
  const returnsOf = (trial: number): Float64Array => {
    const values = valuesOf(returns.column(columns[trial]));
    const gap = values.findIndex((value) => !Number.isFinite(value));
    if (gap < 0) return values;
    const where = `"${columns[trial]}" has no return on ${returns.dates[gap]}`;
    throw new TenorlineError('INVALID_DATA', `${owner}: ${where}. Drop such rows first.`);
  };
  return crossValidate(columns.length, length, returnsOf, blocks);
}
