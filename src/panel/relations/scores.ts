import { normalCdf, studentCdf } from '../../math/distributions.js';
import { correlation, mean, ranks } from '../../math/statistics.js';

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

/** Concordant less discordant pairs, counted in a Fenwick tree over the ranks of y. */
function concordance(x: Float64Array, y: Float64Array): number {
  const order = Int32Array.from(x.keys()).sort((a, b) => x[a] - x[b]);
  const rank = ranks(y).map(Math.floor);
  const tree = new Int32Array(x.length + 1);
  const upTo = (limit: number): number => {
    let count = 0;
    for (let at = limit; at > 0; at -= at & -at) count += tree[at];
    return count;
  };
  let score = 0;
  for (let first = 0, end = 0; first < x.length; first = end) {
    for (; end < x.length && x[order[end]] === x[order[first]]; end++) {
      score += upTo(rank[order[end]] - 1) - (first - upTo(rank[order[end]]));
    }
    for (let i = first; i < end; i++) for (let at = rank[order[i]]; at < tree.length; at += at & -at) tree[at]++;
  }
  return score;
}

/** Sums over the groups of equal values, of size t: t(t-1)/2, t(t-1)(2t+5) and t(t-1)(t-2). */
function ties(values: Float64Array): [pairs: number, spread: number, triples: number] {
  const sorted = values.slice().sort();
  const sums: [number, number, number] = [0, 0, 0];
  for (let row = 0, t = 1; row < sorted.length; row++, t++) {
    if (sorted[row + 1] === sorted[row]) continue;
    sums[0] += (t * (t - 1)) / 2;
    sums[1] += t * (t - 1) * (2 * t + 5);
    sums[2] += t * (t - 1) * (t - 2);
    t = 0;
  }
  return sums;
}

/** The chance that a random order of `n` things has at most `limit` inversions. */
function inversionsAtMost(n: number, limit: number): number {
  let chances = new Float64Array(limit + 1).fill(1, 0, 1);
  for (let size = 2; size <= n; size++) {
    chances = chances.map(
      (_, k, before) => before.subarray(Math.max(0, k + 1 - size), k + 1).reduce((a, b) => a + b) / size,
    );
  }
  return chances.reduce((a, b) => a + b);
}

/** Tau-b and its two-sided p-value, which is exact for up to 33 pairs without ties. */
function kendallTau(x: Float64Array, y: Float64Array): [tau: number, pValue: number] {
  const n = x.length;
  const pairs = (n * (n - 1)) / 2;
  const [a, b] = [ties(x), ties(y)];
  if (a[0] === pairs || b[0] === pairs) return [NaN, NaN];
  const score = concordance(x, y);
  const tau = score / Math.sqrt((pairs - a[0]) * (pairs - b[0]));
  if (n <= 33 && a[0] + b[0] === 0) return [tau, Math.min(1, 2 * inversionsAtMost(n, (pairs - Math.abs(score)) / 2))];
  const variance =
    (2 * pairs * (2 * n + 5) - a[1] - b[1]) / 18 + (a[0] * b[0]) / pairs + (a[2] * b[2]) / (18 * pairs * (n - 2));
  return [tau, 2 * normalCdf(-Math.abs(score) / Math.sqrt(variance))];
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
