import { TenorlineError } from '../../base/errors.js';
import { is } from '../../base/options.js';
import { mean } from '../../math/statistics.js';
import { FILTER_RULES, filtered, type PanelFilter } from '../../panel/data/filter.js';
import { isFreq, resampled, type Frequency } from '../../panel/data/periods.js';
import { onGrid, tickerOf, type Track } from '../../panel/data/track.js';
import { correlationOf, isCorrelationType, type CorrelationType } from '../evaluation/correlation.js';

export interface HedgeEvaluationOptions extends PanelFilter {
  /** Default: all. */
  readonly hedgedReturnXcat?: string | readonly string[];
  /** Default 'pearson'. */
  readonly correlationTypes?: CorrelationType | readonly CorrelationType[];
  /** Returns are summed by period. Default 'M'. */
  readonly freqs?: Frequency | readonly Frequency[];
}

/** The mean over cids of the absolute correlation with the benchmark, under each type asked for. */
export interface HedgeEvaluation extends Partial<Readonly<Record<CorrelationType, number>>> {
  readonly benchmark: string;
  readonly xcat: string;
  readonly freq: Frequency;
}

export const EVALUATION_RULES = {
  ...FILTER_RULES,
  hedgedReturnXcat: is.either(is.string, is.arrayOf(is.string)),
  correlationTypes: is.either(isCorrelationType, is.arrayOf(isCorrelationType, { minLength: 1 })),
  freqs: is.either(isFreq, is.arrayOf(isFreq, { minLength: 1 })),
};

/** Each series is summed by period on its own. A cid's blacklisted days are left out of its benchmark too. */
export function evaluateReturns(
  xcat: string,
  tracks: readonly Track[],
  benchmark: Track,
  options: HedgeEvaluationOptions,
): HedgeEvaluation[] {
  const { cids, correlationTypes = 'pearson', freqs = 'M' } = options;
  return [freqs].flat().map((freq) => {
    const sums = (track: Track): Track => resampled(filtered(track, options), freq, 'sum');
    const pairs = tracks
      .filter(({ cid }) => cids?.includes(cid) ?? true)
      .map((track) => {
        const { days, values } = sums(track);
        const market = onGrid(sums({ ...benchmark, cid: track.cid }), days);
        const both = (_: number, row: number): boolean => Number.isFinite(values[row] + market[row]);
        return [values.filter(both), market.filter(both)];
      })
      .filter(([values]) => values.length >= 2);
    if (pairs.length === 0) {
      throw new TenorlineError('MISSING_DATA', `evaluateHedgedReturns: no cid has two periods of ${xcat} at ${freq}.`);
    }
    const means = [correlationTypes]
      .flat()
      .map((type) => [type, mean(pairs.map(([a, b]) => Math.abs(correlationOf(a, b, type))))] as const);
    return { benchmark: tickerOf(benchmark), xcat, freq, ...Object.fromEntries(means) };
  });
}
