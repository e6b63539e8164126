import { lastAtOrBefore } from '../../base/search.js';
import type { DataPoint } from '../../time/data-point.js';
import { DAY_MS, type Day } from '../../time/dates.js';
import { indexOf, knownTimes, type Dataset } from '../dataset.js';

/** Quotes this many days old, as over a long weekend, are used without remark. */
export const FRESH_DAYS = 7;

/** One day of a table. */
export interface QuoteRow {
  readonly dataset: Dataset;
  readonly day: Day;
  /** By column, without the missing ones. */
  readonly quotes: readonly (readonly [column: string, value: number])[];
}

/** The position of the last row that is dated up to `day` and known at `time`, or -1. */
export function lastKnownRow(dataset: Dataset, day: Day, time: number): number {
  const times = knownTimes(indexOf(dataset), dataset.meta.dataPoint as DataPoint | undefined);
  return Math.min(lastAtOrBefore(dataset.stamps, day * DAY_MS), lastAtOrBefore(times, time));
}

export function quoteRow(dataset: Dataset | undefined, day: Day, time: number): QuoteRow | undefined {
  const row = dataset ? lastKnownRow(dataset, day, time) : -1;
  if (!dataset || row < 0) return undefined;
  const quotes: [string, number][] = [];
  for (const name in dataset.columns) {
    const value = dataset.columns[name][row];
    if (!Number.isNaN(value)) quotes.push([name, value]);
  }
  return { dataset, day: dataset.stamps[row] / DAY_MS, quotes };
}
