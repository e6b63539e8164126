import { remember } from '../../base/memo.js';
import { lastAtOrBefore } from '../../base/search.js';

import { TimeIndex } from '../../series/time-index.js';
import type { Calendar } from '../../time/calendar.js';
import type { Day } from '../../time/dates.js';
import { Zone } from '../../time/zone.js';
import type { ValuationPoints } from '../accounting/valuations.js';
import type { Prices } from '../instrument/prices.js';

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
    .map((times) => TimeIndex.ofAscending(times, true))
    .reduce((joined, next) => joined.join(next));
  return { index, times: index.stamps };
}
