import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import type { BusinessDays } from './business-days.js';
import { Calendar, isCalendar, type CalendarLike } from './calendar.js';
import { isoDate, toDay, type DateLike, type Day } from './dates.js';
import { nextImmDay } from './imm.js';
import { parseTenor } from './tenor.js';

const SETTLEMENT_CALENDARS: Readonly<Record<string, string>> = {
  USD: 'US_FED',
  EUR: 'TARGET',
  GBP: 'LONDON',
  JPY: 'TOKYO',
  CHF: 'ZURICH',
  CAD: 'TORONTO',
  AUD: 'SYDNEY',
};

export interface FXDatesOptions {
  /** The currency that the rate is quoted in: USD for EURUSD. */
  readonly over: string;
  /** The currency that is priced: EUR for EURUSD. */
  readonly under: string;
  /** Settlement calendars by currency, beyond or instead of the built-in ones. */
  readonly calendars?: Readonly<Record<string, CalendarLike>>;
  /** Business days to spot. Default 1 for USD against CAD, otherwise 2. */
  readonly spotLag?: number;
}

const RULES = {
  over: is.required(is.currency),
  under: is.required(is.currency),
  calendars: is.recordOf(isCalendar),
  spotLag: is.integer({ min: 0, max: 10 }),
};

/** The spot and forward value dates of a currency pair. */
export class FXDates {
  /** Open when both currencies and the dollar settle. */
  readonly calendar: Calendar;
  readonly spotLag: number;
  /** A US holiday before spot does not delay it, so the lag counts on the other calendars alone. */
  readonly #lagCalendars: readonly BusinessDays[];

  constructor(options: FXDatesOptions) {
    const { over, under, calendars, spotLag } = checkOptions('FXDates', options, RULES);
    if (over === under) throw new TenorlineError('INVALID_OPTION', `A pair needs two currencies, got ${over} twice.`);
    const calendarOf = (currency: string): CalendarLike => {
      const calendar = calendars?.[currency] ?? SETTLEMENT_CALENDARS[currency];
      if (calendar !== undefined) return calendar;
      throw new TenorlineError(
        'UNKNOWN_NAME',
        `No settlement calendar is known for ${currency}: give one in "calendars".`,
      );
    };
    const foreign = [under, over].filter((currency) => currency !== 'USD');
    const all = [...foreign, 'USD'].map(calendarOf);
    this.calendar = Calendar.of(all.every((one) => typeof one === 'string') ? all.join(',') : all.flat());
    this.spotLag = spotLag ?? (foreign.join() === 'CAD' ? 1 : 2);
    this.#lagCalendars = foreign.map((currency) => Calendar.of(calendarOf(currency)).days);
  }

  #spot(quote: Day): Day {
    return this.calendar.days.following(Math.max(...this.#lagCalendars.map((days) => days.add(quote, this.spotLag))));
  }

  spotDate(quoteDate: DateLike): string {
    return isoDate(this.#spot(toDay(quoteDate)));
  }

  /** The last trading date whose spot date is on or before `spotDate`. */
  spotDateInverse(spotDate: DateLike): string {
    const spot = toDay(spotDate);
    let quote = spot;
    while (this.#spot(quote) > spot || !this.#lagCalendars.every((days) => days.isOpen(quote))) quote--;
    return isoDate(quote);
  }

  /** The value dates of 'ON', 'TN', 'SN', '3M_IMM' or a tenor from spot. */
  forwardDates(quoteDate: DateLike, tenor: string): { start: string; end: string } {
    const { days } = this.calendar;
    const quote = toDay(quoteDate);
    const start = tenor === 'ON' ? quote : tenor === 'TN' ? days.add(quote, 1) : this.#spot(quote);
    return { start: isoDate(start), end: isoDate(this.#end(start, tenor)) };
  }

  #end(start: Day, tenor: string): Day {
    const { days } = this.calendar;
    if (['ON', 'TN', 'SN'].includes(tenor)) return days.add(start, 1);
    if (tenor === '3M_IMM') return days.following(nextImmDay(start));
    const length = parseTenor(tenor);
    if (length.count < 1)
      throw new TenorlineError('INVALID_OPTION', `A forward tenor must be positive, got "${tenor}".`);
    return days.advance(start, length, ['M', 'Y'].includes(length.unit) ? 'MODIFIED_FOLLOWING' : 'FOLLOWING', true);
  }
}
