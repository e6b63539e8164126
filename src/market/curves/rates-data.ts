import { remember } from '../../base/memo.js';
import { isoDate, toDay, type Day } from '../../time/dates.js';
import { FXDates } from '../../time/fx-dates.js';
import type { DatasetStore } from '../dataset.js';
import type { FxRates } from '../fx-rates.js';
import { BUILT_IN_CURRENCIES, conventionsOf, type RateConventions } from './conventions.js';

/** Enough for decades of daily valuations, while a run that reads curves on every bar cannot fill the memory. */
const MOST_MEMOS = 50_000;

/** The unguarded tables that rates are read from, and what has been worked out from them. */
export class RatesData {
  readonly #memos = new Map<string, unknown>();

  constructor(
    readonly store: DatasetStore,
    readonly fx: FxRates,
  ) {}

  /** New data can change any result. */
  forget(): void {
    this.#memos.clear();
  }

  memo<T>(key: string, make: () => T): T {
    if (this.#memos.size > MOST_MEMOS) this.forget();
    return remember(this.#memos, key, make) as T;
  }

  conventions(currency: string): RateConventions {
    return this.store.find('rateConventions', currency)?.meta ?? conventionsOf(currency);
  }

  /** The currencies of a pair that settle on any weekday, for want of a calendar. */
  withoutCalendar(under: string, over: string): string[] {
    return [under, over].filter((one) => !BUILT_IN_CURRENCIES.includes(one) && !this.conventions(one).fx);
  }

  fxDates(under: string, over: string): FXDates {
    return this.memo(`dates ${under}${over}`, () => {
      const given = [under, over].flatMap((one) => {
        const calendar = this.conventions(one).fx?.calendar ?? (BUILT_IN_CURRENCIES.includes(one) ? '' : 'WEEKENDS');
        return calendar ? [[one, calendar] as const] : [];
      });
      return new FXDates({ over, under, calendars: Object.fromEntries(given) });
    });
  }

  spotDay(under: string, over: string, day: Day): Day {
    const known = this.memo(`spot days ${under}${over}`, () => new Map<Day, Day>());
    return remember(known, day, () => toDay(this.fxDates(under, over).spotDate(isoDate(day))));
  }
}
