import { quote, TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is, isList, isPlainObject } from '../../base/options.js';
import { firstOutside } from '../../series/columns.js';
import { isoInstant } from '../../time/instants.js';
import type { Book } from '../accounting/book.js';
import type { OrderRecord } from '../accounting/records.js';
import type { Slot } from '../accounting/slot.js';
import type { InstrumentLike } from '../instrument/instrument.js';
import type { Batcher } from './batcher.js';
import type { Broker } from './broker.js';
import { ratchet } from './matching.js';
import { AMEND_RULES, type OrderChanges, type OrderOptions } from './options.js';
import { TARGET, Ticket, VALUE, WEIGHT, type Order } from './order.js';

/** Weights by instrument: an object by name, a Map, or two lists side by side. */
export type Weights =
  | Readonly<Record<string, number>>
  | ReadonlyMap<InstrumentLike, number>
  | { readonly instruments: readonly InstrumentLike[]; readonly weights: ArrayLike<number> };

type Lists = Extract<Weights, { readonly weights: ArrayLike<number> }>;

function listsOf(given: Weights): Lists {
  const { instruments, weights } = (given ?? {}) as Partial<Lists>;
  if (Array.isArray(instruments)) {
    if (isList(weights) && weights.length === instruments.length) return given as Lists;
  } else if (given instanceof Map) {
    return { instruments: [...given.keys()] as InstrumentLike[], weights: [...given.values()] as number[] };
  } else if (isPlainObject(given))
    return { instruments: Object.keys(given), weights: Object.values(given) as number[] };
  throw new TenorlineError(
    'INVALID_ORDER',
    'targetWeights takes weights by name, a Map, or { instruments, weights } of equal length.',
  );
}

/**
 * Places orders from a decision. Each method returns the order's id, or undefined if there is nothing to trade.
 * With no options an order fills at the instrument's next price: its next open, or else its next close.
 */
export class Orders {
  readonly #book: Book;
  readonly #broker: Broker;
  readonly #sign: number;
  readonly #marketTicket: Ticket;
  readonly #isDeciding: () => boolean;
  readonly #batcher: Batcher;
  #lastTicket: Ticket;
  /** Those of the last `targetWeights`: a strategy mostly lists the same again. A frozen list needs no second look. */
  #listed: readonly InstrumentLike[] = [];
  #listedSlots: readonly Slot[] = [];
  #pass = 0;

  /** @internal */
  constructor(book: Book, broker: Broker, batcher: Batcher, isDeciding: () => boolean) {
    this.#batcher = batcher;
    this.#book = book;
    this.#broker = broker;
    this.#sign = broker.settings.sign;
    this.#marketTicket = this.#lastTicket = new Ticket({}, broker.settings, book.slots);
    this.#isDeciding = isDeciding;
  }

  /** Buys `units`, or sells if they are negative. */
  trade(instrument: InstrumentLike, units: number, options?: OrderOptions): number | undefined {
    return this.#one(instrument, 0, units, options);
  }

  /** Trades to a holding of `units`, counting open market and close orders. */
  targetUnits(instrument: InstrumentLike, units: number, options?: OrderOptions): number | undefined {
    return this.#one(instrument, TARGET, units, options);
  }

  /** Trades to an exposure of `weight` times the strategy's value. */
  targetWeight(instrument: InstrumentLike, weight: number, options?: OrderOptions): number | undefined {
    return this.#one(instrument, TARGET | WEIGHT, weight, options);
  }

  /** Adds an exposure of `weight` times the strategy's value. */
  tradeWeight(instrument: InstrumentLike, weight: number, options?: OrderOptions): number | undefined {
    return this.#one(instrument, WEIGHT, weight, options);
  }

  /** Adds an exposure of `amount`, in the instrument's currency. */
  tradeValue(instrument: InstrumentLike, amount: number, options?: OrderOptions): number | undefined {
    return this.#one(instrument, VALUE, amount, options);
  }

  /** Moves the whole portfolio: what is held and not listed is closed. */
  targetWeights(weights: Weights, options?: OrderOptions): void {
    const ticket = this.#ticket(options);
    const { instruments, weights: given } = listsOf(weights);
    const listed = this.#isListed(instruments) ? this.#listedSlots : this.#list(instruments);
    const values =
      given instanceof Float64Array ? given : Float64Array.from(given, (one) => (typeof one === 'number' ? one : NaN));
    const bad = firstOutside(values, -Infinity, Infinity);
    if (bad < values.length) throw this.#notFinite(listed[bad], given[bad]);
    if (this.#batcher.addWeights(listed, values, ticket)) return;

    const { all } = this.#book.slots;
    const pass = ++this.#pass;
    const base = ticket.sizedAtFill ? NaN : this.#broker.base;
    // All are sized before any is placed, so that an error leaves no half of a rebalance behind.
    const sized: { slot: Slot; weight: number; units: number }[] = [];
    const size = (slot: Slot, weight: number): void => {
      const units = this.#unitsToOrder(slot, ticket, TARGET | WEIGHT, weight, base);
      if (units !== 0) sized.push({ slot, weight, units });
    };
    for (const slot of listed) slot.visit = pass;
    for (const slot of all) {
      if (slot.visit !== pass && slot.bought === undefined && slot.primary === undefined) size(slot, 0);
    }
    for (let i = 0; i < listed.length; i++) size(listed[i], values[i]);
    const broker = this.#broker;
    broker.sendTogether(
      sized.map(({ slot, weight, units }) => broker.place(slot, ticket, TARGET | WEIGHT, weight, units)),
    );
  }

  #isListed(instruments: readonly InstrumentLike[]): boolean {
    const listed = this.#listed;
    if (listed === instruments) return true;
    if (listed.length !== instruments.length) return false;
    for (let i = 0; i < listed.length; i++) if (listed[i] !== instruments[i]) return false;
    return true;
  }

  #list(instruments: readonly InstrumentLike[]): readonly Slot[] {
    const pass = ++this.#pass;
    const slots = instruments.map((instrument) => {
      const slot = this.#book.slots.of(instrument);
      if (slot.visit === pass)
        throw new TenorlineError('INVALID_ORDER', `targetWeights lists ${slot.instrument.name} twice.`);
      slot.visit = pass;
      return slot;
    });
    this.#listed = Object.isFrozen(instruments) ? instruments : [...instruments];
    return (this.#listedSlots = slots);
  }

  /** Buys `amount` of one currency with another, at the next FX rate. A negative amount sells it. */
  exchange(amount: number, currencies: { buy: string; sell: string }, options?: OrderOptions): number | undefined {
    const currency = is.required(is.currency);
    const { buy, sell } = checkOptions('exchange', currencies, { buy: currency, sell: currency });
    if (buy === sell) throw new TenorlineError('INVALID_ORDER', `exchange needs two currencies, got ${buy} twice.`);
    return this.#send(this.#book.slots.spot(buy, sell), this.#ticket(options), 0, amount);
  }

  /** Returns false if the order is no longer open. */
  cancel(id: number): boolean {
    const order = this.#find(id);
    if (order) this.#broker.orders.close(order, 'cancelled', 'the strategy cancelled it');
    return order !== undefined;
  }

  /** Cancels the open orders of one instrument, or all of them. */
  cancelAll(instrument?: InstrumentLike): void {
    this.#requireDecision();
    for (const order of this.#open(instrument))
      this.#broker.orders.close(order, 'cancelled', 'the strategy cancelled it');
  }

  /** Changes an open order. Returns false if it is no longer open. */
  amend(id: number, changes: OrderChanges): boolean {
    const { units, limitPrice, stopPrice, trail, validUntil } = checkOptions('amend', changes, {
      ...AMEND_RULES,
      units: is.number(),
    });
    const order = this.#find(id);
    if (!order) return false;
    const { type } = order.ticket;
    const refuse = (why: string): never => {
      throw new TenorlineError('INVALID_ORDER', `Order ${id}, a ${type} order, ${why}. Cancel it and place another.`);
    };
    if (limitPrice !== undefined && type !== 'limit' && type !== 'stopLimit') refuse('has no limitPrice');
    if (stopPrice !== undefined && type !== 'stop' && type !== 'stopLimit') refuse('has no stopPrice');
    if (trail !== undefined && type !== 'trailingStop') refuse('has no trail');
    if (validUntil !== undefined && !order.terms) refuse('was placed with no validUntil');
    this.#broker.orders.log.revise(order);
    if (units !== undefined) {
      const rounded = this.#broker.orders.rounded(order.slot, this.#sign * units);
      if (rounded === 0 || rounded * order.units < 0) refuse('cannot change its side or go to no units');
      order.units = rounded;
      this.#broker.orders.log.progress(order, 0);
    }
    if (validUntil !== undefined) this.#broker.expireAfter(order, validUntil);
    if ((limitPrice ?? stopPrice ?? trail) === undefined) return true;
    const terms = order.terms!;
    const { best } = terms;
    Object.assign(terms, {
      limit: limitPrice ?? terms.limit,
      stop: stopPrice ?? terms.stop,
      trail: trail ?? terms.trail,
    });
    if (trail !== undefined) {
      terms.best = NaN;
      ratchet(order, this.#sign * Math.sign(order.units), best);
    }
    // The bar's high and low may have come before the new prices.
    order.sawOpen = false;
    return true;
  }

  /** The open orders of one instrument, or all of them. */
  open(instrument?: InstrumentLike): OrderRecord[] {
    return this.#open(instrument).map((order) => this.#broker.orders.log.describe(order, this.#sign));
  }

  get(id: number): OrderRecord {
    const { log } = this.#broker.orders;
    return log.record(checkArgument('orders', 'the id', id, is.integer({ min: 1, max: log.lastId })), this.#sign);
  }

  #open(instrument: InstrumentLike | undefined): Order[] {
    const { orders } = this.#broker;
    return instrument === undefined ? orders.all : [...orders.of(this.#book.slots.of(instrument))];
  }

  #find(id: number): Order | undefined {
    this.#requireDecision();
    return this.get(id).status === 'open' ? this.#broker.orders.all.find((order) => order.id === id) : undefined;
  }

  #requireDecision(): void {
    if (this.#isDeciding() && !this.#book.events.emitting) return;
    throw new TenorlineError(
      'INVALID_STATE',
      'Orders can be placed or changed only inside a decision. To act on a fill, use timeline.onFill, not a listener.',
    );
  }

  #ticket(options: OrderOptions | undefined): Ticket {
    this.#requireDecision();
    if (options === undefined) return this.#marketTicket;
    if (!this.#lastTicket.matches(options))
      this.#lastTicket = new Ticket(options, this.#broker.settings, this.#book.slots);
    return this.#lastTicket;
  }

  #one(
    instrument: InstrumentLike,
    measure: number,
    amount: number,
    options: OrderOptions | undefined,
  ): number | undefined {
    return this.#send(this.#book.slots.of(instrument), this.#ticket(options), measure, amount);
  }

  #send(slot: Slot, ticket: Ticket, askedIn: number, given: number): number | undefined {
    if (!Number.isFinite(given)) throw this.#notFinite(slot, given);
    // A sum of money is a number of units when it is the currency itself that is traded.
    const measure = slot.bought === undefined ? askedIn : askedIn & ~VALUE;
    // A weight takes its sign from the value.
    const amount = measure & WEIGHT ? given : this.#sign * given;
    const base = measure & WEIGHT && !ticket.sizedAtFill ? this.#broker.base : NaN;
    const units = this.#unitsToOrder(slot, ticket, measure, amount, base);
    if (units === 0) return undefined;
    if (this.#batcher.add(slot, ticket, measure, amount, units)) return this.#batcher.lastId;
    const order = this.#broker.place(slot, ticket, measure, amount, units);
    this.#broker.send(order);
    return order.id;
  }

  #notFinite(slot: Slot, amount: unknown): TenorlineError {
    return new TenorlineError(
      'INVALID_ORDER',
      `The order for ${slot.instrument.name} at ${isoInstant(this.#book.time.now)} has a size of ${quote(amount)}. ` +
        'It must be a finite number: check the signal for missing values.',
    );
  }

  /** Makes way for an order, and sizes it: zero if there is nothing to trade, NaN if it is sized at its fill. */
  #unitsToOrder(slot: Slot, ticket: Ticket, measure: number, amount: number, base: number): number {
    const { orders } = this.#broker;
    if (slot.bought === slot.account) return 0;
    const followsUnsized = (measure & TARGET) !== 0 && orders.supersedeTargets(slot, ticket, measure);
    if (amount === 0 && !followsUnsized && (!(measure & TARGET) || orders.expectedUnits(slot) === 0)) return 0;
    if (!slot.traded) this.#book.beginTrading(slot);
    const sizedLater = (ticket.sizedAtFill || this.#book.time.now >= slot.tradableUntil) && measure & (WEIGHT | VALUE);
    const units = sizedLater ? NaN : orders.unitsFor(slot, measure, amount, base, NaN);
    if (units !== 0 && (!ticket.plain || ticket.payIn)) this.#check(slot, ticket, this.#sign * units);
    return units;
  }

  #check({ instrument, margined, bought }: Slot, ticket: Ticket, units: number): void {
    const { takeProfit = NaN, stopLoss = NaN } = ticket.options;
    let fault: string | undefined;
    if (ticket.payIn && (margined || bought)) fault = 'cannot take "payIn": it is settled in its own currency';
    if (units * (takeProfit - stopLoss) <= 0) fault = 'has its takeProfit and its stopLoss the wrong way round';
    if (fault) throw new TenorlineError('INVALID_ORDER', `The order for ${instrument.name} ${fault}.`);
  }
}
