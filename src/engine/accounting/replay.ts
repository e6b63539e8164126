import { CompensatedSum } from './account.js';
import { DUST } from './book.js';
import { RECEIVABLE, type Journal } from './journal.js';
import type { Slot } from './slot.js';

export interface ReplayedHolding {
  units: number;
  /** Of a margined holding: what its units were dealt at, plus the margin paid out since. */
  readonly basis: CompensatedSum;
}

/** The book at any time, from the journal alone. Reading in time order costs one pass. */
export class Replay {
  readonly holdings = new Map<Slot, ReplayedHolding>();
  readonly cash = new Map<string, CompensatedSum>();
  readonly receivables = new Map<string, CompensatedSum>();
  #next = 0;

  constructor(private readonly journal: Journal) {}

  moveTo(time: number): this {
    const end = this.journal.countUpTo(time);
    if (end < this.#next) {
      this.#next = 0;
      for (const map of [this.holdings, this.cash, this.receivables]) map.clear();
    }
    const first = this.#next;
    this.#next = end;
    if (first === end) return this;
    for (const { kind, slot, account, units, price, amount, cost, flags } of this.journal.read(first, end)) {
      const balances = flags & RECEIVABLE ? this.receivables : this.cash;
      if (amount !== cost && !balances.has(account.currency)) balances.set(account.currency, new CompensatedSum());
      balances.get(account.currency)?.add(amount - cost);
      if (!slot || slot.bought) continue;
      if (units !== 0 && !this.holdings.has(slot)) this.holdings.set(slot, { units: 0, basis: new CompensatedSum() });
      const holding = this.holdings.get(slot);
      if (!holding) continue;
      holding.units += units;
      if (kind === 'margin') holding.basis.add(amount);
      else if (!Number.isNaN(price)) holding.basis.add(units * price * slot.multiplier);
      if (Math.abs(holding.units) <= DUST * Math.abs(units)) this.holdings.delete(slot);
    }
    return this;
  }
}
