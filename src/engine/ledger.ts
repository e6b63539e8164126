import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import type { MarketData } from '../market/market-data.js';
import { clock, requirePast } from '../time/clock.js';
import { isDateText, toDay } from '../time/dates.js';
import { instantOrEndOfDay, toInstant, type TimeLike } from '../time/instants.js';
import { isTime } from '../time/rules.js';
import { Zone } from '../time/zone.js';
import { CompensatedSum } from './accounting/account.js';
import type { Book } from './accounting/book.js';
import { FILL, type Row } from './accounting/journal.js';
import { reconcile, type Reconciliation } from './accounting/reconcile.js';
import type { EntryKind, Fill, JournalEntry, OrderRecord } from './accounting/records.js';
import { Replay } from './accounting/replay.js';
import { isInstrument, type Instrument, type InstrumentLike } from './instrument/instrument.js';
import type { OrderLog } from './trading/order-log.js';

export interface LedgerQuery {
  /** Both ends are included. A date is the desk's. */
  readonly from?: TimeLike;
  readonly to?: TimeLike;
  readonly instrument?: InstrumentLike;
}

export interface Holding {
  readonly instrument: Instrument;
  readonly units: number;
  readonly price: number;
  /** What it adds to the strategy's value, in the instrument's currency. Of a future, the gain not yet in cash. */
  readonly value: number;
}

const QUERY_RULES = { from: isTime, to: isTime, instrument: isInstrument };

const nonZero = (sums: ReadonlyMap<string, CompensatedSum>): Record<string, number> =>
  Object.fromEntries([...sums].flatMap(([key, { value }]) => (value === 0 ? [] : [[key, value]])));

/** A strategy's accounts at any time, all read from its journal. Inside a decision they stop at the clock. */
export class Ledger {
  readonly currency: string;
  readonly #book: Book;
  readonly #log: OrderLog;
  readonly #market: MarketData;
  readonly #timezone: string;
  readonly #replay: Replay;

  /** @internal */
  constructor(book: Book, log: OrderLog, market: MarketData, timezone: string) {
    this.currency = book.slots.home.currency;
    this.#book = book;
    this.#log = log;
    this.#market = market;
    this.#timezone = timezone;
    this.#replay = new Replay(book.journal);
  }

  /** `at` in epoch milliseconds, or else the latest time; never past the run's own. */
  instant(at?: TimeLike): number {
    const asked = at === undefined ? clock.now : requirePast(instantOrEndOfDay(at, this.#timezone), 'The ledger');
    return Math.min(asked, this.#book.time.now);
  }

  *#rows({ from, to, instrument }: LedgerQuery): Generator<Row> {
    const { journal } = this.#book;
    let first = 0;
    if (from !== undefined) {
      const start = isDateText(from)
        ? Zone.of(this.#timezone).instant(toDay(from), 0)
        : toInstant(from, this.#timezone);
      first = journal.countUpTo(start - 1);
    }
    const name = typeof instrument === 'string' ? this.instrument(instrument).name : instrument?.name;
    for (const row of journal.read(first, journal.countUpTo(this.instant(to)))) {
      if (name === undefined || row.slot?.instrument.name === name || row.slot?.primary?.instrument.name === name)
        yield row;
    }
  }

  /** The entries one at a time, for journals too long to list. */
  *scan(query: LedgerQuery & { readonly kind?: EntryKind } = {}): Generator<JournalEntry> {
    const { kind } = checkOptions('Ledger', query, { ...QUERY_RULES, kind: is.string });
    for (const row of this.#rows(query)) {
      for (const entry of this.#book.journal.entries(row)) if (kind === undefined || entry.kind === kind) yield entry;
    }
  }

  entries(query?: LedgerQuery & { readonly kind?: EntryKind }): JournalEntry[] {
    return [...this.scan(query)];
  }

  /** The entries that move a cash balance. */
  cashFlows(query?: LedgerQuery & { readonly kind?: EntryKind }): JournalEntry[] {
    return this.entries(query).filter(({ account, amount }) => account === 'cash' && amount !== 0);
  }

  trades(query: LedgerQuery = {}): Fill[] {
    const fills: Fill[] = [];
    for (const row of this.#rows(checkOptions('Ledger', query, QUERY_RULES))) {
      if (row.flags & FILL) fills.push(this.#book.journal.fill(row));
    }
    return fills;
  }

  get tradeCount(): number {
    return this.instant() === this.#book.time.now ? this.#book.journal.fillCount : this.trades().length;
  }

  /** Every order placed by `at`, as it stood then. */
  orders(at?: TimeLike): OrderRecord[] {
    return this.#log.records(this.instant(at));
  }

  /** All that has been ordered or delivered, the opposite versions of strategies included. */
  instruments(): Instrument[] {
    requirePast(this.#book.time.now, 'The instruments of a whole run');
    return this.#book.slots.all.flatMap(({ traded, primary, instrument }) => (traded || primary ? [instrument] : []));
  }

  /** The instrument that an entry names. A strategy held short appears as its opposite version. */
  instrument(name: string): Instrument {
    const known = this.#book.slots.all.map(({ instrument }) => instrument);
    const found = known.find((instrument) => instrument.name === name);
    if (found) return found;
    const hint = suggest(
      name,
      known.map((instrument) => instrument.name),
    );
    throw new TenorlineError('UNKNOWN_NAME', `The ledger has no instrument named "${name}". ${hint}`);
  }

  holdings(at?: TimeLike): Holding[] {
    const time = this.instant(at);
    const { holdings } = this.#replay.moveTo(time);
    const slots = Array.from(holdings.keys()).sort((a, b) => a.id - b.id);
    return slots.map((slot) => {
      const { instrument, prices, multiplier, margined } = slot;
      const { units, basis } = holdings.get(slot)!;
      const price = prices.markAt(time);
      const value = units * price * multiplier - (margined ? basis.value : 0);
      const settled = margined && Math.abs(value) < 1e-12 * Math.abs(basis.value);
      return { instrument, units, price, value: settled ? 0 : value };
    });
  }

  /** Units by instrument name. */
  positions(at?: TimeLike): Record<string, number> {
    return Object.fromEntries(this.holdings(at).map(({ instrument, units }) => [instrument.name, units]));
  }

  /** Balances by currency. */
  cash(at?: TimeLike): Record<string, number> {
    return nonZero(this.#replay.moveTo(this.instant(at)).cash);
  }

  /** Money that is owed to the strategy, or by it, and not yet paid, by currency. */
  receivables(at?: TimeLike): Record<string, number> {
    return nonZero(this.#replay.moveTo(this.instant(at)).receivables);
  }

  /** The money of each kind of entry, in the strategy's currency at the rate of its time. Positive is received. */
  totals(query: LedgerQuery = {}): Partial<Record<EntryKind, number>> {
    const totals = new Map<string, CompensatedSum>();
    const add = (kind: string, amount: number): void => {
      if (!totals.has(kind)) totals.set(kind, new CompensatedSum());
      totals.get(kind)!.add(amount);
    };
    for (const { kind, account, amount, cost, time } of this.#rows(checkOptions('Ledger', query, QUERY_RULES))) {
      if (amount === 0 && cost === 0) continue;
      const rate = this.#market.fx(account.currency, this.currency, time);
      add(kind, amount * rate);
      add('cost', -cost * rate);
    }
    return nonZero(totals);
  }

  /** Adds the whole journal up in exact decimals, and compares it with the balances, holdings and value of the run. */
  reconcile(): Reconciliation {
    requirePast(this.#book.time.now, 'The reconciliation of a whole run');
    return reconcile(this.#book, (currency, time) => this.#market.fx(currency, this.currency, time));
  }
}
