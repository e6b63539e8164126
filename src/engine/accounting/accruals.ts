import { lastAtOrBefore } from '../../base/search.js';
import { internalsOf, type MarketData } from '../../market/market-data.js';
import type { Dataset } from '../../market/dataset.js';
import { DAY_MS, isoDate, type Day } from '../../time/dates.js';
import type { Account } from './account.js';
import type { Book } from './book.js';
import type { Slot } from './slot.js';

const ACT_365 = new Set(['GBP', 'JPY', 'AUD', 'CAD', 'NZD']);

/** The days in a year of a currency's money market. */
export const moneyMarketBasis = (currency: string): number => (ACT_365.has(currency) ? 365 : 360);

/** Monthly rates are fine; anything older has run out. */
const OLDEST_RATE_DAYS = 35;

/** Interest on cash and fees on shorts, from one valuation day to the next. */
export class Accruals {
  /** Shorts of these pay a fee. */
  readonly borrowable: Slot[] = [];
  #day: Day | undefined;
  readonly #balances: number[] = [];
  readonly #shortValues: number[] = [];
  readonly #rates: (Dataset | undefined)[] = [];

  constructor(
    private readonly book: Book,
    private readonly market: MarketData,
    readonly earnsInterest: boolean,
    private readonly borrowingSpread: number,
  ) {}

  /** Charges the days since the last call on the balances as they stood then, and notes today's. */
  accrue(today: Day): void {
    const { book, borrowable } = this;
    const { accounts } = book.slots;
    const since = this.#day;
    this.#day = today;
    for (let i = 0; i < borrowable.length; i++) {
      const slot = borrowable[i];
      const years = (today - (since ?? today)) / moneyMarketBasis(slot.account.currency);
      book.post('fee', slot, slot.account, -(this.#shortValues[i] ?? 0) * slot.instrument.borrowFee * years);
      this.#shortValues[i] = slot.units < 0 ? Math.abs(slot.units * slot.unitNotional(slot.price())) : 0;
    }
    if (!this.earnsInterest) return;
    for (const account of accounts) {
      const balance = this.#balances[account.id] ?? 0;
      if (balance !== 0 && since !== undefined) {
        const rate = this.#rate(account, since) + (balance < 0 ? this.borrowingSpread : 0);
        book.post(
          'interest',
          undefined,
          account,
          (balance * rate * (today - since)) / moneyMarketBasis(account.currency),
        );
      }
      this.#balances[account.id] = account.cash.value;
    }
  }

  #rate({ id, currency }: Account, day: Day): number {
    const { warnings } = this.book;
    const rates = (this.#rates[id] ??= internalsOf(this.market).store.find('rate', currency));
    const row = rates ? lastAtOrBefore(rates.stamps, day * DAY_MS) : -1;
    if (row < 0) {
      if (warnings.has(`no rate ${currency}`)) return 0;
      warnings.add(
        `There is no ${currency} rate on ${isoDate(day)}, so ${currency} cash earns no interest until there is one. ` +
          `Add it with market.addRate, or set totalReturn: false.`,
        `no rate ${currency}`,
      );
      return 0;
    }
    const dated = rates!.stamps[row] / DAY_MS;
    if (day - dated > OLDEST_RATE_DAYS) {
      warnings.add(
        `The ${currency} rate of ${isoDate(dated)} was still in use on ${isoDate(day)}.`,
        `old rate ${currency}`,
      );
    }
    return rates!.columns.values[row];
  }
}
