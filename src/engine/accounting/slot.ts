import { TenorlineError } from '../../base/errors.js';
import { isoInstant } from '../../time/instants.js';
import { Tariff, type CostModel } from '../instrument/costs.js';
import { Instrument, mechanicsOf } from '../instrument/instrument.js';
import type { Prices } from '../instrument/prices.js';
import type { Account } from './account.js';
import { Cursor, type RunTime } from './cursor.js';

/** A strategy: short of it means long of its opposite version, so that costs subtract on both sides. */
export interface Reversible {
  opposite(): Instrument;
}

/** One instrument within one run: its prices at the run's time, and the holding. The same shape for every class. */
export class Slot {
  /** Negative is short. */
  units = -0;
  /** Its place in the book's list of holdings, or -1. */
  heldAt = -1;
  /** Of a margined holding: the price that it was last marked at, and the gain before that not yet in cash. */
  settledPrice = -0;
  unsettled = -0;
  /** Holds the negative side of a reversible instrument, as positive units. */
  opposite: Slot | undefined = undefined;
  /** The slot that this one is the opposite of. */
  primary: Slot | undefined = undefined;
  /** The slot that was looked up after this one last time. */
  follower: Slot | undefined = undefined;
  /** Whether it has been ordered, so that its lifecycle is being followed. */
  traded = false;
  /** Scratch space, to mark the slots that one pass has met. */
  visit = 0;
  /** Of a currency pair: the balance that its units go to. */
  bought: Account | undefined = undefined;

  readonly multiplier: number = NaN;
  readonly tradableUntil: number = NaN;
  readonly margined: boolean;
  readonly reversible: boolean;
  readonly prices: Prices;
  readonly marks: Cursor;
  /** Its row is the last bar that has closed. */
  readonly bars: Cursor;
  readonly #ownNotional: boolean;
  #tariff: Tariff | undefined = undefined;

  constructor(
    readonly id: number,
    readonly instrument: Instrument,
    readonly account: Account,
    private readonly time: RunTime,
    private readonly costs: CostModel | undefined,
  ) {
    const prices = (this.prices = mechanicsOf(instrument).prices());
    this.multiplier = instrument.multiplier;
    this.tradableUntil = instrument.tradableUntil;
    this.margined = instrument.settlement === 'margined';
    this.reversible = 'opposite' in instrument;
    this.marks = new Cursor(time, prices.marks);
    const restated = prices.marks.times !== prices.times;
    this.bars = restated ? new Cursor(time, { times: prices.times, values: prices.columns.close }) : this.marks;
    this.#ownNotional = instrument.unitNotional !== Instrument.prototype.unitNotional;
  }

  /** The last known price. */
  get price(): number {
    const price = this.marks.value;
    if (price !== price) throw this.#noPrice();
    return price;
  }

  #noPrice(): TenorlineError {
    return new TenorlineError(
      'MISSING_PRICE',
      `${this.instrument.name} has no price yet at ${isoInstant(this.time.now)}. ` +
        'Start later, add earlier data, or ask market.hasPrice first.',
    );
  }

  /** The holding as orders count it: less its opposite version, and for a currency the balance. */
  get netUnits(): number {
    if (this.bought !== undefined) return this.bought.cash.value;
    return this.opposite === undefined ? this.units : this.units - this.opposite.units;
  }

  /** What the holding adds to the value, in the instrument's currency. */
  get value(): number {
    const price = this.price;
    if (!this.margined) return this.units * price * this.multiplier;
    return this.unsettled + this.units * (price - this.settledPrice) * this.multiplier;
  }

  unitNotional(price: number): number {
    return this.#ownNotional ? this.instrument.unitNotional(price) : price * this.multiplier;
  }

  /** In the instrument's currency. */
  cost(units: number, price: number, roll: boolean): number {
    this.#tariff ??= new Tariff(this.instrument, this.costs ?? mechanicsOf(this.instrument).costs());
    return this.#tariff.cost(units, price, Math.abs(this.unitNotional(price)), roll);
  }
}
