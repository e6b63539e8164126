import { firstOutside } from '../../series/columns.js';
import type { RowReader } from '../../series/row-reader.js';
import { DUST, type Book } from '../accounting/book.js';
import { slipped, type FillBlock } from '../accounting/fill-blocks.js';
import { FEW } from '../accounting/slot-table.js';
import type { Slot } from '../accounting/slot.js';
import type { Batch } from './batch.js';
import type { Broker } from './broker.js';
import type { Ticket } from './order.js';

/** Prices, sizes and books a batch that has fallen due, a column at a time. The arithmetic is the broker's. */
export class BatchFiller {
  #prices = new Float64Array(0);
  /** The prices of the last wide batch, whose list mostly comes again. */
  #quoted: { slots: readonly Slot[]; atOpen: boolean; heldChanges: number; reader: RowReader } | undefined = undefined;

  constructor(
    private readonly batch: Batch,
    private readonly book: Book,
    private readonly broker: Broker,
  ) {}

  fill(ticket: Ticket, placedAt: number): void {
    const { batch, book, broker } = this;
    const { count, units } = batch;
    if (this.#prices.length < count) this.#prices = new Float64Array(units.length);
    book.beforeChange();
    if (count >= FEW && batch.inStep) this.#quoteRow();
    else this.#quoteEach();
    const base = batch.unsized > 0 ? this.#base() : NaN;
    const weighted = this.#canSizeAsBooked();
    if (batch.unsized > 0 && !weighted) this.#size(base);
    const block = book.journal.blocks.add(batch.keepSlots(), batch.atOpen, broker.slippage);
    const filled = this.#book(block, weighted, base);
    book.journal.writeBlock(filled, broker.orders.log.addBlock(ticket, placedAt, count), ticket.roll);
  }

  #quoteEach(): void {
    const prices = this.#prices;
    const { count, slots, inStep, atOpen } = this.batch;
    for (let i = 0, row = 0; i < count; i++) {
      const slot = slots[i];
      if (i === 0 || !inStep) row = slot.barRow();
      prices[i] = atOpen ? slot.prices.columns.open![row + 1] : slot.closes[row];
    }
  }

  #quoteRow(): void {
    const { batch } = this;
    const slots = batch.keepSlots();
    const { atOpen } = batch;
    const { table } = this.book.slots;
    const { heldChanges } = table;
    if (this.#quoted?.slots !== slots || this.#quoted.atOpen !== atOpen || this.#quoted.heldChanges !== heldChanges) {
      const reader = table.readerOf(slots.map((slot) => (atOpen ? slot.prices.columns.open! : slot.closes)));
      this.#quoted = { slots, atOpen, heldChanges, reader };
    }
    this.#prices.set(this.#quoted.reader.read(slots[0].barRow() + Number(atOpen)));
  }

  /** What weights are a share of: the value, with the batch's own holdings at the prices that they fill at. */
  #base(): number {
    const prices = this.#prices;
    const { count, slots, atOpen } = this.batch;
    let { base } = this.broker;
    for (let i = 0; atOpen && this.broker.settings.fixedBase === undefined && i < count; i++) {
      const slot = slots[i];
      if (slot.units !== 0) base += slot.units * (prices[i] - slot.price()) * slot.multiplier;
    }
    return base;
  }

  /** Whether all are target weights that need no rounding, and that no price can make fail half-way. */
  #canSizeAsBooked(): boolean {
    const { count, atOpen, unsizedTargets } = this.batch;
    if (unsizedTargets !== count || atOpen || this.broker.settings.roundLots) return false;
    return firstOutside(this.#prices, 0, Infinity, count) === count;
  }

  #size(base: number): void {
    const prices = this.#prices;
    const { orders } = this.broker;
    const { count, slots, measures, amounts, units } = this.batch;
    for (let i = 0; i < count; i++) {
      if (units[i] !== units[i]) units[i] = orders.unitsFor(slots[i], measures[i], amounts[i], base, prices[i]);
    }
  }

  /** Trades the batch's units; or, if `weighted`, to its weights of `value`. Returns the number of fills. */
  #book({ page, first, slippage }: FillBlock, weighted: boolean, value: number): number {
    const prices = this.#prices;
    const { book, batch } = this;
    const { count, slots, ids, costRates, costsPerUnit } = batch;
    const { units: held, multipliers } = book.slots.table;
    const amounts = weighted ? batch.amounts : batch.units;
    // Made plain numbers here, or V8 unboxes them on every turn.
    const dust = +DUST;
    const base = +value;
    let filled = 0;
    let opensOrCloses = false;
    for (let i = 0; i < count; i++) {
      const id = ids[i];
      const multiplier = multipliers[id];
      const before = held[id];
      let price = prices[i];
      let traded = amounts[i];
      if (weighted === true) {
        const target = (traded * base) / (price * multiplier);
        traded = Math.abs(target - before) <= dust * Math.abs(target) ? 0 : target - before;
      }
      if (slippage > 0) price = slipped(price, traded, slippage);
      const cost = Math.abs(traded) * (Math.abs(price * multiplier) * costRates[i] + costsPerUnit[i]);
      // The price gives way to the cash that its fill brings.
      prices[i] = -traded * price * multiplier - cost;
      page[first + i] = traded;
      const after = (held[id] = before + traded);
      if (before === 0 || Math.abs(after) <= dust * Math.abs(traded)) opensOrCloses = true;
      if (traded !== 0) filled++;
    }
    book.slots.home.cash.addAll(prices, count);
    for (let i = 0; opensOrCloses && i < count; i++)
      if (page[first + i] !== 0) book.openOrClose(slots[i], page[first + i]);
    return filled;
  }
}
