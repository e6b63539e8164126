import { DUST, type Book } from '../accounting/book.js';
import type { FillColumns } from '../accounting/fill-blocks.js';
import type { Slot } from '../accounting/slot.js';
import type { InstrumentLike } from '../instrument/instrument.js';
import { Phase, type Scheduler } from '../scheduler.js';
import type { Broker } from './broker.js';
import { TARGET, WEIGHT, type Order, type Ticket } from './order.js';

/**
 * Carries a `targetWeights` call from decision to journal in columns, where its orders all fill whole at one instant.
 * The arithmetic is the broker's. Should anything look at or touch the orders meanwhile, they are handed to the broker.
 */
export class Rebalancer {
  /** The instruments of the last call and their slots: a strategy mostly lists the same again. */
  #instruments: readonly InstrumentLike[] = [];
  #lineup: readonly Slot[] = [];
  #lineupIsSimple = false;

  // The orders that are waiting.
  #count = 0;
  readonly #slots: Slot[] = [];
  #weights = new Float64Array(0);
  #units = new Float64Array(0);
  #ticket: Ticket | undefined = undefined;
  #atOpen = false;
  #placedAt = NaN;
  #due = NaN;

  constructor(
    private readonly book: Book,
    private readonly broker: Broker,
    private readonly scheduler: Scheduler,
  ) {}

  /** The slots of `instruments`, or undefined if they are not those of the last call. */
  recall(instruments: readonly InstrumentLike[]): readonly Slot[] | undefined {
    const known = this.#instruments;
    if (known.length !== instruments.length) return undefined;
    for (let i = 0; i < known.length; i++) if (known[i] !== instruments[i]) return undefined;
    return this.#lineup;
  }

  remember(instruments: readonly InstrumentLike[], lineup: readonly Slot[]): void {
    this.#instruments = [...instruments];
    this.#lineup = lineup;
    this.#lineupIsSimple = lineup.every((slot) => this.#isSimple(slot));
  }

  #isSimple(slot: Slot): boolean {
    return slot.account === this.book.slots.home && slot.isPlainlyFunded;
  }

  #nobodyWatches(): boolean {
    const { order, fill, cash, cancel } = this.book.events.wanted;
    return !(order || fill || cash || cancel) && this.broker.onFill === undefined;
  }

  /** Takes on the orders for the remembered instruments, or returns false and leaves no trace. */
  place(weights: Float64Array, ticket: Ticket): boolean {
    const { book, broker, scheduler } = this;
    const lineup = this.#lineup;
    if (!this.#lineupIsSimple || !ticket.plain || ticket.payIn || ticket.delayMs > 0) return false;
    if (!broker.fillsAsQuoted || !this.#nobodyWatches() || !broker.orders.isEmpty) return false;
    let listedAndHeld = 0;
    for (let i = 0; i < lineup.length; i++) if (lineup[i].heldAt >= 0) listedAndHeld++;
    const unlisted = listedAndHeld === book.held.length ? [] : this.#unlisted();
    if (!unlisted.every((slot) => this.#isSimple(slot))) return false;

    const size = unlisted.length + lineup.length;
    if (this.#weights.length < size)
      [this.#weights, this.#units] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    const slots = this.#slots;
    const targets = this.#weights;
    const units = this.#units;
    const onClose = ticket.type === 'close';
    const { sizedAtFill } = ticket;
    const base = sizedAtFill ? NaN : broker.base;
    let count = 0;
    let leader: Slot | undefined;
    for (let i = -unlisted.length; i < lineup.length; i++) {
      const slot = i < 0 ? unlisted[i + unlisted.length] : lineup[i];
      const weight = i < 0 ? 0 : weights[i];
      if (weight === 0 && slot.heldAt < 0) continue;
      if (!slot.traded) book.beginTrading(slot);
      if (slot.delists && scheduler.now >= slot.tradableUntil) return false;
      if (!sizedAtFill && (units[count] = broker.orders.unitsFor(slot, TARGET | WEIGHT, weight, base, NaN)) === 0)
        continue;
      if (leader === undefined) leader = slot;
      if ((slot === leader || slot.barTimes !== leader.barTimes || !onClose) && !this.#aim(slot, ticket, count === 0))
        return false;
      slots[count] = slot;
      targets[count++] = weight;
    }
    if (count === 0) return true;
    this.#count = count;
    this.#ticket = ticket;
    this.#placedAt = scheduler.now;
    broker.orders.log.beforeUse = this.#handOver;
    scheduler.at(this.#due, Phase.FILLS, this.#fallDue);
    return true;
  }

  #unlisted(): Slot[] {
    const listed = new Set(this.#lineup);
    return this.book.held.filter((slot) => !listed.has(slot)).sort((a, b) => a.id - b.id);
  }

  /** Whether the slot's next price comes when, and as, that of the first one does. */
  #aim(slot: Slot, ticket: Ticket, isFirst: boolean): boolean {
    const { prices } = slot;
    const row = slot.barRow + 1;
    if (row >= prices.times.length) return false;
    const opens = prices.opensAfter(row, ticket.type === 'close' ? Infinity : this.scheduler.now);
    const atOpen = opens !== undefined;
    const due = opens ?? prices.times[row];
    if (isFirst) {
      this.#atOpen = atOpen;
      this.#due = due;
    }
    return atOpen === this.#atOpen && due === this.#due;
  }

  readonly #handOver = (): void => {
    const [count, ticket] = [this.#count, this.#ticket!];
    this.#count = 0;
    this.broker.orders.log.beforeUse = undefined;
    const orders = this.#slots.slice(0, count).map((slot, i): Order => {
      const units = ticket.sizedAtFill ? NaN : this.#units[i];
      return this.broker.open(slot, ticket, TARGET | WEIGHT, this.#weights[i], units, this.#placedAt);
    });
    for (const order of orders) this.broker.send(order, this.#placedAt);
  };

  readonly #fallDue = (): void => {
    if (this.#count === 0 || this.#due !== this.scheduler.now) return;
    if (this.#nobodyWatches()) this.#execute();
    else this.#handOver();
  };

  #execute(): void {
    const { book, broker } = this;
    const { log } = broker.orders;
    const count = this.#count;
    const ticket = this.#ticket!;
    this.#count = 0;
    log.beforeUse = undefined;
    book.beforeChange();
    const { blocks } = book.journal;
    const first = blocks.reserve(count);
    const page = blocks.pages[blocks.pages.length - 1];
    this.#quote(page.prices, first, count);
    if (ticket.sizedAtFill) this.#size(page.prices, first, count);
    const filled = this.#book(page, first, count);
    book.journal.writeBlock(first, count, filled, log.addBlock(ticket, this.#placedAt, first, count), ticket.roll);
  }

  #quote(prices: Float64Array, first: number, count: number): void {
    const slots = this.#slots;
    const atOpen = this.#atOpen;
    let times: Float64Array | undefined;
    let row = 0;
    for (let i = 0; i < count; i++) {
      const slot = slots[i];
      if (slot.barTimes !== times) {
        times = slot.barTimes;
        row = slot.barRow + (atOpen ? 1 : 0);
      }
      prices[first + i] = (atOpen ? slot.prices.columns.open! : slot.closes)[row];
    }
  }

  #size(prices: Float64Array, first: number, count: number): void {
    const { broker } = this;
    const slots = this.#slots;
    const weights = this.#weights;
    const units = this.#units;
    const atOpen = this.#atOpen;
    let base = +broker.base;
    for (let i = 0; atOpen && broker.settings.fixedBase === undefined && i < count; i++) {
      const slot = slots[i];
      if (slot.units !== 0) base += slot.units * (prices[first + i] - slot.price) * slot.multiplier;
    }
    for (let i = 0; i < count; i++) {
      const slot = slots[i];
      const notional = prices[first + i] * slot.multiplier;
      if (notional > 0 && !atOpen) {
        const target = (weights[i] * base) / notional;
        const change = target - slot.units;
        units[i] = Math.abs(change) <= DUST * Math.abs(target) ? 0 : change;
      } else units[i] = broker.orders.unitsFor(slot, TARGET | WEIGHT, weights[i], base, prices[first + i]);
    }
  }

  /** Returns the number of fills. */
  #book({ slotIds, units, prices, costs }: FillColumns, first: number, count: number): number {
    const { book } = this;
    const { cash } = book.slots.home;
    const slots = this.#slots;
    const sized = this.#units;
    let filled = 0;
    for (let i = 0; i < count; i++) {
      const slot = slots[i];
      const traded = sized[i];
      slotIds[first + i] = slot.id;
      if (traded === 0) continue;
      const price = prices[first + i];
      const cost = Math.abs(traded) * (Math.abs(price * slot.multiplier) * slot.costRate + slot.costPerUnit);
      cash.add(-traded * price * slot.multiplier - cost);
      book.addUnits(slot, traded);
      units[first + i] = traded;
      costs[first + i] = cost;
      filled++;
    }
    return filled;
  }
}
