import { TenorlineError } from '../base/errors.js';
import { checkOptions, is, isPlainObject, type Rules } from '../base/options.js';
import type { BarField } from '../market/inputs.js';
import type { Series } from '../series/series.js';
import { Calendar, type CalendarLike } from '../time/calendar.js';
import { clock, withHindsight } from '../time/clock.js';
import { isoDate, toDay } from '../time/dates.js';
import { instantOrEndOfDay, isoInstant, type TimeLike } from '../time/instants.js';
import { isTime } from '../time/rules.js';
import { Session } from '../time/session.js';
import { Events, type EventName, type Listener } from './accounting/events.js';
import type { OrderRecord } from './accounting/records.js';
import type { CostedTrade, CostModel } from './instrument/costs.js';
import { fingerprint } from './instrument/identity.js';
import { Instrument } from './instrument/instrument.js';
import { bindParams } from './instrument/params.js';
import type { PriceSource } from './instrument/prices.js';
import { Ledger } from './ledger.js';
import { PortfolioTable } from './portfolio-table.js';
import { Run } from './running/run.js';
import { STRATEGY_RULES, type Direction, type StrategyOptions } from './running/settings.js';
import type { Timeline } from './running/timeline.js';
import type { Valuations } from './accounting/valuations.js';
import type { MarketView, Portfolio } from './running/views.js';

/** A strategy that is stepped through time by hand. */
export interface Simulation {
  /** An ISO instant in UTC. */
  readonly time: string;
  readonly market: MarketView;
  readonly portfolio: Portfolio;
  readonly ledger: Ledger;
  readonly openOrders: readonly OrderRecord[];
  /** Runs all that is due up to `time`, included. A date means its end. */
  advanceTo(time: TimeLike): void;
}

export interface PortfolioQuery {
  /** Default: the latest time. A date means its end. */
  readonly at?: TimeLike;
  /** Looks through child strategies to what they hold. Default false. */
  readonly flatten?: boolean;
}

/** The strategies that are running, outermost first. */
const running: Strategy[] = [];

/** Leaves unbuilt the strategies whose run was cut off without unwinding, as by a time limit. */
export let abandonRuns: () => void;

/** Decides what to trade as a simulated clock moves. It is an instrument too, priced at its value. */
export abstract class Strategy<Own extends object = object> extends Instrument<StrategyOptions & Own> {
  static override readonly optionRules: Rules = STRATEGY_RULES;

  readonly #events = new Events();
  #run?: Run;
  #ledger?: Ledger;
  #opposite?: this;

  static {
    abandonRuns = () => {
      for (const strategy of running.splice(0)) strategy.#run = strategy.#ledger = undefined;
    };
  }

  /** Says when the strategy decides. Set up any state here too, since a build that fails starts afresh. */
  protected abstract initialize(timeline: Timeline): void;

  /** The instruments whose calendars and bars are the strategy's. Default: those among its own options. */
  protected universe(): readonly Instrument[] {
    const found = (value: unknown, depth: number): Instrument[] => {
      const object = typeof value === 'string' ? this.env.find(value) : value;
      if (object instanceof Instrument) return object === this ? [] : [object as Instrument];
      const items = value instanceof Map ? [...value].flat() : isPlainObject(value) ? Object.values(value) : value;
      return depth > 0 && Array.isArray(items) ? items.flatMap((item) => found(item, depth - 1)) : [];
    };
    const own = Object.entries(this.options).filter(
      ([key]) => !(key in STRATEGY_RULES || key in Instrument.optionRules),
    );
    return own.flatMap(([, value]) => found(value, 2));
  }

  /** Applies unless the options give a calendar. Default: open when any of the universe is. */
  protected defaultCalendar(): Calendar | undefined {
    return undefined;
  }

  protected override validate(): void {
    const { startDate, endDate } = this.options;
    const { date } = this.env.options;
    if (typeof this.initialize !== 'function') this.invalid('a strategy needs an initialize(timeline) method.');
    if (endDate === undefined) return;
    const [start, end] = [toDay(startDate), toDay(endDate)];
    if (end < start) this.invalid(`"endDate" ${isoDate(end)} is before "startDate" ${isoDate(start)}.`);
    if (date !== undefined && end > toDay(date)) {
      this.invalid(`"endDate" ${isoDate(end)} is after the environment's date, ${this.env.date}.`);
    }
  }

  protected override defaultName(): string {
    const kind = this.constructor.name.replace(/Strategy$/, '').replace(/([a-z])(?=[A-Z])/g, '$1 ');
    return `${this.currency} ${fingerprint(this.options)} ${kind} STRATEGY`.replace('  ', ' ').toUpperCase();
  }

  protected override nameFromTicker(ticker: string): string {
    return `${ticker.toUpperCase().replace(/ STRATEGY$/, '')} STRATEGY`;
  }

  get startDate(): string {
    return isoDate(toDay(this.options.startDate));
  }

  get endDate(): string {
    return isoDate(this.#run?.endDay ?? toDay(this.options.endDate ?? this.env.date));
  }

  get direction(): Direction {
    return this.options.direction ?? 'long';
  }

  get initialCash(): number {
    return this.options.initialCash ?? 1000;
  }

  /** The days on which it is valued. Unless it is an option, finding it builds the strategy. */
  override get calendar(): Calendar {
    const { calendar } = this.options;
    if (calendar !== undefined) return Calendar.of(calendar);
    return (this.#run && !running.includes(this) ? this.#run : this.#result()).calendar;
  }

  protected override defaultSession(): Session {
    const { timezone } = this.env.tradingManager;
    return new Session({ calendar: this.calendar, timezone, open: '00:00', close: '23:59:59.999' });
  }

  get built(): boolean {
    return this.#run?.finished ?? false;
  }

  /** Runs the backtest, once. If it throws, the strategy is left unbuilt. */
  build(): this {
    if (!this.built) this.#drive(Infinity);
    return this;
  }

  /** Begins the backtest without running it. `build` and `history` take it on to the end. */
  start(): Simulation {
    if (this.#run) throw new TenorlineError('INVALID_STATE', `${this.name} has already started. Start a clone of it.`);
    const run = this.#drive(undefined);
    const { decision, broker, scheduler, desk } = run;
    return {
      market: decision.market,
      portfolio: decision.portfolio,
      ledger: this.#ledger!,
      get time() {
        return decision.time;
      },
      get openOrders() {
        return broker.orders.all.map((order) => broker.orders.log.describe(order));
      },
      advanceTo: (time) => {
        const instant = instantOrEndOfDay(time, desk.timezone);
        if (run !== this.#run) throw new TenorlineError('INVALID_STATE', `This run of ${this.name} has failed.`);
        if (instant < scheduler.now) {
          throw new TenorlineError(
            'INVALID_DATE',
            `The clock is at ${decision.time}; it cannot go back to ${isoInstant(instant)}.`,
          );
        }
        if (!run.finished) this.#drive(instant);
      },
    };
  }

  #drive(until: number | undefined): Run {
    if (running.includes(this)) throw this.#circle();
    running.push(this);
    try {
      const run = this.#run ?? this.#begin();
      if (until !== undefined) run.advanceTo(until);
      return run;
    } catch (error) {
      this.#run = this.#ledger = undefined;
      throw error;
    } finally {
      running.pop();
    }
  }

  #circle(): TenorlineError {
    const chain = [...running.slice(running.indexOf(this)), this].map(({ name }) => name).join(' → ');
    return new TenorlineError('CIRCULAR_HOLDING', `A strategy cannot hold itself, or need its own result: ${chain}.`);
  }

  #begin(): Run {
    const { name, currency, env, options, endDate } = this;
    if (toDay(endDate) < toDay(options.startDate)) {
      this.invalid(`"startDate" ${this.startDate} is after the environment's date, ${endDate}.`);
    }
    bindParams(this);
    const initialize = (timeline: Timeline): unknown => this.initialize(timeline);
    const universe = (): readonly Instrument[] => this.universe();
    const calendar = (): CalendarLike | undefined => options.calendar ?? this.defaultCalendar();
    const run = (this.#run = new Run({
      name,
      currency,
      env,
      options,
      endDate,
      events: this.#events,
      initialize,
      universe,
      calendar,
    }));
    this.#ledger = new Ledger(run.book, run.broker.orders.log, env.market, run.desk.timezone);
    run.initialize();
    return run;
  }

  /** The finished run; or, for the strategy's own code and listeners, the run so far. */
  #result(): Run {
    if (running.at(-1) !== this) this.build();
    return this.#run!;
  }

  #values(valuations: Valuations | undefined): Series {
    this.#run!.book.beforeChange();
    if (valuations) return valuations.history(this.name, clock.now);
    throw new TenorlineError('INVALID_STATE', `${this.name} has no history yet in initialize. Read it in a decision.`);
  }

  /** The value on each valuation day, or at each bar. Builds the strategy if need be. */
  override history(field: BarField = 'close'): Series {
    if (field !== 'close')
      throw new TenorlineError('MISSING_DATA', `${this.name} is a strategy: it has no "${field}".`);
    const run = this.#result();
    return this.#values(run.bars ?? run.daily);
  }

  /** The value on each valuation day, whatever the `valuationFrequency`. */
  dailyHistory(): Series {
    return this.#values(this.#result().daily);
  }

  protected override prices(): PriceSource {
    const { bars, daily } = this.build().#run!;
    const valuations = bars ?? daily!;
    return { series: valuations.history(this.name, Infinity), knownAt: valuations.points.times };
  }

  /** Trading n units costs what trading n times the holdings would. */
  protected override costModel(): CostModel {
    const { costs } = this.options;
    return ({ units }: CostedTrade) =>
      this.ledger.holdings().reduce((sum, { instrument, units: held }) => {
        const cost = instrument.tradingCost(units * held, { costs });
        return sum + cost * this.env.market.fx(instrument.currency, this.currency);
      }, 0);
  }

  /** The same strategy in the other direction. A parent that is short of this one holds that one. */
  opposite(): this {
    if (this.#opposite) return this.#opposite;
    const direction = this.direction === 'long' ? 'short' : 'long';
    const ticker = `${this.name.replace(/ STRATEGY/, '')} ${direction}`;
    const changes: Partial<StrategyOptions> = { direction, ticker, env: this.env.scope() };
    const opposite = withHindsight(() => this.clone(changes as Parameters<this['clone']>[0]));
    if (opposite.direction !== direction) {
      this.invalid(
        'it cannot be shorted, since its constructor does not pass "direction" on. Pass all options to super.',
      );
    }
    opposite.#opposite = this;
    return (this.#opposite = opposite);
  }

  get ledger(): Ledger {
    this.#result();
    return this.#ledger!;
  }

  /** What the run found doubtful, its children's findings included. Builds the strategy if need be. */
  override get warnings(): readonly string[] {
    const { warnings } = this.#result().book;
    return [...super.warnings, ...warnings.all];
  }

  portfolioTable(query: PortfolioQuery = {}): PortfolioTable {
    const { at, flatten = false } = checkOptions('portfolioTable', query, { at: isTime, flatten: is.boolean });
    const ledgerOf = (one: Instrument): Ledger | undefined => (one instanceof Strategy ? one.ledger : undefined);
    return new PortfolioTable(this, ledgerOf, this.env.market, this.ledger.instant(at), flatten);
  }

  /** Units by instrument name. */
  positions(query: PortfolioQuery = {}): Record<string, number> {
    const rows = this.portfolioTable(query).rows.filter(({ level }) => level === 1);
    const held = rows.filter(({ type, units }) => (type === 'position' || type === 'strategy') && units !== 0);
    return Object.fromEntries(held.map(({ name, units }) => [name, units]));
  }

  on<Name extends EventName>(event: Name, listener: Listener<Name>): this {
    return this.#listen('on', event, listener);
  }

  once<Name extends EventName>(event: Name, listener: Listener<Name>): this {
    return this.#listen('once', event, listener);
  }

  off<Name extends EventName>(event: Name, listener: Listener<Name>): this {
    this.#events.remove(event, listener);
    return this;
  }

  #listen<Name extends EventName>(method: 'on' | 'once', event: Name, listener: Listener<Name>): this {
    if (this.built) {
      throw new TenorlineError(
        'INVALID_STATE',
        `${this.name} is already built, so a listener would hear nothing. Listen first, or read its ledger.`,
      );
    }
    this.#events.add(method, event, listener);
    return this;
  }
}
