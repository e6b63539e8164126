import {
  FXCurveMarket,
  is,
  isoDate,
  toDay,
  type CostModel,
  type DateLike,
  type Day,
  type FXDates,
  type InstrumentOptions,
  type MarketSnapshot,
  type Rules,
} from 'tenorline';
import { ModelledInstrument, type CashFlow } from './pricing/modelled.js';

export interface FXForwardOptions extends InstrumentOptions {
  /** The currency that is bought: EUR for EURUSD. */
  readonly under: string;
  /** The currency that is paid, and that of the price. */
  readonly over: string;
  /** When its history starts and a blank strike is set. */
  readonly tradeDate: DateLike;
  /** The delivery date, or a tenor such as '1M' or 'TN'. */
  readonly maturity: DateLike;
  /** In `over` per `under`. Default: the forward rate on the trade date. */
  readonly strike?: number;
  /** If false, only the difference from a fixing is paid. Default: true, unless a currency is a restricted one. */
  readonly deliverable?: boolean;
  /** Of a non-deliverable forward. Default: the date whose spot is the maturity. */
  readonly fixingDate?: DateLike;
  /** Of a non-deliverable forward. Default: USD if that is one side, else `over`. */
  readonly settlementCurrency?: string;
}

/** Per unit of `under`, and in `over` unless the name says otherwise. */
export interface FXForwardMetrics {
  readonly pv: number;
  readonly pvUnder: number;
  /** Undefined after the maturity. */
  readonly forwardRate: number | undefined;
  /** The change in `pv` for a change of 1 in spot. */
  readonly delta: number;
  /** The gain if the zero rates of `over` fall by a basis point. */
  readonly pv01: number;
  /** The same for `under`. */
  readonly underPv01: number;
}

const isTenor = (value: unknown): value is string => typeof value === 'string' && !value.includes('-');

/** One unit buys 1 of `under` for `strike` of `over` at the maturity. */
export class FXForward extends ModelledInstrument<FXForwardOptions, FXForwardMetrics> {
  static override readonly optionRules: Rules = {
    under: is.required(is.currency),
    over: is.required(is.currency),
    tradeDate: is.required(is.date),
    maturity: is.required(is.satisfying('a date or a tenor', (value) => isTenor(value) || is.date.accepts(value))),
    strike: is.number({ above: 0 }),
    deliverable: is.boolean,
    fixingDate: is.date,
    settlementCurrency: is.currency,
  };

  readonly #maturity = toDay(this.maturity);
  readonly #fixingDay = this.deliverable ? Infinity : toDay(this.fixingDate!);
  readonly #fairStrike = this.struck((market) => this.#forward(market));

  protected override validate(): void {
    const { over, under, tradeDate, fixingDate, settlementCurrency } = this.options;
    const { maturity } = this;
    if (this.currency !== over) this.invalid(`it is priced in "over", ${over}, not in ${this.currency}.`);
    if (toDay(maturity) <= toDay(tradeDate)) this.invalid(`"maturity" ${maturity} must be after "tradeDate".`);
    if (this.deliverable && (fixingDate ?? settlementCurrency) !== undefined) {
      this.invalid('"fixingDate" and "settlementCurrency" need deliverable: false.');
    }
    if (fixingDate !== undefined && toDay(fixingDate) > toDay(maturity))
      this.invalid('"fixingDate" is after the maturity.');
    if (![over, under, undefined].includes(settlementCurrency)) this.invalid(`it settles in ${over} or ${under}.`);
  }

  protected override defaultCurrency(): string {
    return this.options.over;
  }

  protected override defaultName(): string {
    const [, ...rest] = super.defaultName().split(' ');
    return [this.options.under + this.options.over, this.maturity, ...rest].join(' ');
  }

  protected override defaultCosts(): CostModel {
    return { bps: 1, rollFactor: 0.1 };
  }

  private get fxDates(): FXDates {
    return new FXCurveMarket({ market: this.env.market }).dates(this.options);
  }

  get tradeDate(): string {
    return isoDate(this.firstDay);
  }

  get maturity(): string {
    const { fxDates } = this;
    const { maturity, tradeDate } = this.options;
    return isTenor(maturity) ? fxDates.forwardDates(tradeDate, maturity).end : isoDate(toDay(maturity));
  }

  get strike(): number {
    return this.options.strike ?? this.#fairStrike();
  }

  get deliverable(): boolean {
    return (
      this.options.deliverable ?? new FXCurveMarket({ market: this.env.market }).isForwardDeliverable(this.options)
    );
  }

  /** Undefined if it is deliverable. */
  get fixingDate(): string | undefined {
    if (this.deliverable) return undefined;
    return isoDate(toDay(this.options.fixingDate ?? this.fxDates.spotDateInverse(this.maturity)));
  }

  get #settlesInUnder(): boolean {
    const { under, over, settlementCurrency = under === 'USD' ? under : over } = this.options;
    return settlementCurrency === under;
  }

  protected override get firstDay(): Day {
    return toDay(this.options.tradeDate);
  }

  protected override get paymentDays(): Day[] {
    return [this.#maturity];
  }

  /** The worth of one `under` at spot. */
  override unitNotional(): number {
    return this.env.market.fx(
      this.options.under,
      this.options.over,
      this.readingTime() < Infinity ? this.readingTime() : undefined,
    );
  }

  /** The rate for delivery at the maturity, or what it was fixed at. */
  #forward(market: MarketSnapshot): number {
    const { under, over } = this.options;
    const fixingDay = this.#fixingDay;
    if (market.day < fixingDay) return market.fx(under, over, this.#maturity);
    // A published fixing is a spot rate, so it stands only for a fixing on the usual date.
    if (this.fxDates.spotDateInverse(isoDate(this.#maturity)) === isoDate(fixingDay)) {
      return this.fxFixing(market, under, over, fixingDay);
    }
    return this.on(fixingDay, (then) => then.fx(under, over, this.#maturity));
  }

  /** Once it is fixed, what is owed in `under` goes on moving with the rate. */
  #payoff(market: MarketSnapshot): number {
    const { under, over } = this.options;
    const forward = this.#forward(market);
    const moves = market.day >= this.#fixingDay && this.#settlesInUnder;
    return (forward - this.strike) * (moves ? market.fx(under, over, this.#maturity) / forward : 1);
  }

  #discount(market: MarketSnapshot): number {
    return market.curve(`${this.currency} FX`).discountFactor(this.#maturity);
  }

  protected override value(market: MarketSnapshot): number {
    return market.day >= this.#maturity ? 0 : this.#payoff(market) * this.#discount(market);
  }

  protected override measure(market: MarketSnapshot): FXForwardMetrics {
    const { under, over } = this.options;
    const forwardRate = market.day > this.#maturity ? undefined : this.#forward(market);
    if (market.day >= this.#maturity) return { pv: 0, pvUnder: 0, forwardRate, delta: 0, pv01: 0, underPv01: 0 };
    const pv = this.value(market);
    const inUnder =
      market.day < this.#fixingDay ? forwardRate! * this.#discount(market) : this.#settlesInUnder ? pv : 0;
    return {
      pv,
      pvUnder: pv / market.fx(under, over, market.day),
      forwardRate,
      delta: inUnder / market.fx(under, over),
      pv01: this.pv01(market, over),
      underPv01: this.pv01(market, under),
    };
  }

  protected override flows(market: MarketSnapshot, first: Day, last: Day): CashFlow[] {
    if (this.#maturity < first || this.#maturity > last) return [];
    const { under, over } = this.options;
    const flow = (currency: string, amount: number): CashFlow => ({
      date: this.maturity,
      kind: 'settlement',
      currency,
      amount,
    });
    if (this.deliverable) return [flow(under, 1), flow(over, -this.strike)];
    const rate = this.#forward(market);
    return [this.#settlesInUnder ? flow(under, 1 - this.strike / rate) : flow(over, rate - this.strike)];
  }
}
