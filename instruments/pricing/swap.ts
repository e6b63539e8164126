import {
  Calendar,
  is,
  isoDate,
  SwapLeg,
  type CostModel,
  type CouponPeriod,
  type Day,
  type InstrumentOptions,
  type MarketSnapshot,
  type Rules,
  type Session,
  type SwapLegOptions,
} from 'tenorline';
import { BASIS_POINT, ModelledInstrument, type CashFlow } from './modelled.js';
import {
  ascending,
  couponDates,
  isRate,
  sessionOn,
  SWAP_DATE_RULES,
  swapCosts,
  swapDates,
  type SwapDateOptions,
} from './terms.js';

export interface SwapOptions extends InstrumentOptions, SwapDateOptions {
  readonly currency: string;
  /** As a decimal. Default: the par rate on the trade date. */
  readonly fixedRate?: number;
  /** Added to the floating rate. */
  readonly spread?: number;
  /** The name of the floating leg's fixings. Default: the currency's index. */
  readonly fixesIndex?: string;
}

/** Per unit of notional, for the receiver of the fixed rate. */
export interface SwapMetrics {
  readonly pv: number;
  readonly fixedLegPv: number;
  readonly floatLegPv: number;
  /** Undefined once nothing is left to pay. */
  readonly parRate: number | undefined;
  /** The value of a basis point on the fixed rate. */
  readonly pvbp: number;
  /** The gain if all zero rates fall by a basis point. */
  readonly pv01: number;
}

type LegTerms = Pick<SwapLegOptions, 'frequency' | 'dayCount' | 'payDelay' | 'index'>;

/** What tells one kind of swap from another. */
export interface SwapTerms {
  readonly calendar: string;
  readonly spotLag: number;
  readonly fixed: LegTerms;
  readonly floating: LegTerms;
  /** The name of the curve that projects the floating leg. */
  readonly projection: string;
}

interface Legs {
  readonly trade: Day;
  readonly fixed: SwapLeg;
  readonly floating: SwapLeg;
  readonly projection: string;
  readonly lastPayment: Day;
}

/** One unit receives a fixed rate and pays a floating one on a notional of 1. Sell it to pay fixed. */
export abstract class Swap<Own extends SwapOptions> extends ModelledInstrument<Own, SwapMetrics> {
  static override readonly optionRules: Rules = {
    ...SWAP_DATE_RULES,
    fixedRate: isRate,
    spread: isRate,
    fixesIndex: is.string,
  };

  #made?: Legs;
  readonly #parRate = this.struck((market) => {
    const [annuity, floating] = this.#parts(market);
    return floating / annuity;
  });

  /** It may read only `options` and `env`. */
  protected abstract terms(): SwapTerms;

  protected dates(): { trade: Day; start: Day; end: Day } {
    const { calendar, spotLag } = this.terms();
    const holidays = Calendar.of(calendar);
    const dates = swapDates(this.options, holidays, (trade) => holidays.days.add(trade, spotLag));
    return typeof dates === 'string' ? this.invalid(dates) : dates;
  }

  protected override validate(): void {
    this.dates();
  }

  get #legs(): Legs {
    if (this.#made) return this.#made;
    const { calendar, projection, ...terms } = this.terms();
    const { trade, start, end } = this.dates();
    const [fixed, floating] = [terms.fixed, terms.floating].map((leg) => new SwapLeg({ ...leg, start, end, calendar }));
    return (this.#made = { trade, fixed, floating, projection, lastPayment: fixed.lastPayment });
  }

  get tradeDate(): string {
    return isoDate(this.firstDay);
  }

  get startDate(): string {
    return isoDate(this.#legs.fixed.periods[0].start);
  }

  get maturity(): string {
    return isoDate(this.#legs.fixed.periods.at(-1)!.end);
  }

  get fixedRate(): number {
    return this.options.fixedRate ?? this.#parRate();
  }

  couponPaymentDates(): string[] {
    return this.paymentDays.map(isoDate);
  }

  protected override get firstDay(): Day {
    return this.#legs.trade;
  }

  protected override get paymentDays(): Day[] {
    const { fixed, floating } = this.#legs;
    return ascending([...fixed.periods, ...floating.periods].map(({ payment }) => payment));
  }

  protected override defaultSession(): Session {
    return sessionOn(Calendar.of(this.terms().calendar));
  }

  protected override defaultCosts(): CostModel {
    const { start, end } = this.dates();
    return swapCosts(start, end);
  }

  override unitNotional(): number {
    return 1;
  }

  #parts(market: MarketSnapshot): [annuity: number, floating: number] {
    const { fixed, floating, projection, lastPayment } = this.#legs;
    if (market.day >= lastPayment) return [0, 0];
    const { spread = 0 } = this.options;
    const discount = market.curve(this.currency, lastPayment);
    const value = floating.floatingValue(market, market.curve(projection, lastPayment), discount);
    return [fixed.annuity(market.day, discount), value + (spread && spread * floating.annuity(market.day, discount))];
  }

  protected override value(market: MarketSnapshot): number {
    const [annuity, floating] = this.#parts(market);
    return this.fixedRate * annuity - floating + 0;
  }

  protected override measure(market: MarketSnapshot): SwapMetrics {
    const [annuity, floatLegPv] = this.#parts(market);
    const fixedLegPv = this.fixedRate * annuity;
    return {
      pv: fixedLegPv - floatLegPv,
      fixedLegPv,
      floatLegPv,
      parRate: annuity === 0 ? undefined : floatLegPv / annuity,
      pvbp: BASIS_POINT * annuity,
      pv01: this.pv01(market, this.currency),
    };
  }

  protected override flows(market: MarketSnapshot, first: Day, last: Day): CashFlow[] {
    const { fixed, floating, projection } = this.#legs;
    const { currency, options } = this;
    const due = ({ periods }: SwapLeg): CouponPeriod[] =>
      periods.filter(({ payment }) => payment >= first && payment <= last);
    const coupon = (period: CouponPeriod, leg: 'fixed' | 'floating', rate: number): CashFlow => {
      const amount = (leg === 'fixed' ? rate : -rate) * period.years;
      return { ...couponDates(period), currency, amount, leg, rate, notional: 1 };
    };
    const rateOf = (period: CouponPeriod): number =>
      floating.floatingRate(period, market, market.curve(projection, period.end));
    return [
      ...due(fixed).map((period) => coupon(period, 'fixed', this.fixedRate)),
      ...due(floating).map((period) => coupon(period, 'floating', rateOf(period) + (options.spread ?? 0))),
    ];
  }
}
