import type { Book } from '../accounting/book.js';
import { FILL } from '../accounting/journal.js';
import { ORDER_STATUSES, type OrderRecord, type OrderStatus } from '../accounting/records.js';
import { CHUNK, RowStore } from '../accounting/row-store.js';
import type { Slot } from '../accounting/slot.js';
import type { Terms, Ticket } from './order.js';

const [PLACED, UNITS, FILLED, CLOSED] = [0, 1, 2, 3];
const [SLOT, PACKED] = [0, 1];
const STATUS_BITS = 3;
const STATUS_MASK = (1 << STATUS_BITS) - 1;

/** Every order of a run, in columns. An order's id is its row plus one. */
export class OrderLog {
  readonly terms = new Map<number, Terms>();
  readonly reasons = new Map<number, string>();
  readonly #rows = new RowStore(4, 2);
  readonly #tickets: Ticket[] = [];
  #lastTicket: Ticket | undefined = undefined;

  constructor(private readonly book: Book) {}

  get length(): number {
    return this.#rows.length;
  }

  add(slot: Slot, ticket: Ticket, units: number): number {
    if (ticket !== this.#lastTicket) this.#tickets.push((this.#lastTicket = ticket));
    const at = this.#rows.append();
    const { floats, ints } = this.#rows;
    floats[at + PLACED * CHUNK] = this.book.time.now;
    floats[at + UNITS * CHUNK] = units;
    ints[at + SLOT * CHUNK] = slot.id;
    ints[at + PACKED * CHUNK] = (this.#tickets.length - 1) << STATUS_BITS;
    return this.#rows.length;
  }

  /** Notes a fill, or with zero `filled` a change of size. */
  progress(id: number, filled: number, remaining: number): void {
    const total = this.#rows.float(id - 1, FILLED) + filled;
    this.#rows.setFloat(id - 1, FILLED, total);
    this.#rows.setFloat(id - 1, UNITS, total + remaining);
  }

  close(id: number, status: OrderStatus): void {
    const code = status === 'filled' ? 1 : ORDER_STATUSES.indexOf(status);
    this.#rows.setFloat(id - 1, CLOSED, this.book.time.now);
    this.#rows.setInt(id - 1, PACKED, this.#rows.int(id - 1, PACKED) | code);
  }

  /** `sign` -1 shows it as the code of a short strategy sees it. */
  record(id: number, sign = 1): OrderRecord {
    const [rows, row, { journal }] = [this.#rows, id - 1, this.book];
    const ticket = this.#tickets[rows.int(row, PACKED) >> STATUS_BITS];
    const status = ORDER_STATUSES[rows.int(row, PACKED) & STATUS_MASK];
    const units = sign * rows.float(row, UNITS) + 0;
    const terms = this.terms.get(id);
    const optional = {
      limitPrice: terms?.limit,
      stopPrice: terms?.stop,
      trail: terms?.trail,
      tag: ticket.options.tag,
      closedAt: status === 'open' ? undefined : journal.stamp(rows.float(row, CLOSED)).time,
      reason: this.reasons.get(id),
    };
    return {
      id,
      ...journal.stamp(rows.float(row, PLACED)),
      instrument: journal.slots[rows.int(row, SLOT)].instrument.name,
      type: ticket.type,
      units: Number.isNaN(units) ? undefined : units,
      filledUnits: sign * rows.float(row, FILLED) + 0,
      status,
      roll: ticket.roll,
      ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined && value === value)),
    };
  }

  /** The orders placed by `time`. One that was still open then shows nothing that came later. */
  records(time: number): OrderRecord[] {
    const { journal } = this.book;
    const records = Array.from({ length: this.#rows.countUpTo(time) }, (_, row) => this.record(row + 1));
    if (time >= this.book.time.now) return records;
    const filled = new Float64Array(records.length + 1);
    for (let row = journal.countUpTo(time) - 1; row >= 0; row--) {
      const { flags, orderId, units, slot } = journal.row(row);
      if (flags & FILL) filled[orderId] += slot!.primary ? -units : units;
    }
    return records.map((record, row) => {
      if (record.status !== 'open' && this.#rows.float(row, CLOSED) <= time) return record;
      const { closedAt, reason, limitPrice, stopPrice, trail, ...placed } = record;
      const ticket = this.#tickets[this.#rows.int(row, PACKED) >> STATUS_BITS];
      const { limitPrice: limit, stopPrice: stop } = ticket.options;
      const units = ticket.sizedAtFill ? undefined : placed.units;
      return { ...placed, units, limitPrice: limit, stopPrice: stop, status: 'open', filledUnits: filled[record.id] };
    });
  }
}
