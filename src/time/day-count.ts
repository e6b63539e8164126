import { quote, TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { isDate } from './calendar.js';
import { addMonths, dateParts, dayOf, isLeapYear, toDay, toDayRange, type DateLike, type Day } from './dates.js';

export const DAY_COUNTS = ['ACT/360', 'ACT/365F', '30/360', '30E/360', 'ACT/ACT ISDA', 'ACT/ACT ICMA'] as const;
export type DayCount = (typeof DAY_COUNTS)[number];

function thirty360(start: Day, end: Day, european: boolean): number {
  const from = dateParts(start);
  const to = dateParts(end);
  const d1 = Math.min(from.dayOfMonth, 30);
  const d2 = european || d1 === 30 ? Math.min(to.dayOfMonth, 30) : to.dayOfMonth;
  return (360 * (to.year - from.year) + 30 * (to.month - from.month) + d2 - d1) / 360;
}

const overlap = (start: Day, end: Day, from: Day, to: Day): number =>
  Math.max(0, Math.min(end, to) - Math.max(start, from));

function actualIsda(start: Day, end: Day): number {
  let years = 0;
  for (let year = dateParts(start).year; dayOf(year, 1, 1) < end; year++) {
    years += overlap(start, end, dayOf(year, 1, 1), dayOf(year + 1, 1, 1)) / (isLeapYear(year) ? 366 : 365);
  }
  return years;
}

function actualIcma(start: Day, end: Day, refStart: Day, refEnd: Day): number {
  if (start === end) return 0;
  const months = Math.round((12 * (refEnd - refStart)) / 365);
  if (!(months >= 1)) {
    throw new TenorlineError('INVALID_DATE', 'ACT/ACT ICMA needs refStart and refEnd a month or more apart.');
  }
  const share = (from: Day, to: Day): number => overlap(start, end, from, to) / (to - from);
  let periods = share(refStart, refEnd);
  for (let k = 0; addMonths(refStart, -k * months) > start; k++) {
    periods += share(addMonths(refStart, -(k + 1) * months), addMonths(refStart, -k * months));
  }
  for (let k = 0; addMonths(refEnd, k * months) < end; k++) {
    periods += share(addMonths(refEnd, k * months), addMonths(refEnd, (k + 1) * months));
  }
  return (periods * months) / 12;
}

/** `yearFraction` on whole days since 1970-01-01. */
export function yearsBetween(dayCount: DayCount, start: Day, end: Day, refStart = start, refEnd = end): number {
  switch (dayCount) {
    case 'ACT/360':
      return (end - start) / 360;
    case 'ACT/365F':
      return (end - start) / 365;
    case '30/360':
    case '30E/360':
      return thirty360(start, end, dayCount === '30E/360');
    case 'ACT/ACT ISDA':
      return actualIsda(start, end);
    case 'ACT/ACT ICMA':
      return actualIcma(start, end, refStart, refEnd);
    default:
      throw new TenorlineError(
        'INVALID_OPTION',
        `${quote(dayCount)} is not a day count. Use ${DAY_COUNTS.join(', ')}.`,
      );
  }
}

export interface AccrualPeriod {
  readonly start: DateLike;
  readonly end: DateLike;
  /** A regular coupon period, for ACT/ACT ICMA. Default: the period itself. */
  readonly refStart?: DateLike;
  readonly refEnd?: DateLike;
}

const RULES = { start: is.required(isDate), end: is.required(isDate), refStart: isDate, refEnd: isDate };

/** The length of a period in years. */
export function yearFraction(dayCount: DayCount, period: AccrualPeriod): number {
  const { start, end, refStart = start, refEnd = end } = checkOptions('yearFraction', period, RULES);
  return yearsBetween(dayCount, ...toDayRange(start, end), toDay(refStart), toDay(refEnd));
}
