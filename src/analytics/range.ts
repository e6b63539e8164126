import { TenorlineError } from '../base/errors.js';
import { is, type Rules } from '../base/options.js';
import type { TimeIndex } from '../series/time-index.js';
import { addMonths, isoDate } from '../time/dates.js';
import type { TimeLike } from '../time/instants.js';
import { isTime } from '../time/rules.js';

/** A part of the data. Each end moves back to the last row at or before it. Default: all of it. */
export interface RangeOptions {
  /** The last so many calendar months. It wins over both dates. */
  readonly monthsFromLast?: number;
  /** Returns are measured from the value on this date. */
  readonly fromDate?: TimeLike;
  readonly toDate?: TimeLike;
}

export const RANGE_RULES: Rules = { monthsFromLast: is.integer({ min: 1 }), fromDate: isTime, toDate: isTime };

/** The first and the last row of a range. */
export function rangeRows(owner: string, index: TimeIndex, options: RangeOptions): [first: number, last: number] {
  const end = index.length - 1;
  if (end < 0) throw new TenorlineError('MISSING_DATA', `${owner}: there are no values to measure.`);
  const { monthsFromLast } = options;
  const { fromDate, toDate }: RangeOptions =
    monthsFromLast === undefined ? options : { fromDate: isoDate(addMonths(index.day(end), -monthsFromLast)) };
  const first = fromDate === undefined ? 0 : index.rowAsOf(fromDate);
  const last = toDate === undefined ? end : index.rowAsOf(toDate);
  const outside = (time?: TimeLike): boolean => time !== undefined && index.stampOf(time, 'start') > index.stamps[end];
  if (first < 0 || last < 0 || outside(fromDate) || outside(toDate)) {
    const side = first < 0 || last < 0 ? 'before the start' : 'past the end';
    const span = `${index.label(0)} to ${index.label(end)}`;
    throw new TenorlineError(
      'INVALID_DATE',
      `${owner}: the range reaches ${side} of the data, which runs from ${span}.`,
    );
  }
  if (fromDate !== undefined && toDate !== undefined && index.stampOf(fromDate, 'start') > index.stampOf(toDate)) {
    throw new TenorlineError('INVALID_DATE', `${owner}: "toDate" is before "fromDate".`);
  }
  return [first, Math.max(first, last)];
}
