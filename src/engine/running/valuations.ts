import { remember } from '../../base/memo.js';
import { lastAtOrBefore } from '../../base/search.js';
import { lendSeries, type Series } from '../../series/series.js';
import { TimeIndex } from '../../series/time-index.js';
import type { Calendar } from '../../time/calendar.js';
import type { Day } from '../../time/dates.js';
import { Zone } from '../../time/zone.js';
import type { Prices } from '../instrument/prices.js';

/** When a strategy is valued. */
export interface ValuationPoints {
  readonly index: TimeIndex;
  readonly times: Float64Array;
}

/** The last span asked of each calendar: the variants of a sweep all ask for the same. */
const lastSpans = new WeakMap<Calendar, Map<string, ValuationPoints>>();

export function dailyPoints(calendar: Calendar, timezone: string, first: Day, last: Day): ValuationPoints {
  const key = `${timezone} ${first} ${last}`;
  if (!lastSpans.get(calendar)?.has(key)) lastSpans.set(calendar, new Map());
  return remember(lastSpans.get(calendar)!, key, () => {
    const days = Float64Array.from(calendar.days.between(first, last));
    const zone = Zone.of(timezone);
    return { index: TimeIndex.ofDays(days), times: days.map((day) => zone.endOfDay(day)) };
  });
}

/** Every instant from `start` to `end` at which one of these has a bar. */
export function barPoints(prices: readonly Prices[], start: number, end: number): ValuationPoints {
  const index = prices
    .map(({ times }) => times.subarray(lastAtOrBefore(times, start - 1) + 1, lastAtOrBefore(times, end) + 1))
    .map((times) => TimeIndex.ofStamps(times, true))
    .reduce((joined, next) => joined.join(next));
  return { index, times: index.stamps };
}

/** A strategy's values so far. */
export class Valuations {
  readonly values: Float64Array;
  count = 0;

  constructor(readonly points: ValuationPoints) {
    this.values = new Float64Array(points.times.length);
  }

  history(name: string, time: number): Series {
    const rows = lastAtOrBefore(this.points.times, time, this.count) + 1;
    return lendSeries(this.points.index.slice(0, rows), this.values.subarray(0, rows), name);
  }
}
