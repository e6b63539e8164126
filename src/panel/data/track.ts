import { firstAtOrAfter } from '../../base/search.js';
import { takeRows } from '../../series/columns.js';
import type { Day } from '../../time/dates.js';

/** What a row may hold beside its value: its grade (1 is best) and the days since the end and the middle of its period. */
export const EXTRAS = ['grading', 'eop_lag', 'mop_lag'] as const;
export type Extra = (typeof EXTRAS)[number];
export type Metric = 'value' | Extra;

/** One ticker's rows. The arrays are shared between panels, and never change. */
export interface Track {
  readonly cid: string;
  readonly xcat: string;
  /** Strictly ascending. */
  readonly days: Int32Array;
  /** NaN for a row without a value. */
  readonly values: Float64Array;
  readonly extras?: Readonly<Partial<Record<Extra, Float64Array>>>;
  /** The ways in which the values depend on data dated after them. */
  readonly hindsight: readonly string[];
}

export const tickerOf = ({ cid, xcat }: Pick<Track, 'cid' | 'xcat'>): string => `${cid}_${xcat}`;

/** Splits at the first underscore. */
export function splitTicker(ticker: string): [cid: string, xcat: string] {
  const at = ticker.indexOf('_');
  return at < 0 ? [ticker, ''] : [ticker.slice(0, at), ticker.slice(at + 1)];
}

/** The marks of all `sources`, each once. */
export function hindsightOf(sources: readonly ({ readonly hindsight: readonly string[] } | undefined)[]): string[] {
  return [...new Set(sources.flatMap((source) => source?.hindsight ?? []))];
}

/** The track on other `days`, with `pick` applied to each of its columns. */
export function remap(track: Track, days: Int32Array, pick: (column: Float64Array) => Float64Array): Track {
  const extras = track.extras && Object.fromEntries(Object.entries(track.extras).map(([name, x]) => [name, pick(x)]));
  return { ...track, days, values: pick(track.values), extras };
}

function rowRange(track: Track, from: number, to: number): Track {
  if (to - from === track.days.length) return track;
  return remap(track, track.days.subarray(from, to), (column) => column.subarray(from, to));
}

/** The rows from `first` to `last`, both included, without a copy. */
export function between(track: Track, first: Day, last: Day): Track {
  const from = firstAtOrAfter(track.days, first);
  return rowRange(track, from, Math.max(from, firstAtOrAfter(track.days, last + 1)));
}

export function keepRows(track: Track, keep: (row: number) => boolean): Track {
  const all = new Int32Array(track.days.length);
  let count = 0;
  for (let row = 0; row < all.length; row++) if (keep(row)) all[count++] = row;
  if (count > 0 && all[count - 1] - all[0] === count - 1) return rowRange(track, all[0], all[0] + count);
  const rows = all.subarray(0, count);
  return remap(
    track,
    rows.map((row) => track.days[row]),
    (column) => takeRows(column, rows),
  );
}

/** A result: only the rows with a finite value are kept. */
export function resultTrack(
  cid: string,
  xcat: string,
  days: Int32Array,
  values: Float64Array,
  hindsight: readonly string[],
): Track {
  return keepRows({ cid, xcat, days, values, hindsight }, (row) => Number.isFinite(values[row]));
}

/** The sorted union of the days of `sources`. */
export function gridOf(sources: readonly ({ readonly days: Int32Array } | undefined)[]): Int32Array {
  const lists = [...new Set(sources.map((source) => source?.days))].filter(
    (days): days is Int32Array => !!days?.length,
  );
  if (lists.length <= 1) return lists[0] ?? new Int32Array(0);
  const first = lists.reduce((least, days) => Math.min(least, days[0]), Infinity);
  const last = lists.reduce((most, days) => Math.max(most, days[days.length - 1]), -Infinity);
  const seen = new Uint8Array(last - first + 1);
  for (const days of lists) for (let row = 0; row < days.length; row++) seen[days[row] - first] = 1;
  const grid = new Int32Array(seen.length);
  let count = 0;
  for (let i = 0; i < seen.length; i++) if (seen[i]) grid[count++] = first + i;
  return lists.find((days) => days.length === count) ?? grid.slice(0, count);
}

/** A new column of the values on each day of `grid`; NaN where there is none. */
export function onGrid(source: Pick<Track, 'days' | 'values'> | undefined, grid: Int32Array): Float64Array {
  if (source?.days === grid) return source.values.slice();
  const column = missing(grid.length);
  if (!source) return column;
  const { days, values } = source;
  for (let i = 0, row = 0; i < grid.length && row < days.length; i++) {
    while (row < days.length && days[row] < grid[i]) row++;
    if (row < days.length && days[row] === grid[i]) column[i] = values[row];
  }
  return column;
}

export const missing = (length: number): Float64Array => new Float64Array(length).fill(NaN);

/** Moves values `rows` later; earlier, if negative. */
export function shifted(values: Float64Array, rows: number): Float64Array {
  const result = missing(values.length);
  if (Math.abs(rows) >= values.length) return result;
  result.set(rows >= 0 ? values.subarray(0, values.length - rows) : values.subarray(-rows), Math.max(0, rows));
  return result;
}

/** The track with `metric` as its values. */
export function withMetric(track: Track, metric: Metric): Track {
  return metric === 'value' ? track : { ...track, values: track.extras?.[metric] ?? missing(track.days.length) };
}

/** Row by row, the sum of the values that are present; NaN where none is. */
export function sumOfPresent(columns: readonly Float64Array[]): Float64Array {
  const totals = missing(columns[0]?.length ?? 0);
  for (const column of columns) {
    for (let row = 0; row < totals.length; row++) {
      if (!Number.isNaN(column[row])) totals[row] = (totals[row] || 0) + column[row];
    }
  }
  return totals;
}
