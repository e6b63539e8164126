// When a walk-forward optimiser fits, and on what span.
import {
  isoDate,
  SchedulePeriodic,
  toDay,
  type Calendar,
  type DateLike,
  type Day,
  type Tenor,
  type TenorLike,
} from 'tenorline';
import { TENOR_TEXT } from './walk-forward-options.js';

export function fittingDays(frequency: string | readonly DateLike[], start: Day, end: Day, holidays: Calendar): Day[] {
  if (start > end) return [];
  const days =
    typeof frequency === 'string'
      ? new SchedulePeriodic({ startDate: isoDate(start), endDate: isoDate(end), frequency, holidays }).days
      : new Set(frequency.map((date) => toDay(date)));
  return [...days].filter((day) => day >= start && day <= end).sort((a, b) => a - b);
}

/** The day on which a lookback from `day` begins. */
export function lookbackStart(lookback: TenorLike, day: Day, calendar: Calendar): Day {
  const text = typeof lookback === 'string' ? lookback : `${lookback.count}${lookback.unit}`;
  const back = (count: number, unit: string): Day =>
    toDay(calendar.advance(isoDate(day), { count: -count, unit } as Tenor, { bdc: 'PRECEDING' }));
  const tenor = TENOR_TEXT.exec(text);
  if (tenor) return back(parseInt(text), tenor[1]);
  if (text === 'YEARLY') return back(1, 'Y');
  // '2W-MON' is two Mondays back, '3M-15DOM' three 15ths back, and 'EOM' one month end back.
  const [, count = '1', frequency = text] = /^(\d+)(W-\w+|M-\w+)$/.exec(text) ?? [];
  const { days } = new SchedulePeriodic({
    startDate: isoDate(day - 32 * Number(count) - 100),
    endDate: isoDate(day - 1),
    frequency: frequency === text ? text : `1${frequency}`,
    holidays: calendar,
    includeStartDate: false,
  });
  return days.at(-Number(count))!;
}
