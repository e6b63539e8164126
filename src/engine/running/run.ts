import { TenorlineError } from '../../base/errors.js';
import { lastAtOrBefore } from '../../base/search.js';
import { Calendar, type CalendarLike } from '../../time/calendar.js';
import { clock, withClockAt } from '../../time/clock.js';
import { DAY_MS, isoDate, toDay, type Day } from '../../time/dates.js';
import { isoInstant } from '../../time/instants.js';
import type { Session } from '../../time/session.js';
import { Zone } from '../../time/zone.js';
import { Accruals } from '../accounting/accruals.js';
import { Book, type HoldingWatcher } from '../accounting/book.js';
import type { Events } from '../accounting/events.js';
import type { Fill } from '../accounting/records.js';
import type { Slot } from '../accounting/slot.js';
import type { Valuations } from '../accounting/valuations.js';
import { withEnvironment, type Environment } from '../instrument/environment.js';
import { mechanicsOf, type Instrument } from '../instrument/instrument.js';
import { Phase, Scheduler, Task } from '../scheduler.js';
import { Batcher } from '../trading/batcher.js';
import { Broker } from '../trading/broker.js';
import { Orders } from '../trading/orders.js';
import type { Order } from '../trading/order.js';
import { loopFor } from './decision-loop.js';
import { Holdings } from './holdings.js';
import type { StrategyOptions } from './settings.js';
import { Timeline, type Decide, type Decision, type React, type TimelineHost } from './timeline.js';
import { barPoints, dailyPoints } from './valuation-points.js';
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
  readonly calendar: () => CalendarLike | undefined;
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
export class Run implements TimelineHost, HoldingWatcher {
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
  readonly #holdings: Holdings;
  readonly #afterInitialize: (() => void)[] = [];
  #calendar: Calendar | undefined = undefined;
  #deciding = false;
  #paused = false;
  #stopsAtDayEnds = false;
  #announces = false;
  #hasMargin = false;
  readonly #dayEndRank: number;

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

    this.#dayEndRank = scheduler.reserve(Phase.VALUATION);

    const costs = includeTradingCosts && !env.options.ignoreTradingCosts ? options.costs : FREE;
    const book = (this.book = new Book(env, currency, costs, scheduler, script.events, this));
    const { sizing, executionDelay, slippageBps, volumeCap, roundLots, fillModel, limits } = options;

    const fixedBase = options.setWeightFromInitialCash ? sign * initialCash : undefined;
    // A literal, not a spread, so that every run's settings have one shape and optimised code stays valid.
    const settings = {
      sizing,
      executionDelay,
      slippageBps,
      volumeCap,
      roundLots,
      fillModel,
      limits,
      sign,
      fixedBase,
      timezone,
    };
    const broker = (this.broker = new Broker(book, scheduler, settings));
    this.#accruals = new Accruals(book, env.market, totalReturn && !env.options.excessReturnOnly, borrowingSpread);

    this.#holdings = new Holdings(book, broker.orders, scheduler, options.withholdingTax ?? 0, (payment) =>
      this.#react(this.reactions.payment, { ...payment, amount: sign * payment.amount }),
    );
    this.decision = new CurrentDecision(
      book,
      new MarketView(book, env),
      new Portfolio(book, broker.orders, sign),
      new Orders(book, broker, new Batcher(book, broker, scheduler), () => this.#deciding),
      new Timeline(this),
    );
    scheduler.at(start, Phase.LIFECYCLE, () => book.post('deposit', undefined, book.slots.home, sign * initialCash));
  }

  onTraded(slot: Slot): void {
    this.#holdings.follow(slot);
    this.#hasMargin ||= slot.margined;
    if (slot.instrument.borrowFee > 0) this.#accruals.borrowable.push(slot);
    if (slot.instrument.borrowFee > 0 || slot.margined) this.#stopAtDayEnds();
  }

  onOpened(slot: Slot): void {
    if (slot.margined) this.#holdings.settleDaily(slot);
  }

  /** Fixed by its first use, so that every schedule sees the same. */
  get calendar(): Calendar {
    return (this.#calendar ??= Calendar.of(
      this.#script.calendar() ?? Calendar.anyOpen(this.#instruments().map(({ calendar }) => calendar)),
    ));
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
      this.#setUpValuations();
    });
  }

  whenInitialized(task: () => void): void {
    if (this.initializing) this.#afterInitialize.push(task);
    else task();
  }

  advanceTo(time: number): void {
    this.#onTheClock(() => {
      this.#paused = false;
      this.scheduler.runUntil(Math.min(time, this.end));
      this.book.valueUpTo(this.scheduler.now);
      this.#paused = true;
      if (time >= this.end) this.#finish();
    });
  }

  decide(decide: Decide): void {
    this.#deciding = true;
    const result = decide(this.decision);
    this.#deciding = false;
    this.#requireSynchronous(result);
  }

  decideAlong(times: Float64Array, first: number, rank: number, decide: Decide): void {
    const { scheduler, decision } = this;
    const loop = loopFor(decide, times.length - first);
    const inspect = (result: unknown): void => this.#requireSynchronous(result);
    let row = first;
    const step = (task: Task): void => {
      this.#deciding = true;
      row = loop(decide, decision, inspect, times, row, scheduler, clock);
      this.#deciding = false;
      if (row < times.length) task.time = times[row];
    };
    if (row < times.length) scheduler.add(new Task(times[row], rank, step));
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
    this.broker.onFill = this.#reactToFill.bind(this);
  }

  #reactToFill(firstRow: number, { slot, price, id }: Order, units: number): void {
    const { journal } = this.book;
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
  }

  #setUpValuations(): void {
    const { scheduler, book, calendar, startDay, endDay } = this;
    const { name, options } = this.#script;
    const days = dailyPoints(calendar, this.desk.timezone, startDay, endDay);
    if (days.times.length === 0) {
      throw new TenorlineError(
        'INVALID_DATE',
        `${name} has no ${calendar.name} business day from ${isoDate(startDay)} to ${isoDate(endDay)}.`,
      );
    }
    this.daily = book.valueAt(days);
    if (options.valuationFrequency === 'bar') {
      const prices = this.#instruments().map((instrument) => mechanicsOf(instrument).prices());
      if (prices.length === 0) {
        throw new TenorlineError(
          'INVALID_OPTION',
          `${name}: valuationFrequency "bar" needs an instrument among the options, or a timeline.onBar in initialize.`,
        );
      }
      this.bars = book.valueAt(barPoints(prices, scheduler.now, this.end));
    }
    if (this.#accruals.earnsInterest || this.broker.limits) this.#stopAtDayEnds();
    book.events.onListen = this.#announceValuations.bind(this);
    this.#announceValuations();
  }

  /** The first valuation point that the clock has not left behind. */
  #nextPoint({ points }: Valuations): number {
    return lastAtOrBefore(points.times, this.scheduler.now - (this.#paused ? 0 : 1)) + 1;
  }

  /** The clock stops at the end of a day only if something happens there. */
  #stopAtDayEnds(): void {
    if (this.#stopsAtDayEnds) return;
    this.#stopsAtDayEnds = true;
    const { times, index } = this.daily!.points;
    this.scheduler.along(times, this.#nextPoint(this.daily!), this.#dayEndRank, (row) => {
      if (this.#hasMargin) for (const slot of this.book.held) if (slot.margined) this.book.settle(slot);
      this.#accruals.accrue(index.day(row));
      if (this.broker.limits !== undefined) this.#checkMargin();
    });
  }

  #announceValuations(): void {
    const { book, scheduler } = this;
    if (this.#announces || !book.events.wanted.valuation) return;
    this.#announces = true;
    const valuations = this.bars ?? this.daily!;
    scheduler.along(valuations.points.times, this.#nextPoint(valuations), scheduler.reserve(Phase.VALUATION), () => {
      book.valueUpTo(scheduler.now);
      book.events.emit('valuation', { ...book.journal.stamp(), value: valuations.last });
    });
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
    this.book.events.onListen = undefined;
    this.finished = true;
  }
}
