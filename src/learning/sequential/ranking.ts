// NaN is a missing score, which every step skips.
import { mean, median, standardDeviation } from '../../math/statistics.js';

export const CV_SUMMARIES = {
  mean,
  median,
  'mean-std': (scores: readonly number[]): number => mean(scores) - standardDeviation(scores),
  'mean/std': (scores: readonly number[]): number => {
    const spread = standardDeviation(scores);
    return spread === 0 ? mean(scores) : mean(scores) / spread;
  },
};

export interface RankingOptions {
  /** Turns the scores of each fold into z-scores across all candidates. Default false. */
  readonly normalizeFoldResults?: boolean;
  /** Makes one number of a candidate's fold scores. Default 'mean'. */
  readonly cvSummary?: keyof typeof CV_SUMMARIES | ((scores: readonly number[]) => number);
}

const present = (scores: readonly number[]): number[] => scores.filter((score) => !Number.isNaN(score));

function zScores(scores: readonly number[]): number[] {
  const known = present(scores);
  const [centre, spread] = [mean(known), standardDeviation(known, 0)];
  return scores.map((score) => (spread > 1e-12 ? (score - centre) / spread : score - score));
}

/** One score per candidate, from `scores[scorer][fold][candidate]`. Several scorers count equally, as z-scores. */
export function compositeScores(scores: readonly (readonly number[][])[], options: RankingOptions): number[] {
  const { normalizeFoldResults, cvSummary = 'mean' } = options;
  const summarise = typeof cvSummary === 'function' ? cvSummary : CV_SUMMARIES[cvSummary];
  const summaries = scores.map((raw) => {
    const folds = normalizeFoldResults ? raw.map(zScores) : raw;
    return folds[0].map((_, candidate) => {
      const own = present(folds.map((fold) => fold[candidate]));
      const summary = own.length > 0 ? summarise(own) : NaN;
      return Number.isFinite(summary) ? summary : NaN;
    });
  });
  if (summaries.length === 1) return summaries[0];
  const standardised = summaries.map(zScores);
  return summaries[0].map((_, candidate) => mean(present(standardised.map((row) => row[candidate]))));
}
