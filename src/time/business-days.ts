import { quote, TenorlineError } from '../base/errors.js';
import { addMonths, dateParts, dayOf, isoDate, lastDayOfMonth, type Day } from './dates.js';
import type { Tenor } from './tenor.js';

export const BUSINESS_DAY_CONVENTIONS = [
  'UNADJUSTED',
  'FOLLOWING',
  'PRECEDING',
  'MODIFIED_FOLLOWING',
  'MODIFIED_PRECEDING',
  'HALF_MONTH_MODIFIED_FOLLOWING',
  'NEAREST',
] as const;

/** How a date that is not a business day moves to one. */
export type BusinessDayConvention = (typeof BUSINESS_DAY_CONVENTIONS)[number];

const BLOCK_BITS = 9;
const BLOCK_DAYS = 1 << BLOCK_BITS;
/** Shifts the year 1 to a positive position. */
const ORIGIN = 720_000;
const LONGEST_CLOSURE_DAYS = 3660;

/** A calendar's arithmetic on whole days since 1970-01-01, for code that cannot afford to parse text. */
export class BusinessDays {
  readonly #blocks: (Uint8Array | undefined)[] = [];

  constructor(private readonly opensOn: (day: Day) => boolean) {}

  isOpen(day: Day): boolean {
    const position = day + ORIGIN;
    const block = this.#blocks[position >> BLOCK_BITS] ?? this.#tabulate(position >> BLOCK_BITS);
    return block[position & (BLOCK_DAYS - 1)] === 1;
  }

  #tabulate(index: number): Uint8Array {
    const block = new Uint8Array(BLOCK_DAYS).map((_, i) => Number(this.opensOn(index * BLOCK_DAYS + i - ORIGIN)));
    while (this.#blocks.length <= index) this.#blocks.push(undefined);
    this.#blocks[index] = block;
    return block;
  }

  #seek(from: Day, step: 1 | -1): Day {
    for (let i = 0; i < LONGEST_CLOSURE_DAYS; i++) if (this.isOpen(from + i * step)) return from + i * step;
    throw new TenorlineError('INVALID_DATE', `The calendar has no business day within ten years of ${isoDate(from)}.`);
  }

  /** The first business day on or after `day`. */
  following(day: Day): Day {
    return this.#seek(day, 1);
  }

  /** The last business day on or before `day`. */
  preceding(day: Day): Day {
    return this.#seek(day, -1);
  }

  /** Steps `count` business days from any day. Zero is `following`. */
  add(day: Day, count: number): Day {
    if (count === 0) return this.following(day);
    const step = count > 0 ? 1 : -1;
    for (let left = Math.abs(count); left > 0; left--) day = this.#seek(day + step, step);
    return day;
  }

  adjust(day: Day, bdc: BusinessDayConvention): Day {
    if (bdc !== 'MODIFIED_FOLLOWING' && !BUSINESS_DAY_CONVENTIONS.includes(bdc)) {
      const choices = BUSINESS_DAY_CONVENTIONS.join(', ');
      throw new TenorlineError('INVALID_OPTION', `${quote(bdc)} is not a business-day convention. Use ${choices}.`);
    }
    if (bdc === 'UNADJUSTED' || this.isOpen(day)) return day;
    const next = this.following(day);
    if (bdc === 'FOLLOWING') return next;
    const previous = this.preceding(day);
    if (bdc === 'PRECEDING') return previous;
    if (bdc === 'NEAREST') return next - day <= day - previous ? next : previous;
    const { year, month, dayOfMonth } = dateParts(day);
    if (bdc === 'MODIFIED_PRECEDING') return previous < dayOf(year, month, 1) ? next : previous;
    const firstHalf = bdc === 'HALF_MONTH_MODIFIED_FOLLOWING' && dayOfMonth <= 15;
    return next > (firstHalf ? dayOf(year, month, 15) : dayOf(year, month + 1, 0)) ? previous : next;
  }

  /** The month's last business day, or its last calendar day under `UNADJUSTED`. */
  monthEnd(day: Day, bdc: BusinessDayConvention = 'FOLLOWING'): Day {
    return bdc === 'UNADJUSTED' ? lastDayOfMonth(day) : this.preceding(lastDayOfMonth(day));
  }

  /** The n-th business day of a month, or its last if it has fewer. */
  nthOfMonth(year: number, month: number, n: number): Day {
    return Math.min(this.add(dayOf(year, month, 0), n), this.preceding(dayOf(year, month + 1, 0)));
  }

  /** Moves by a tenor. With `endOfMonth`, months and years take a month end to a month end. */
  advance(day: Day, { count, unit }: Tenor, bdc: BusinessDayConvention = 'FOLLOWING', endOfMonth = false): Day {
    if (unit === 'BD') return this.add(day, count);
    if (unit === 'D' || unit === 'W') return this.adjust(day + count * (unit === 'W' ? 7 : 1), bdc);
    const moved = addMonths(day, unit === 'Y' ? 12 * count : count);
    return endOfMonth && day >= this.monthEnd(day, bdc) ? this.monthEnd(moved, bdc) : this.adjust(moved, bdc);
  }

  /** The business days from `first` to `last`, both included. */
  between(first: Day, last: Day): Day[] {
    const days: Day[] = [];
    for (let day = first; day <= last; day++) if (this.isOpen(day)) days.push(day);
    return days;
  }
}
