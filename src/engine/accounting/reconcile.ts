import type { Decimal } from 'decimal.js';
import { Exact } from '../instrument/rounding.js';
import type { Book } from './book.js';
import { RECEIVABLE } from './journal.js';

export interface ReconciliationLine {
  /** Such as 'USD cash', 'ACME units', 'trade amounts' or 'value'. */
  readonly subject: string;
  /** The exact sum of the journal, as decimal text. */
  readonly journal: string;
  /** What the run arrived at in floating point. */
  readonly run: number;
  readonly difference: number;
  readonly ok: boolean;
}

export interface Reconciliation {
  /** Whether every line agrees to one part in 10^12 of the amounts that went through it. */
  readonly ok: boolean;
  readonly lines: readonly ReconciliationLine[];
}

const TOLERANCE = 1e-12;

/** An exact sum, and the size of what was added to it. */
class Tally {
  sum: Decimal = new Exact(0);
  turnover = 0;

  add(amount: Decimal | number): void {
    this.sum = this.sum.plus(amount);
    this.turnover += Math.abs(Number(amount));
  }

  against(subject: string, run: number): ReconciliationLine {
    const difference = new Exact(run).minus(this.sum).toNumber();
    const ok = Math.abs(difference) <= TOLERANCE * this.turnover;
    return { subject, journal: this.sum.toFixed(), run, difference, ok };
  }
}

/**
 * Adds the journal up in decimals and compares it with the running book. The value is rebuilt from units and
 * dealt prices, so it also proves every margin payment. `rate` is the strategy's currency per unit of another.
 */
export function reconcile(book: Book, rate: (currency: string, time: number) => number): Reconciliation {
  const { journal, slots } = book;
  const tallies = (list: readonly unknown[]): Tally[] => list.map(() => new Tally());
  const [cash, receivables] = [tallies(slots.accounts), tallies(slots.accounts)];
  const [units, marginOwed] = [tallies(slots.all), tallies(slots.all)];
  const mispaid = new Tally();
  for (const row of journal.read(0, journal.length)) {
    const { slot, account } = row;
    const balance = (row.flags & RECEIVABLE ? receivables : cash)[account.id];
    if (row.amount !== 0) balance.add(row.amount);
    if (row.cost !== 0) balance.add(-row.cost);
    if (slot && row.kind === 'margin') marginOwed[slot.id].add(-row.amount);
    if (!slot || row.units === 0) continue;
    if (!slot.bought) units[slot.id].add(row.units);
    if (Number.isNaN(row.price)) continue;
    let owed = new Exact(-row.units).times(row.price).times(slot.multiplier);
    if (slot.margined) {
      marginOwed[slot.id].add(owed);
      continue;
    }
    if (account !== slot.account) {
      owed = owed.times(rate(slot.account.currency, row.time)).dividedBy(rate(account.currency, row.time));
    }
    mispaid.sum = mispaid.sum.plus(owed.minus(row.amount).abs());
    mispaid.turnover += Math.abs(row.amount);
  }

  const value = new Tally();
  const count = (tally: Tally, currency: string, factor = 1): void => {
    if (tally.turnover === 0) return;
    const converted = new Exact(factor).times(rate(currency, book.time.now));
    value.sum = value.sum.plus(tally.sum.times(converted));
    value.turnover += tally.turnover * converted.abs().toNumber();
  };
  const lines: ReconciliationLine[] = [];
  for (const { id, currency, cash: running, receivable } of slots.accounts) {
    lines.push(cash[id].against(`${currency} cash`, running.value));
    if (receivables[id].turnover > 0) lines.push(receivables[id].against(`${currency} receivable`, receivable.value));
    count(cash[id], currency);
    count(receivables[id], currency);
  }
  for (const slot of slots.all.filter(({ id }) => units[id].turnover > 0)) {
    lines.push(units[slot.id].against(`${slot.instrument.name} units`, slot.units + 0));
    count(marginOwed[slot.id], slot.account.currency);
    if (slot.units !== 0) count(units[slot.id], slot.account.currency, slot.price() * slot.multiplier);
  }
  lines.push(mispaid.against('trade amounts', 0), value.against('value', book.value));
  return { ok: lines.every(({ ok }) => ok), lines };
}
