import { checkOptions, is } from '../../base/options.js';
import { FILTER_RULES, type PanelFilter } from '../data/filter.js';
import { category, panelOf, type Panel } from '../data/panel.js';
import { isFreq, periodEnd, periodsOf, type Frequency } from '../data/periods.js';
import { gridOf, hindsightOf, missing, onGrid, resultTrack, type Track } from '../data/track.js';
import { RunningMean, RunningMedian, type Running } from './running.js';

export type Neutral = 'zero' | 'mean' | 'median' | number;

export interface ScoreOptions {
  /** The level that scores 0. Default 'zero'. */
  readonly neutral?: Neutral;
  /** Estimate from the data up to each date (the default), or from the whole sample, which looks ahead. */
  readonly sequential?: boolean;
  /** An estimate needs values on more dates than this. Default 261. */
  readonly minObs?: number;
  /** Score the dates before the first estimate with it, which looks ahead. Default true. */
  readonly iis?: boolean;
  /** Clips scores to this size, at least 1. Default: no limit. */
  readonly thresh?: number;
}

export interface ZnScoreOptions extends PanelFilter, ScoreOptions {
  readonly xcat: string;
  /** Estimates are renewed on the last weekday of each such period. Default 'D'. */
  readonly estFreq?: Frequency;
  /** From 0 (each cid against its own history) to 1 (against the whole panel, the default). */
  readonly panWeight?: number;
  /** Default 'ZN'. */
  readonly postfix?: string;
}

export const SCORE_RULES = {
  neutral: is.either(is.oneOf('zero', 'mean', 'median'), is.number()),
  sequential: is.boolean,
  minObs: is.integer({ min: 0 }),
  iis: is.boolean,
  thresh: is.number({ min: 1 }),
};
const RULES = {
  ...FILTER_RULES,
  ...SCORE_RULES,
  xcat: is.required(is.string),
  estFreq: isFreq,
  panWeight: is.number({ min: 0, max: 1 }),
  postfix: is.string,
};

type Settings = Omit<ZnScoreOptions, 'xcat'>;

/** Scores columns on one grid. */
class Scorer {
  /** Whether any value was scored by an estimate from later dates. */
  filledBack = false;
  readonly #renews: Uint8Array;

  constructor(
    grid: Int32Array,
    readonly settings: Settings,
  ) {
    const { estFreq = 'D' } = settings;
    this.#renews = new Uint8Array(grid.length).fill(1);
    if (estFreq === 'D') return;
    periodsOf(grid, estFreq).forEach(
      (period, row) => (this.#renews[row] = Number(periodEnd(period, estFreq) === grid[row])),
    );
  }

  /** The statistic in force on each row, of the pooled values or of their sizes. */
  #estimates(columns: readonly Float64Array[], statistic: Running, absolute: boolean): Float64Array {
    const { sequential = true, minObs = 261, iis = true } = this.settings;
    const estimates = missing(this.#renews.length);
    let latest = NaN;
    for (let row = 0, dates = 0; row < estimates.length; row++) {
      let seen = 0;
      for (let i = 0; i < columns.length; i++) {
        const value = columns[i][row];
        if (Number.isNaN(value)) continue;
        statistic.add(absolute ? Math.abs(value) : value);
        seen = 1;
      }
      dates += seen;
      if (sequential && dates > minObs && this.#renews[row]) {
        if (iis && Number.isNaN(latest)) {
          estimates.fill(statistic.value(), 0, row);
          this.filledBack ||= dates > seen;
        }
        latest = statistic.value();
      }
      estimates[row] = latest;
    }
    return sequential ? estimates : estimates.fill(statistic.value());
  }

  score(columns: readonly Float64Array[]): Float64Array[] {
    const { neutral = 'zero' } = this.settings;
    const { length } = this.#renews;
    const levels =
      neutral === 'mean' || neutral === 'median'
        ? this.#estimates(
            columns,
            neutral === 'mean' ? new RunningMean() : new RunningMedian(length * columns.length),
            false,
          )
        : new Float64Array(length).fill(neutral === 'zero' ? 0 : neutral);
    const scores = columns.map((column) => column.slice());
    for (const score of scores) for (let row = 0; row < length; row++) score[row] -= levels[row];
    const scales = this.#estimates(scores, new RunningMean(), true);
    for (const score of scores)
      for (let row = 0; row < length; row++) score[row] = scales[row] > 0 ? score[row] / scales[row] : NaN;
    return scores;
  }
}

/** The zn-scores of the tracks of one category. */
export function scoreTracks(tracks: readonly Track[], settings: Settings): Track[] {
  const { panWeight = 1, thresh = Infinity, postfix = 'ZN', sequential = true } = settings;
  const grid = gridOf(tracks);
  const columns = tracks.map((track) => onGrid(track, grid));
  const scorer = new Scorer(grid, settings);
  const pooled = panWeight > 0 ? scorer.score(columns) : undefined;
  const own = panWeight < 1 ? columns.map((column) => scorer.score([column])[0]) : undefined;
  const reason = !sequential ? 'sequential: false' : scorer.filledBack ? 'iis: true' : undefined;
  const hindsight = hindsightOf([
    ...tracks,
    { hindsight: reason ? [`zn-scores of ${tracks[0].xcat} with ${reason}`] : [] },
  ]);
  return tracks.map(({ cid, xcat }, i) => {
    const scores = (pooled ?? own!)[i];
    for (let row = 0; row < grid.length; row++) {
      const score = pooled && own ? panWeight * scores[row] + (1 - panWeight) * own[i][row] : scores[row];
      scores[row] = Math.max(-thresh, Math.min(thresh, score));
    }
    return resultTrack(cid, xcat + postfix, grid, scores, hindsight);
  });
}

/** Distances from a neutral level, in mean absolute deviations from it: the category `<xcat><postfix>`. */
export function znScores(panel: Panel, options: ZnScoreOptions): Panel {
  const { xcat } = checkOptions('znScores', options, RULES);
  return panelOf(scoreTracks(category('znScores', panel, xcat, options), options));
}
