import { TenorlineError } from '../../base/errors.js';
import { Calendar, type CalendarLike } from '../../time/calendar.js';
import { isoDate, type Day } from '../../time/dates.js';
import { yearsBetween, type DayCount } from '../../time/day-count.js';
import { MONTHS, type CouponFrequency, type IndexTenor } from './conventions.js';
import type { DiscountCurve } from './discount-curve.js';
import { rollDates } from './roll-dates.js';

export interface FloatingIndex {
  /** The name of its fixings. */
  readonly name: string;
  /** Compounded daily over a period, rather than fixed before it. */
  readonly overnight: boolean;
  readonly calendar: Calendar;
  readonly dayCount: DayCount;
  /** Business days by which each fixing comes before the day it applies to. */
  readonly fixingLag: number;
}

/** What a floating leg needs to know of the past. A MarketSnapshot is one. */
export interface FixingSource {
  /** The valuation date. */
  readonly day: Day;
  fixing(index: string, day: Day): number;
  hasFixing(index: string, day: Day): boolean;
  /** What 1 grows to from `start` to `end` at an overnight index. */
  compounded(index: FloatingIndex, start: Day, end: Day): number;
}

export interface SwapLegOptions {
  /** Unadjusted, in days since 1970-01-01. */
  readonly start: Day;
  readonly end: Day;
  readonly frequency: CouponFrequency | IndexTenor;
  readonly calendar: CalendarLike;
  readonly dayCount: DayCount;
  /** Business days from a period's end to its payment. Default 0. */
  readonly payDelay?: number;
  /** Left out for a fixed leg. */
  readonly index?: FloatingIndex;
}

/** In days since 1970-01-01. */
export interface CouponPeriod {
  readonly start: Day;
  readonly end: Day;
  readonly payment: Day;
  readonly years: number;
}

/** The coupons of one side of a swap, on a notional of 1. Only those paid after the valuation date have value. */
export class SwapLeg {
  readonly periods: readonly CouponPeriod[];
  readonly index: FloatingIndex | undefined;

  constructor({ start, end, frequency, calendar, dayCount, payDelay = 0, index }: SwapLegOptions) {
    const { days } = Calendar.of(calendar);
    const dates = rollDates(start, end, MONTHS[frequency], days);
    if (dates.length < 2) {
      throw new TenorlineError('INVALID_DATE', `A swap from ${isoDate(start)} to ${isoDate(end)} has no period.`);
    }
    const periods: CouponPeriod[] = [];
    for (let i = 1; i < dates.length; i++) {
      const years = yearsBetween(dayCount, dates[i - 1], dates[i]);
      periods.push({ start: dates[i - 1], end: dates[i], payment: days.add(dates[i], payDelay), years });
    }
    this.periods = periods;
    this.index = index;
  }

  get lastPayment(): Day {
    return this.periods[this.periods.length - 1].payment;
  }

  /** The value of a rate of 1 on the periods that are unpaid on `today`. */
  annuity(today: Day, discount: DiscountCurve): number {
    let sum = 0;
    for (const { payment, years } of this.periods) if (payment > today) sum += years * discount.discountFactor(payment);
    return sum;
  }

  /** The value of the unpaid floating coupons, with no spread. */
  floatingValue(past: FixingSource, projection: DiscountCurve, discount: DiscountCurve): number {
    let sum = 0;
    for (const period of this.periods) {
      if (period.payment <= past.day) continue;
      sum += this.floatingRate(period, past, projection) * period.years * discount.discountFactor(period.payment);
    }
    return sum;
  }

  /** A period's rate, from fixings as far as they are known and from `projection` beyond. */
  floatingRate(period: CouponPeriod, past: FixingSource, projection: DiscountCurve): number {
    const { index } = this;
    const { start, end } = period;
    if (!index) throw new TenorlineError('INVALID_STATE', 'A fixed leg has no floating rate.');
    if (index.overnight)
      return (growth(index, start, end, past, projection) - 1) / yearsBetween(index.dayCount, start, end);
    // Far from today there is no need to look up the fixing date.
    if (start - past.day < 14 + 2 * index.fixingLag) {
      const fixed = index.calendar.days.add(start, -index.fixingLag);
      const known = fixed < past.day || (fixed === past.day && past.hasFixing(index.name, fixed));
      if (known) return past.fixing(index.name, fixed);
    }
    return projection.forwardRate(start, end, index.dayCount);
  }
}

/** An overnight fixing is published the next morning, so today's is always projected. */
function growth(index: FloatingIndex, start: Day, end: Day, past: FixingSource, projection: DiscountCurve): number {
  const { fixingLag, dayCount } = index;
  if (fixingLag === 0 && start >= past.day) return projection.discountFactor(start) / projection.discountFactor(end);
  const { days } = index.calendar;
  const unfixed = Math.min(end, Math.max(start, days.add(days.following(past.day), fixingLag)));
  let total = unfixed > start ? past.compounded(index, start, unfixed) : 1;
  if (unfixed === end) return total;
  if (fixingLag === 0) return (total * projection.discountFactor(unfixed)) / projection.discountFactor(end);
  for (let day = unfixed, observed = days.add(day, -fixingLag); day < end;) {
    const next = days.add(day, 1);
    const nextObserved = days.add(observed, 1);
    total *= 1 + projection.forwardRate(observed, nextObserved, dayCount) * yearsBetween(dayCount, day, next);
    day = next;
    observed = nextObserved;
  }
  return total;
}
