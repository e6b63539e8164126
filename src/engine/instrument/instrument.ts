import { quote, TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is, type Rule, type Rules } from '../../base/options.js';
import { lastAtOrBefore } from '../../base/search.js';
import { isBarField, type BarField } from '../../market/inputs.js';
import type { Series } from '../../series/series.js';
import { Calendar, isCalendar, type CalendarLike } from '../../time/calendar.js';
import { clock, requirePast, withClockAt, withHindsight } from '../../time/clock.js';
import { isDailyDataPoint, type DataPoint } from '../../time/data-point.js';
import { DAY_MS, isoDate, toDay, type DateLike } from '../../time/dates.js';
import { instantOrEndOfDay, isoInstant, type TimeLike } from '../../time/instants.js';
import { ScheduleDates } from '../../time/schedule-dates.js';
import { SchedulePeriodic } from '../../time/schedule-periodic.js';
import type { Schedule } from '../../time/schedule.js';
import { isSession, Session, type SessionLike } from '../../time/session.js';
import { isCostModel, Tariff, type CostModel } from './costs.js';
import { currentEnvironment, Environment } from './environment.js';
import { fingerprint, sameValue } from './identity.js';
import type { LifecycleEvent } from './lifecycle.js';
import { bindParams, declarationsOf } from './params.js';
import { Prices, type PriceSource } from './prices.js';
import { roundToLot, roundToTick } from './rounding.js';

export interface InstrumentOptions {
  /** Default: the one that `init` made. */
  readonly env?: Environment;
  /** The name to register. Default: one made from the class and the options. */
  readonly ticker?: string;
  readonly currency?: string;
  readonly costs?: CostModel;
  /** The days on which it has a price. */
  readonly calendar?: CalendarLike;
  /** Its hours. Default 09:30 to 16:00 New York. */
  readonly session?: SessionLike;
  /** When a daily price is taken. Default 'EOD', the close. */
  readonly dataPoint?: DataPoint;
  /** What `roundLots` rounds units to. */
  readonly lotSize?: number;
  readonly tickSize?: number;
}

/**
 * How a trade is paid for. 'funded': the price changes hands. 'margined': only gains and losses do, daily.
 * 'cash': it is a currency balance. 'none': it cannot be traded.
 */
export type Settlement = 'funded' | 'margined' | 'cash' | 'none';

/** An instrument or its registered name. */
export type InstrumentLike = Instrument | string;

interface Mechanics {
  prices(): Prices;
  lifecycle(): readonly LifecycleEvent[];
  costs(): CostModel;
}

/** What the engine needs of an instrument and a strategy's code must not see, since it holds the future. */
export let mechanicsOf: (instrument: Instrument) => Mechanics;

const DECLARE_IT =
  'A class that declares any option takes only those: declare this one with @param() or in its optionRules.';

const FINITE = is.number();
const TRADING_COST_RULES = { at: is.anything, roll: is.boolean, costs: isCostModel };

const sessions = new WeakMap<Session, WeakMap<Calendar, Session>>();

/** Shared, so that instruments with the same hours also share their time stamps. */
function sessionOn(hours: Session, calendar: Calendar): Session {
  const byCalendar = sessions.get(hours) ?? new WeakMap<Calendar, Session>();
  const { timezone, open, close } = hours;
  if (!byCalendar.has(calendar)) byCalendar.set(calendar, new Session({ calendar, timezone, open, close }));
  sessions.set(hours, byCalendar);
  return byCalendar.get(calendar)!;
}

/**
 * Anything with a price. A subclass says where its prices come from and what happens to its holder.
 * `validate`, `defaultName` and `defaultCurrency` run before the subclass's fields exist: they may read
 * only `options` and `env`.
 */
export abstract class Instrument<Own extends object = object> {
  /** A subclass that lists its own options here, or with `@param`, refuses all others. */
  static readonly optionRules: Rules = {
    env: is.instanceOf(Environment),
    ticker: is.string,
    currency: is.currency,
    costs: isCostModel,
    calendar: isCalendar,
    session: isSession,
    dataPoint: isDailyDataPoint,
    lotSize: is.number({ above: 0 }),
    tickSize: is.number({ above: 0 }),
  };

  readonly options: Readonly<InstrumentOptions & Own>;
  readonly env: Environment;
  readonly currency: string;
  readonly name: string;
  readonly #warnings = new Set<string>();
  #session?: Session;
  #prices?: Prices;
  #lifecycle?: readonly LifecycleEvent[];

  static {
    mechanicsOf = (instrument) => ({
      prices: () => instrument.#loaded(),
      lifecycle: () =>
        (instrument.#lifecycle ??= withHindsight(() => [...instrument.lifecycle()].sort((a, b) => a.time - b.time))),
      costs: () => instrument.costModel(),
    });
  }

  constructor(options: InstrumentOptions & Own) {
    const { params, rules, strict } = declarationsOf(new.target);
    checkOptions(new.target.name, options, rules, { allowOthers: !strict, remedy: DECLARE_IT });
    const filled: Record<string, unknown> = { ...(options as object) };
    // Lists are copied, so that a later change to the caller's array cannot alter a run.
    for (const key in filled) if (Array.isArray(filled[key])) filled[key] = [...(filled[key] as unknown[])];
    for (const name in params) filled[name] ??= params[name].default;
    this.options = Object.freeze(filled) as InstrumentOptions & Own;
    this.env = options.env ?? currentEnvironment();
    this.currency = options.currency ?? this.defaultCurrency();
    bindParams(this);
    this.validate();
    this.name = this.#register();
  }

  #register(): string {
    const { ticker } = this.options;
    const wanted = ticker === undefined ? this.defaultName() : this.nameFromTicker(ticker);
    for (let attempt = 1; ; attempt++) {
      const name = attempt === 1 ? wanted : `${wanted} #${attempt}`;
      const known = this.env.find(name);
      if (known === undefined) this.env.register(name, this);
      if (known === undefined || sameValue(known, this)) return name;
      if (ticker === undefined) continue;
      throw new TenorlineError(
        'NAME_CLASH',
        `"${name}" already names an object with other options. Give this one another "ticker", or another "env".`,
      );
    }
  }

  /** Where the prices come from. Called once, and free to read all of the market. */
  protected abstract prices(): PriceSource;

  /** What happens to a holder, such as coupons and expiry. Called once, and free to read all of the market. */
  protected lifecycle(): Iterable<LifecycleEvent> {
    return [];
  }

  /** Checks that span several options. Throw from it, with `invalid`, and nothing is registered. */
  protected validate(): void {}

  protected invalid(message: string): never {
    throw new TenorlineError('INVALID_OPTION', `${this.constructor.name}: ${message}`);
  }

  protected defaultCurrency(): string {
    return this.invalid('option "currency" is required: a currency code such as "USD".');
  }

  protected defaultName(): string {
    return `${this.currency} ${fingerprint(this.options)} ${this.constructor.name.toUpperCase()}`;
  }

  protected nameFromTicker(ticker: string): string {
    return ticker;
  }

  protected defaultSession(): Session {
    return Session.of('NEW_YORK');
  }

  /** Applies unless the options or the environment set costs. Default 1 bp. */
  protected defaultCosts(): CostModel {
    return { bps: 1 };
  }

  protected costModel(): CostModel {
    return this.options.costs ?? this.env.costsFor(this) ?? this.defaultCosts();
  }

  /** Notes something doubtful, once. Strategies that hold this instrument pass it on. */
  protected warn(message: string): void {
    this.#warnings.add(message);
  }

  get warnings(): readonly string[] {
    return [...this.#warnings];
  }

  get settlement(): Settlement {
    return 'funded';
  }

  /** Money per unit per 1.0 of price. */
  get multiplier(): number {
    return 1;
  }

  /** The name of its family, such as a futures root, under which costs can be set. */
  get group(): string | undefined {
    return undefined;
  }

  get tickSize(): number | undefined {
    return this.options.tickSize;
  }

  /** Undefined if any fraction can be held. */
  get lotSize(): number | undefined {
    return this.options.lotSize;
  }

  /** The yearly fee on the value of a short, as a decimal. */
  get borrowFee(): number {
    return 0;
  }

  /** The last instant at which an order can fill, in epoch milliseconds. */
  get tradableUntil(): number {
    return Infinity;
  }

  get session(): Session {
    if (this.#session) return this.#session;
    const { session, calendar } = this.options;
    const hours = session === undefined ? this.defaultSession() : Session.of(session);
    const days = calendar === undefined ? hours.calendar : Calendar.of(calendar);
    return (this.#session = days === hours.calendar ? hours : sessionOn(hours, days));
  }

  get calendar(): Calendar {
    return this.session.calendar;
  }

  get dataPoint(): DataPoint {
    return this.options.dataPoint ?? 'EOD';
  }

  get availableDataPoints(): readonly DataPoint[] {
    return [this.#loaded().index.intraday ? 'INTRADAY' : this.dataPoint];
  }

  get historyFields(): BarField[] {
    return Object.keys(this.#loaded().columns).filter(isBarField.accepts) as BarField[];
  }

  #loaded(): Prices {
    return (this.#prices ??= withHindsight(() => new Prices(this, this.env.market, this.prices())));
  }

  /** The instant that a read stops at: `at`, where a bare date is its end at the desk, or else the clock. */
  protected readingTime(at?: TimeLike): number {
    if (at !== undefined) return requirePast(instantOrEndOfDay(at, this.env.tradingManager.timezone), this.name);
    const { date } = this.env.options;
    return clock.now < Infinity || date === undefined ? clock.now : this.readingTime(isoDate(toDay(date)));
  }

  /** Prices up to the clock, adjusted for the splits up to then. */
  history(field: BarField = 'close'): Series {
    return this.#loaded().history(checkArgument('history', 'field', field, isBarField), this.readingTime());
  }

  /** The last price as it was traded, restated only for a split or a dividend since. */
  price(at?: TimeLike): number {
    const time = this.readingTime(at);
    const price = this.#loaded().markAt(time);
    if (!Number.isNaN(price)) return price;
    const when = Number.isFinite(time) ? ` at ${isoInstant(time)}` : '';
    throw new TenorlineError('MISSING_PRICE', `${this.name} has no price${when}. Start later, or add earlier data.`);
  }

  /** Whether there is a price dated `date` that is known by now. */
  dataAvailable(date: DateLike): boolean {
    const { index, times } = this.#loaded();
    const row = Math.min(
      lastAtOrBefore(index.stamps, (toDay(date) + 1) * DAY_MS - 1),
      lastAtOrBefore(times, clock.now),
    );
    return row >= 0 && index.day(row) === toDay(date);
  }

  /** The exposure of one unit at `price`, which weights are sized on and basis points are charged on. */
  unitNotional(price: number): number {
    return price * this.multiplier;
  }

  #inCurrency(amount: (price: number) => number, at: TimeLike | undefined, currency: string): number {
    const price = this.price(at);
    return withClockAt(this.readingTime(at), () => amount(price) * this.env.market.fx(this.currency, currency));
  }

  /** What one unit adds to a holder's value. A margined one adds nothing: its gains are in cash. */
  valuationPrice(at?: TimeLike, currency = this.currency): number {
    return this.#inCurrency((price) => (this.settlement === 'margined' ? 0 : price * this.multiplier), at, currency);
  }

  /** The amount that buys one unit when sizing by weight. */
  sizingPrice(at?: TimeLike, currency = this.currency): number {
    return this.#inCurrency((price) => Math.abs(this.unitNotional(price)), at, currency);
  }

  /** What trading `units` at the last price costs, in the instrument's currency. */
  tradingCost(units: number, options: { at?: TimeLike; roll?: boolean; costs?: CostModel } = {}): number {
    checkOptions('tradingCost', options, TRADING_COST_RULES);
    checkArgument('tradingCost', 'units', units, FINITE);
    const { at, roll = false, costs = this.costModel() } = options;
    const tariff = new Tariff(this, costs);
    const cost = (price: number): number => tariff.cost(units, price, Math.abs(this.unitNotional(price)), roll);
    return this.#inCurrency(cost, at, this.currency);
  }

  /** The last price with the cost of trading `units` folded in. */
  tradePrice(units: number, at?: TimeLike): number {
    return this.price(at) + (units === 0 ? 0 : this.tradingCost(units, { at }) / (units * this.multiplier));
  }

  /** `units` rounded towards zero to whole lots. */
  roundedUnits(units: number): number {
    return this.lotSize === undefined ? units : roundToLot(units, this.lotSize);
  }

  /** `price` rounded to the nearest tick. */
  roundedPrice(price: number): number {
    return this.tickSize === undefined ? price : roundToTick(price, this.tickSize);
  }

  /** The dates that have had a price. */
  historySchedule(): Schedule {
    const { index, times } = this.#loaded();
    const dates = Array.from({ length: lastAtOrBefore(times, this.readingTime()) + 1 }, (_, row) => index.day(row));
    return new ScheduleDates({ dates: [...new Set(dates)].map(isoDate), ...this.#deliveredAtClose() });
  }

  /** The days on which a price is expected. */
  calendarSchedule(startDate: DateLike, endDate: DateLike): Schedule {
    return new SchedulePeriodic({ startDate, endDate, frequency: '1BD', ...this.#deliveredAtClose() });
  }

  #deliveredAtClose(): { holidays: Calendar; delivery: { time: string; timezone: string } } {
    return { holidays: this.calendar, delivery: { time: this.session.close, timezone: this.session.timezone } };
  }

  /** The instrument that an option names or holds. */
  protected resolve(instrument: InstrumentLike): Instrument {
    return resolveInstrument(this.env, instrument);
  }

  /** A new one with some options changed. It does not take over the ticker. */
  clone(changes: Partial<InstrumentOptions & Own> = {}): this {
    const type = this.constructor as new (options: object) => this;
    return new type({ ...this.options, env: this.env, ticker: undefined, ...changes });
  }

  toString(): string {
    return this.name;
  }

  toJSON(): string {
    return this.name;
  }
}

export function resolveInstrument(env: Environment, instrument: unknown): Instrument {
  if (instrument instanceof Instrument) return instrument as Instrument;
  if (typeof instrument === 'string') return env.get<Instrument>(instrument, Instrument);
  throw new TenorlineError('INVALID_OPTION', `Expected an instrument or its name, got ${quote(instrument)}.`);
}

export const isInstrument: Rule = is.satisfying(
  'an instrument or its registered name',
  (value) => value instanceof Instrument || is.string.accepts(value),
);
