import { studentCdf } from '../../math/distributions.js';
import { kendallTau } from '../../math/kendall.js';
import { correlation, mean } from '../../math/statistics.js';

/** How well signals foretell returns. Pairs with a zero count in the correlations only. NaN where undefined. */
export interface RelationScores {
  /** The share of pairs with the same sign. */
  readonly accuracy: number;
  /** The mean of `posPrec` and `negPrec`. */
  readonly balAccuracy: number;
  /** The shares of positive signals and of positive returns. */
  readonly posSigr: number;
  readonly posRetr: number;
  /** The hit rates among positive and among negative signals; 0 if there are none. */
  readonly posPrec: number;
  readonly negPrec: number;
  readonly pearson: number;
  /** Two-sided, taking the pairs as independent. */
  readonly pearsonPval: number;
  /** Tau-b. */
  readonly kendall: number;
  readonly kendallPval: number;
  /** The mean of the hit rates among positive and among negative returns. */
  readonly auc: number;
}

export const SCORE_NAMES = [
  'accuracy',
  'balAccuracy',
  'posSigr',
  'posRetr',
  'posPrec',
  'negPrec',
  'pearson',
  'pearsonPval',
  'kendall',
  'kendallPval',
  'auc',
] as const;

/** Two-sided, for a correlation of `n` pairs. */
export function pearsonPValue(r: number, n: number): number {
  if (Number.isNaN(r)) return NaN;
  return n === 2 ? 1 : 2 * studentCdf(-Math.abs(r) * Math.sqrt((n - 2) / (1 - r * r)), n - 2);
}

/** Neither sample may have a missing value. */
export function relationScores(signals: Float64Array, returns: Float64Array): RelationScores {
  let [longWins, longLosses, shortWins, shortLosses] = [0, 0, 0, 0];
  signals.forEach((signal, row) => {
    if (signal > 0 && returns[row] > 0) longWins++;
    else if (signal > 0 && returns[row] < 0) longLosses++;
    else if (signal < 0 && returns[row] < 0) shortWins++;
    else if (signal < 0 && returns[row] > 0) shortLosses++;
  });
  const count = longWins + longLosses + shortWins + shortLosses;
  const precisions = [longWins / (longWins + longLosses), shortWins / (shortWins + shortLosses)];
  const pearson = correlation(signals, returns);
  const [kendall, kendallPval] = kendallTau(signals, returns);
  return {
    accuracy: (longWins + shortWins) / count,
    balAccuracy: mean(precisions.filter(Number.isFinite)),
    posSigr: (longWins + longLosses) / count,
    posRetr: (longWins + shortLosses) / count,
    posPrec: precisions[0] || 0,
    negPrec: precisions[1] || 0,
    pearson,
    pearsonPval: pearsonPValue(pearson, signals.length),
    kendall,
    kendallPval,
    auc: (longWins / (longWins + shortLosses) + shortWins / (shortWins + longLosses)) / 2,
  };
}
