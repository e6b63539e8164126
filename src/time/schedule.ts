import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, type Rules } from '../base/options.js';
import { firstAtOrAfter, lastAtOrBefore } from '../base/search.js';
import { Calendar, isCalendar, type CalendarLike } from './calendar.js';
import { isoDate, toDay, type DateLike, type Day } from './dates.js';
import { isoInstant, toTimeOfDay } from './instants.js';
import { isTimeOfDay, isTimezone } from './rules.js';
import { Zone } from './zone.js';

/** When the data of a schedule's date is delivered. */
export interface Delivery {
  /** Default '23:59:59'. */
  readonly time?: string;
  /** Default 'UTC'. */
  readonly timezone?: string;
  /** Business days after the date. Default 0. */
  readonly lagDays?: number;
}

export interface ScheduleOptions {
  /** Default 'WEEKENDS'. */
  readonly holidays?: CalendarLike;
  readonly delivery?: Delivery;
}

const RULES = {
  holidays: isCalendar,
  delivery: is.shape({ time: isTimeOfDay, timezone: isTimezone, lagDays: is.integer({ min: 0 }) }),
};

/** A finite, ascending set of dates. A subclass says which, in `generate`. */
export abstract class Schedule {
  readonly holidays: Calendar;
  readonly delivery: Required<Delivery>;
  #days?: readonly Day[];

  /** `rules` covers the subclass's own options. */
  constructor(options: ScheduleOptions = {}, rules: Rules = {}) {
    const { holidays = 'WEEKENDS', delivery = {} } = checkOptions(new.target.name, options, { ...RULES, ...rules });
    const { time = '23:59:59', timezone = 'UTC', lagDays = 0 } = delivery;
    this.holidays = Calendar.of(holidays);
    this.delivery = { time, timezone, lagDays };
  }

  /** The dates as days since 1970-01-01, in any order; repeats are dropped. */
  protected abstract generate(): Iterable<Day>;

  /** Every date, as days since 1970-01-01. */
  get days(): readonly Day[] {
    if (this.#days) return this.#days;
    const days = [...this.generate()];
    const ascending = days.every((day, i) => i === 0 || day > days[i - 1]);
    return (this.#days = Object.freeze(ascending ? days : [...new Set(days)].sort((a, b) => a - b)));
  }

  #dateAt(position: number): string | undefined {
    return position >= 0 && position < this.days.length ? isoDate(this.days[position]) : undefined;
  }

  /** The first date, if there is one. */
  get startDate(): string | undefined {
    return this.#dateAt(0);
  }

  /** The last date, if there is one. */
  get endDate(): string | undefined {
    return this.#dateAt(this.days.length - 1);
  }

  allDataDates(): string[] {
    return this.days.map(isoDate);
  }

  /** The dates from `start` to `end`, both included. */
  dataDates(start?: DateLike, end?: DateLike): string[] {
    const from = start === undefined ? 0 : firstAtOrAfter(this.days, toDay(start));
    const to = end === undefined ? this.days.length : lastAtOrBefore(this.days, toDay(end)) + 1;
    return this.days.slice(from, to).map(isoDate);
  }

  isDataDate(date: DateLike): boolean {
    return this.days[lastAtOrBefore(this.days, toDay(date))] === toDay(date);
  }

  /** The first date after `date`. */
  nextDataDate(date: DateLike): string | undefined {
    return this.#dateAt(firstAtOrAfter(this.days, toDay(date) + 1));
  }

  /** The first date on or after `date`. */
  currentNextDataDate(date: DateLike): string | undefined {
    return this.#dateAt(firstAtOrAfter(this.days, toDay(date)));
  }

  /** The last date before `date`. */
  previousDataDate(date: DateLike): string | undefined {
    return this.#dateAt(lastAtOrBefore(this.days, toDay(date) - 1));
  }

  /** The last date on or before `date`. */
  currentPreviousDataDate(date: DateLike): string | undefined {
    return this.#dateAt(lastAtOrBefore(this.days, toDay(date)));
  }

  /** `date` moved by `count` business days of the schedule's calendar. */
  dateIncrement(date: DateLike, count: number): string {
    return this.holidays.advance(date, { count, unit: 'BD' });
  }

  /** The `count` business days that follow `date`. */
  getExactBusinessDates(date: DateLike, count: number): string[] {
    checkArgument('getExactBusinessDates', 'count', count, is.integer({ min: 0 }));
    return this.holidays.days
      .between(toDay(date) + 1, count > 0 ? toDay(this.dateIncrement(date, count)) : -Infinity)
      .map(isoDate);
  }

  /** The instant at which the data of `date` is delivered. */
  referenceDatetime(date: DateLike): string {
    const { time, timezone, lagDays } = this.delivery;
    const day = lagDays === 0 ? toDay(date) : this.holidays.days.add(toDay(date), lagDays);
    return isoInstant(Zone.of(timezone).instant(day, toTimeOfDay(time)));
  }

  /** The delivery instant of each date from `start` to `end`; of all of them by default. */
  referenceDatetimes(start?: DateLike, end?: DateLike): { date: string; time: string }[] {
    return this.dataDates(start, end).map((date) => ({ date, time: this.referenceDatetime(date) }));
  }

  /** The delivery instant of the last date before `date`. */
  prevReferenceDatetime(date: DateLike): string {
    const previous = this.previousDataDate(date);
    if (previous !== undefined) return this.referenceDatetime(previous);
    throw new TenorlineError('INVALID_DATE', `The schedule has no date before ${isoDate(toDay(date))}.`);
  }

  /** The local date of `prevReferenceDatetime`. */
  prevReferenceDate(date: DateLike): string {
    return isoDate(Zone.of(this.delivery.timezone).dayAt(Date.parse(this.prevReferenceDatetime(date))));
  }
}
