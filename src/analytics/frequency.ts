import { median } from '../math/statistics.js';
import type { TimeIndex } from '../series/time-index.js';
import { DAY_MS, weekdayOf, type Day } from '../time/dates.js';

export const YEAR_MS = 365.25 * DAY_MS;

/** Weekly to yearly data: periods a year. A typical gap within 15% of a period's length is taken as that period. */
const SLOW_FREQUENCIES = [52, 26, 12, 4, 2, 1];
/** A longer gap in daily data is a hole in the data, not a holiday. */
const LONGEST_HOLIDAY_MS = 14 * DAY_MS;

/** The days that have rows, and how many each has. */
function rowsByDay(index: TimeIndex): { days: Day[]; counts: number[] } {
  const days: Day[] = [];
  const counts: number[] = [];
  for (let row = 0; row < index.length; row++) {
    const day = index.day(row);
    if (day === days[days.length - 1]) counts[counts.length - 1]++;
    else counts[days.push(day) - 1] = 1;
  }
  return { days, counts };
}

/** The length of the day that the middle row is in, so that half days and stray hours do not count. */
function rowsInTypicalDay(counts: readonly number[], rows: number): number {
  let seen = 0;
  return [...Int32Array.from(counts).sort()].find((count) => (seen += count) > rows / 2)!;
}

function rowsInTradedYear({ stamps }: TimeIndex): number | undefined {
  let rows = 0;
  let span = 0;
  for (let row = 1; row < stamps.length; row++) {
    const gap = stamps[row] - stamps[row - 1];
    if (gap > LONGEST_HOLIDAY_MS) continue;
    rows++;
    span += gap;
  }
  return span < 2 * YEAR_MS ? undefined : Math.round((rows * YEAR_MS) / span);
}

/** How many rows a year holds at the pace of these. NaN for fewer than two rows. */
export function inferPeriodsPerYear(index: TimeIndex): number {
  if (index.length < 2) return NaN;
  const { days, counts } = rowsByDay(index);
  const perDay = rowsInTypicalDay(counts, index.length);
  const byWeekday = new Array<number>(7).fill(0);
  days.forEach((day, i) => (byWeekday[weekdayOf(day)] += counts[i]));
  const everyDay = Math.min(byWeekday[0], byWeekday[6]) >= Math.max(...byWeekday) / 2;
  const gaps = days.slice(1).map((day, i) => day - days[i]);
  const nextDay = gaps.filter((gap, i) => gap === 1 || (gap <= 4 && weekdayOf(days[i]) + gap > 7)).length;
  if (nextDay >= 0.6 * gaps.length) {
    const usual = perDay * (everyDay ? 365 : 252);
    const counted = rowsInTradedYear(index) ?? usual;
    return Math.abs(counted / usual - 1) > 0.02 ? counted : usual;
  }
  const gap = median(gaps);
  const slow = SLOW_FREQUENCIES.find((periods) => Math.abs((gap * periods) / 365.25 - 1) < 0.15);
  return perDay * (slow ?? (365.25 * gaps.length) / (days[days.length - 1] - days[0]));
}
