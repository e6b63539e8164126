import { TenorlineError } from '../../base/errors.js';
import { Calendar } from '../../time/calendar.js';
import { withClockAt } from '../../time/clock.js';
import { DAY_MS, isoDate, toDay, type Day } from '../../time/dates.js';
import { isoInstant } from '../../time/instants.js';
import type { Session } from '../../time/session.js';
import { Zone } from '../../time/zone.js';
import { Accruals } from '../accounting/accruals.js';
import { Book } from '../accounting/book.js';
import type { Events } from '../accounting/events.js';
import type { Fill } from '../accounting/records.js';
import type { Slot } from '../accounting/slot.js';
import { withEnvironment, type Environment } from '../instrument/environment.js';
import { mechanicsOf, type Instrument } from '../instrument/instrument.js';
import { Phase, Scheduler } from '../scheduler.js';
import { Broker } from '../trading/broker.js';
import { Orders } from '../trading/orders.js';
import type { Order } from '../trading/order.js';
import { Holdings } from './holdings.js';
import type { StrategyOptions } from './settings.js';
import { Timeline, type Decide, type Decision, type React, type TimelineHost } from './timeline.js';
import { barPoints, dailyPoints, Valuations } from './valuations.js';
import { MarketView, Portfolio } from './views.js';

/** What a run needs of its strategy. */
export interface Script {
  readonly name: string;
  readonly currency: string;
  readonly env: Environment;
  readonly options: StrategyOptions;
  readonly endDate: string;
  readonly events: Events;
  readonly initialize: (timeline: Timeline) => unknown;
  readonly universe: () => readonly Instrument[];
}

class CurrentDecision implements Decision {
  readonly #book: Book;

  constructor(
    book: Book,
    readonly market: MarketView,
    readonly portfolio: Portfolio,
    readonly orders: Orders,
    readonly timeline: Timeline,
  ) {
    this.#book = book;
  }

  get now(): number {
    return this.#book.time.now;
  }

  get time(): string {
    return this.#book.journal.stamp().time;
  }

  get date(): string {
    return this.#book.journal.stamp().date;
  }
}

const FREE = {};

/** One pass of one strategy through time. */
export class Run implements TimelineHost {
  readonly scheduler: Scheduler;
  readonly book: Book;
  readonly broker: Broker;
  readonly decision: Decision;
  readonly desk: Session;
  readonly startDay: Day;
  readonly endDay: Day;
  /** The last instant of the end date. */
  readonly end: number;
  readonly subscribed: Slot[] = [];
  readonly reactions: TimelineHost['reactions'] = { fill: [], payment: [], marginCall: [] };
  /** Set up once `initialize` has returned. */
  daily: Valuations | undefined = undefined;
  bars: Valuations | undefined = undefined;
  initializing = true;
  finished = false;
  readonly #script: Script;
  readonly #sign: number;
  readonly #accruals: Accruals;
  readonly #afterInitialize: (() => void)[] = [];
  #calendar: Calendar | undefined = undefined;
  #deciding = false;

  constructor(script: Script) {
    const { env, options, currency } = script;
    const { initialCash = 1000, includeTradingCosts = true, totalReturn = true, borrowingSpread = 0 } = options;
    const { timezone } = (this.desk = env.tradingManager);
    const sign = (this.#sign = options.direction === 'short' ? -1 : 1);
    this.#script = script;
    this.startDay = toDay(options.startDate);
    this.endDay = toDay(script.endDate);
    this.end = Zone.of(timezone).endOfDay(this.endDay);
    const start = Math.min(Zone.of(timezone).instant(this.startDay, 0), this.desk.openOn(this.startDay));
    const scheduler = (this.scheduler = new Scheduler(start));

    const costs = includeTradingCosts && !env.options.ignoreTradingCosts ? options.costs : FREE;
    const book = (this.book = new Book(env, currency, costs, scheduler, script.events));
    const { sizing, executionDelay, slippageBps, volumeCap, roundLots, fillModel, limits } = options;
    const execution = { sizing, executionDelay, slippageBps, volumeCap, roundLots, fillModel, limits };
    const fixedBase = options.setWeightFromInitialCash ? sign * initialCash : undefined;
    const broker = (this.broker = new Broker(book, scheduler, { ...execution, sign, fixedBase, timezone }));
    this.#accruals = new Accruals(book, env.market, totalReturn && !env.options.excessReturnOnly, borrowingSpread);

    const holdings = new Holdings(book, broker.orders, scheduler, options.withholdingTax ?? 0);
    holdings.onPayment = (payment) =>
      this.#react(this.reactions.payment, { ...payment, amount: sign * payment.amount });
    book.onOpened = (slot) => slot.margined && holdings.settleDaily(slot);
    book.onTraded = (slot) => {
      holdings.follow(slot);
      if (slot.instrument.borrowFee > 0) this.#accruals.borrowable.push(slot);
    };
    this.decision = new CurrentDecision(
      book,
      new MarketView(book, env),
      new Portfolio(book, broker.orders, sign),
      new Orders(book, broker, () => this.#deciding),
      new Timeline(this),
    );
    scheduler.at(start, Phase.LIFECYCLE, () => book.post('deposit', undefined, book.slots.home, sign * initialCash));
  }

  /** Fixed by its first use, so that every schedule sees the same. */
  get calendar(): Calendar {
    const { calendar } = this.#script.options;
    if (calendar !== undefined) return (this.#calendar ??= Calendar.of(calendar));
    return (this.#calendar ??= Calendar.anyOpen(this.#instruments().map((instrument) => instrument.calendar)));
  }

  get firstTradeDay(): Day {
    const { days } = this.calendar;
    const first = days.following(this.startDay);
    return this.#script.options.sizing === 'execution' ? first : days.add(first, 1);
  }

  #instruments(): Instrument[] {
    const all = [...this.#script.universe(), ...this.subscribed.map(({ instrument }) => instrument)];
    return [...new Set(all)].filter(({ settlement }) => settlement !== 'cash');
  }

  #onTheClock(work: () => void): void {
    withEnvironment(this.#script.env, () => withClockAt(this.scheduler.now, work));
  }

  initialize(): void {
    this.#onTheClock(() => {
      this.#requireSynchronous(this.#script.initialize(this.decision.timeline));
      this.initializing = false;
      for (const task of this.#afterInitialize.splice(0)) task();
      this.#scheduleValuations();
    });
  }

  whenInitialized(task: () => void): void {
    if (this.initializing) this.#afterInitialize.push(task);
    else task();
  }

  advanceTo(time: number): void {
    this.#onTheClock(() => {
      this.scheduler.runUntil(Math.min(time, this.end));
      if (time >= this.end) this.#finish();
    });
  }

  decide(decide: Decide): void {
    this.#deciding = true;
    const result = decide(this.decision);
    this.#deciding = false;
    if (typeof result === 'object') this.#requireSynchronous(result);
  }

  #requireSynchronous(result: unknown): void {
    if (!(result instanceof Promise)) return;
    result.catch(() => {});
    throw new TenorlineError(
      'INVALID_STATE',
      `${this.#script.name} has an async decision. The clock does not wait: load data before the run, and decide synchronously.`,
    );
  }

  #react<Event>(reactions: readonly React<Event>[], event: Event): void {
    for (const react of reactions) {
      this.scheduler.at(this.scheduler.now, Phase.DECISIONS, () => this.decide((decision) => react(decision, event)));
    }
  }

  watchFills(): void {
    const { journal } = this.book;
    this.broker.onFill = (firstRow: number, { slot, price, id }: Order, units: number): void => {
      let cost = 0;
      for (let row = firstRow; row < journal.length; row++) cost += journal.row(row).cost;
      const booked = journal.fill(journal.row(firstRow));
      const fill: Fill = {
        ...booked,
        instrument: slot.instrument.name,
        units: this.#sign * units,
        price,
        cost,
        orderId: id,
      };
      this.#react(this.reactions.fill, Object.freeze(fill));
    };
  }

  #scheduleValuations(): void {
    const { scheduler, calendar, startDay, endDay } = this;
    const { name, options } = this.#script;
    const daily = (this.daily = new Valuations(dailyPoints(calendar, this.desk.timezone, startDay, endDay)));
    if (daily.values.length === 0) {
      throw new TenorlineError(
        'INVALID_DATE',
        `${name} has no ${calendar.name} business day from ${isoDate(startDay)} to ${isoDate(endDay)}.`,
      );
    }
    const { times, index } = daily.points;
    scheduler.along(times, 0, scheduler.reserve(Phase.VALUATION), (row) => this.#endDay(daily, index.day(row)));
    if (options.valuationFrequency !== 'bar') return;
    const prices = this.#instruments().map((instrument) => mechanicsOf(instrument).prices());
    if (prices.length === 0) {
      throw new TenorlineError(
        'INVALID_OPTION',
        `${name}: valuationFrequency "bar" needs an instrument among the options, or a timeline.onBar in initialize.`,
      );
    }
    const bars = (this.bars = new Valuations(barPoints(prices, scheduler.now, this.end)));
    scheduler.along(bars.points.times, 0, scheduler.reserve(Phase.VALUATION), () => this.#record(bars));
  }

  #endDay(daily: Valuations, day: Day): void {
    const { book } = this;
    const { held, slots } = book;
    for (let i = 0; i < held.length; i++) {
      book.requireFresh(held[i]);
      if (held[i].margined) book.settle(held[i]);
    }
    for (let i = 1; i < slots.accounts.length; i++) {
      if (slots.accounts[i].cash.value !== 0) book.requireFreshRate(slots.accounts[i]);
    }
    this.#accruals.accrue(day);
    if (this.bars === undefined) this.#record(daily);
    else daily.values[daily.count++] = book.value;
    if (this.broker.limits !== undefined) this.#checkMargin();
  }

  #record(valuations: Valuations): void {
    const { book } = this;
    const value = book.value;
    valuations.values[valuations.count++] = value;
    if (book.events.wanted.valuation) book.events.emit('valuation', { ...book.journal.stamp(), value });
  }

  #checkMargin(): void {
    const { book } = this;
    const required = this.broker.limits!.marginCall();
    if (required === undefined) return;
    const call = { ...book.journal.stamp(), value: book.value, required };
    book.warnings.add(`The value fell below the maintenance margin on ${call.date}.`, 'margin call');
    book.events.emit('marginCall', call);
    if (this.#script.options.limits?.margin?.liquidate) {
      this.decide(({ orders }) => {
        for (const { instrument } of book.held.filter(({ margined }) => margined)) {
          orders.cancelAll(instrument);
          orders.targetUnits(instrument, 0, { tag: 'margin call' });
        }
      });
    }
    this.#react(this.reactions.marginCall, { ...call, value: this.#sign * call.value });
  }

  #finish(): void {
    const { warnings, slots } = this.book;
    for (const { slot, row } of this.broker.orders.all) {
      const lastPrice = slot.prices.times.at(-1) ?? -Infinity;
      if (row < slot.prices.times.length || this.end - lastPrice < 7 * DAY_MS) continue;
      const since = Number.isFinite(lastPrice) ? ` after ${isoInstant(lastPrice)}` : '';
      warnings.add(`An order for ${slot.instrument.name} never filled: there is no price${since}.`);
    }
    const own = new Set(warnings.all);
    for (const { instrument, primary } of slots.all) {
      for (const message of instrument.warnings) {
        if (!own.has(message)) warnings.add(`${(primary?.instrument ?? instrument).name}: ${message}`, message);
      }
    }
    this.scheduler.clear();
    this.finished = true;
  }
}
