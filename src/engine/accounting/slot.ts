import { TenorlineError } from '../../base/errors.js';
import { lastAtOrBeforeFrom } from '../../base/search.js';
import { isoInstant } from '../../time/instants.js';
import { Tariff, type CostModel } from '../instrument/costs.js';
import { Instrument, mechanicsOf } from '../instrument/instrument.js';
import type { Prices } from '../instrument/prices.js';
import type { Account } from './account.js';
import { Cursor, type RunTime } from './cursor.js';
import type { SlotTable } from './slot-table.js';

/** A strategy: short of it means long of its opposite version, so that costs subtract on both sides. */
export interface Reversible {
  opposite(): Instrument;
}

/**
 * One instrument within one run: its prices at the run's time, and the holding. The same shape for every class.
 * Its hot members are plain methods: V8 inlines getters last, and #private names make longer bytecode.
 */
export class Slot {
  readonly id: number;
  /** Of a margined holding: the price that it was last marked at, and the gain before that not yet in cash. Else zero. */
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
  /** Where it last stood in the batch of waiting orders. */
  batchPlace = 0;
  /** Of a currency pair: the balance that its units go to. */
  bought: Account | undefined = undefined;

  readonly multiplier: number = NaN;
  readonly tradableUntil: number = NaN;
  readonly margined: boolean;
  readonly reversible: boolean;
  readonly prices: Prices;
  readonly markTimes: Float64Array;
  readonly markValues: Float64Array;
  /** The same array for slots whose bars close at the same instants. */
  readonly barTimes: Float64Array;
  readonly closes: Float64Array;

  private row = -1;
  /** Kept, since a typed array's length is slow to read once any buffer has gone to another thread. */
  private readonly lastRow: number = -1;
  private mark = NaN;
  /** When `mark` stops being the last known price. It stays in the past while there is none. */
  private markUntil = -Infinity;
  /** Follows the bars where marks fall between them. */
  private readonly bars: Cursor | undefined;
  private readonly ownNotional: boolean;
  private tariff: Tariff | undefined = undefined;
  private plain: boolean | undefined = undefined;

  constructor(
    private readonly table: SlotTable,
    readonly instrument: Instrument,
    readonly account: Account,
    private readonly isHome: boolean,
    private readonly time: RunTime,
    private readonly costs: CostModel | undefined,
  ) {
    const prices = (this.prices = mechanicsOf(instrument).prices());
    this.multiplier = instrument.multiplier;
    this.tradableUntil = instrument.tradableUntil;
    this.margined = instrument.settlement === 'margined';
    this.reversible = 'opposite' in instrument;
    this.markTimes = prices.marks.times;
    this.markValues = prices.marks.values;
    this.lastRow = this.markTimes.length - 1;
    this.barTimes = prices.times;
    this.closes = prices.columns.close;

    const restated = prices.marks.times !== prices.times;
    this.bars = restated ? new Cursor(time, { times: prices.times, values: prices.columns.close }) : undefined;
    this.ownNotional = instrument.unitNotional !== Instrument.prototype.unitNotional;
    const grouped = isHome && !this.margined && !prices.isModelled;
    this.id = table.add(this.multiplier, this.markValues, grouped ? this.markTimes : undefined);
  }

  /** Negative is short. */
  get units(): number {
    return this.table.units[this.id];
  }

  /** The last known price. */
  price(): number {
    if (this.time.now >= this.markUntil) this.followPrice();
    return this.mark;
  }

  /** The last known mark, or -1. */
  markRow(): number {
    if (this.time.now >= this.markUntil) this.follow();
    return this.row;
  }

  /** The last bar that has closed, or -1. */
  barRow(): number {
    return this.bars === undefined ? this.markRow() : this.bars.row;
  }

  /** The first bar to close after `time`, or the number of bars. */
  barAfter(time: number): number {
    const { now } = this.time;
    return (
      (time === now ? this.barRow() : lastAtOrBeforeFrom(this.barTimes, time, time < now ? -1 : this.barRow())) + 1
    );
  }

  private followPrice(): void {
    this.follow();
    if (this.mark !== this.mark) this.resolve();
  }

  private follow(): void {
    const row = this.row + 1;
    const until = row < this.lastRow && this.mark === this.mark ? this.markTimes[row + 1] : -Infinity;
    // Mostly the clock has moved on by one bar.
    if (until > this.time.now) {
      const mark = this.markValues[row];
      this.row = row;
      this.mark = mark;
      this.markUntil = mark === mark ? until : -Infinity;
    } else this.seek();
  }

  private seek(): void {
    const row = (this.row = lastAtOrBeforeFrom(this.markTimes, this.time.now, this.row));
    this.mark = row < 0 ? NaN : this.markValues[row];
    const next = row < this.lastRow ? this.markTimes[row + 1] : Infinity;
    this.markUntil = Number.isNaN(this.mark) ? -Infinity : next;
  }

  /** A model's price is worked out when it is first needed. */
  private resolve(): void {
    if (this.row < 0) throw this.noPrice(this.time.now);
    this.prices.close(this.row);
    this.seek();
  }

  get priceName(): string {
    return `The last price of ${this.instrument.name}`;
  }

  noPrice(time: number): TenorlineError {
    return new TenorlineError(
      'MISSING_PRICE',
      `${this.instrument.name} has no price yet at ${isoInstant(time)}. ` +
        "Start later, ask market.hasPrice first, or size the order at its fill with sizing: 'execution'.",
    );
  }

  /** The holding as orders count it: less its opposite version, and for a currency the balance. */
  netUnits(): number {
    return this.bought === undefined && this.opposite === undefined ? this.table.units[this.id] : this.indirectUnits();
  }

  private indirectUnits(): number {
    return this.bought ? this.bought.cash.value : this.units - this.opposite!.units;
  }

  /** What the holding adds to the value at `price`, in the instrument's currency. */
  valueAt(price: number): number {
    return this.unsettled + this.units * (price - this.settledPrice) * this.multiplier;
  }

  /** Whether a fill is just units times price, plus linear costs, in the strategy's currency. */
  isPlainlyFunded(): boolean {
    return (this.plain ??= this.findIfPlain());
  }

  private findIfPlain(): boolean {
    if (this.instrument.settlement !== 'funded' || this.bought || this.reversible || this.ownNotional) return false;
    return this.isHome && this.multiplier > 0 && !this.prices.isModelled && this.boundTariff.linear;
  }

  get boundTariff(): Tariff {
    return (this.tariff ??= new Tariff(this.instrument, this.costs ?? mechanicsOf(this.instrument).costs()));
  }

  unitNotional(price: number): number {
    return this.ownNotional ? this.instrument.unitNotional(price) : price * this.multiplier;
  }

  /** In the instrument's currency. */
  cost(units: number, price: number, roll: boolean): number {
    return this.boundTariff.cost(units, price, Math.abs(this.unitNotional(price)), roll);
  }
}
