// What a decision sees. Everything stops at the clock.
import type { BarField } from '../../market/inputs.js';
import type { Series } from '../../series/series.js';
import { withClockAt } from '../../time/clock.js';
import { DAY_MS } from '../../time/dates.js';
import { isoInstant } from '../../time/instants.js';
import type { Book } from '../accounting/book.js';
import type { Slots } from '../accounting/slots.js';
import type { Environment } from '../instrument/environment.js';
import { resolveInstrument, type Instrument, type InstrumentLike } from '../instrument/instrument.js';
import type { OrderBook } from '../trading/order-book.js';

/** A closed bar, as it was traded. */
export interface Bar extends Readonly<Partial<Record<BarField, number>>> {
  readonly close: number;
  /** When it closed. */
  readonly time: string;
  /** Days since then, to the nearest whole one. */
  readonly ageDays: number;
}

export class MarketView {
  readonly #book: Book;
  readonly #slots: Slots;
  readonly #env: Environment;

  /** @internal */
  constructor(book: Book, env: Environment) {
    this.#book = book;
    this.#slots = book.slots;
    this.#env = env;
  }

  /** The last traded price, restated only for a split or a dividend since. Throws if there is none yet. */
  price(instrument: InstrumentLike): number {
    const slot = this.#slots.of(instrument);
    return slot.bought === undefined ? slot.price() : 1;
  }

  hasPrice(instrument: InstrumentLike): boolean {
    return this.#slots.of(instrument).markRow() >= 0;
  }

  /** Whether it has a price and has not expired or been delisted. */
  isTradable(instrument: InstrumentLike): boolean {
    const slot = this.#slots.of(instrument);
    return slot.markRow() >= 0 && this.#book.time.now < slot.tradableUntil && slot.instrument.settlement !== 'none';
  }

  /** The last closed bar, if there is one. */
  bar(instrument: InstrumentLike): Bar | undefined {
    const slot = this.#slots.of(instrument);
    const [{ prices }, row] = [slot, slot.barRow()];
    if (row < 0) return undefined;
    const { open, high, low, volume, openInterest } = prices.columns;
    const present = (column?: Float64Array): number | undefined =>
      Number.isNaN(column?.[row]) ? undefined : column?.[row];
    return {
      time: isoInstant(prices.times[row]),
      ageDays: Math.round((this.#book.time.now - prices.times[row]) / DAY_MS),
      open: present(open),
      high: present(high),
      low: present(low),
      close: prices.close(row),
      volume: present(volume),
      openInterest: present(openInterest),
    };
  }

  history(instrument: InstrumentLike, field?: BarField): Series {
    return this.#read(() => resolveInstrument(this.#env, instrument).history(field));
  }

  /** Units of `to` per unit of `from`. */
  fx(from: string, to: string): number {
    return this.#read(() => this.#env.market.fx(from, to));
  }

  /** The overnight rates of a currency. */
  rates(currency: string): Series {
    return this.#read(() => this.#env.market.rates(currency));
  }

  /** A published series as it stands now, without later revisions. */
  series(name: string): Series {
    return this.#read(() => this.#env.market.series(name));
  }

  /** The delivery months of a futures market that are trading, nearest first. */
  contracts(root: string): string[] {
    return this.#read(() => this.#env.market.contracts(root));
  }

  #read<T>(read: () => T): T {
    return withClockAt(this.#book.time.now, read);
  }
}

/** The strategy's own book. In a short strategy every sign is flipped, so that its code need not know. */
export class Portfolio {
  readonly #book: Book;
  readonly #slots: Slots;
  readonly #orders: OrderBook;
  readonly #sign: number;

  /** @internal */
  constructor(book: Book, orders: OrderBook, sign: number) {
    this.#book = book;
    this.#slots = book.slots;
    this.#orders = orders;
    this.#sign = sign;
  }

  /** Cash, receivables and holdings at the last known prices, in the strategy's currency. */
  get value(): number {
    return this.#sign * this.#book.value + 0;
  }

  /** One balance; by default that of the strategy's currency. */
  cash(currency = this.#slots.home.currency): number {
    return this.#sign * (this.#slots.accounts.find((one) => one.currency === currency)?.cash.value ?? 0) + 0;
  }

  /** The cash of every currency that has any. */
  get balances(): Record<string, number> {
    const held = this.#slots.accounts.filter(({ cash }) => cash.value !== 0);
    return Object.fromEntries(held.map(({ currency, cash }) => [currency, this.#sign * cash.value]));
  }

  /** Negative is short. */
  units(instrument: InstrumentLike): number {
    return this.#sign * this.#slots.of(instrument).netUnits() + 0;
  }

  /** The holding once the open market and close orders have filled. */
  expectedUnits(instrument: InstrumentLike): number {
    return this.#sign * this.#orders.expectedUnits(this.#slots.of(instrument)) + 0;
  }

  /** The signed notional of a holding, in the strategy's currency. */
  exposure(instrument: InstrumentLike): number {
    const slot = this.#slots.of(instrument);
    const units = slot.netUnits();
    if (units === 0) return 0;
    if (slot.bought) return this.#sign * units * slot.bought.rate;
    const priced = units < 0 && slot.opposite ? slot.opposite : slot;
    return this.#sign * Math.sign(units) * Math.abs(this.#book.exposure(priced, units));
  }

  /** The exposure as a share of the value: what `targetWeight` aims at. */
  weight(instrument: InstrumentLike): number {
    const exposure = this.exposure(instrument);
    return exposure === 0 ? 0 : exposure / this.value;
  }

  /** The units of everything held, in the order first met. */
  get positions(): Map<Instrument, number> {
    const slots = [...new Set(this.#book.held.map((slot) => slot.primary ?? slot))].sort((a, b) => a.id - b.id);
    return new Map(slots.map((slot) => [slot.instrument, this.#sign * slot.netUnits()]));
  }
}
