import {
  BondFlows,
  Calendar,
  checkOptions,
  DiscountCurve,
  is,
  isoDate,
  toDay,
  withHindsight,
  type CouponFrequency,
  type DateLike,
  type Day,
  type DayCount,
  type InstrumentOptions,
  type MarketSnapshot,
  type Rules,
  type Session,
  type YieldMeasures,
} from 'tenorline';
import { BASIS_POINT, ModelledInstrument, type CashFlow } from './pricing/modelled.js';
import {
  ascending,
  endOf,
  isCouponFrequency,
  isDateOrTenor,
  isDayCount,
  isLag,
  isRate,
  sessionOn,
} from './pricing/terms.js';
import { Stock } from './stock.js';

/** `calendar`, `frequency` and `settlementDays` default to those of the currency's government bonds. */
export interface BondOptions extends InstrumentOptions {
  readonly currency: string;
  /** When interest starts. The first price is on the date that settles then. */
  readonly issueDate: DateLike;
  /** A date, or a tenor from the issue date. */
  readonly maturity: DateLike;
  /** Yearly, as a decimal. Default: the one that makes its first price 100. */
  readonly coupon?: number;
  readonly frequency?: CouponFrequency;
  /** Default 'ACT/ACT ICMA'. */
  readonly dayCount?: DayCount;
  /** Business days from a trade to its settlement. */
  readonly settlementDays?: number;
  /** Coupons fall on month ends if the maturity does. Default false. */
  readonly endOfMonth?: boolean;
  /** The name of bars in the market that hold its clean prices. Default: it is priced on `curve`. */
  readonly bars?: string;
  /** Default such as 'USD GOVERNMENT'. */
  readonly curve?: string;
  /** Added to the curve's zero rates. */
  readonly spread?: number;
  /** When its history starts, if later than the issue. */
  readonly tradeDate?: DateLike;
}

/** Per 100 of face, for settlement. */
export interface BondMetrics extends YieldMeasures {
  readonly cleanPrice: number;
  readonly accrued: number;
  /** Compounded as often as coupons are paid. */
  readonly yield: number;
  /** The gain if the yield falls by a basis point. */
  readonly pv01: number;
}

/** Give one of the last three. */
export interface BondQuote {
  readonly tradeDate: DateLike;
  readonly yield?: number;
  readonly cleanPrice?: number;
  readonly discountCurve?: DiscountCurve;
}

/**
 * A fixed-rate bond; one unit is 100 of face. Its price is the dirty one, plus any coupon that a trade would settle
 * too late for and that has not been paid yet.
 */
export class Bond extends ModelledInstrument<BondOptions, BondMetrics> {
  static override readonly optionRules: Rules = {
    issueDate: is.required(is.date),
    maturity: is.required(isDateOrTenor),
    coupon: isRate,
    frequency: isCouponFrequency,
    dayCount: is.either(isDayCount, is.oneOf('ACT/ACT ICMA')),
    settlementDays: isLag,
    endOfMonth: is.boolean,
    bars: is.string,
    curve: is.string,
    spread: isRate,
    tradeDate: is.date,
  };

  readonly #usual = this.env.market.rateConventions(this.currency).government;
  readonly #settlementDays = this.options.settlementDays ?? this.#usual?.settlementDays ?? 2;
  /** With a coupon of 1, for the dates. */
  readonly #schedule = this.#flowsAt(1);
  #flows?: BondFlows;
  #quotes?: Stock;
  #quotedFrom?: Day;
  readonly #parCoupon = this.struck((market) => {
    const [curve, settlement] = [this.#curve(market), this.#settlement(market.day)];
    const principal = this.#flowsAt(0).priceOn(curve, settlement);
    return (
      (100 - principal) / (this.#schedule.priceOn(curve, settlement) - this.#schedule.accrued(settlement) - principal)
    );
  });

  protected override validate(): void {
    const { issueDate, tradeDate = issueDate, bars, coupon, curve, spread, frequency } = this.options;
    if (toDay(this.maturity) <= Math.max(toDay(issueDate), toDay(tradeDate))) {
      this.invalid(`"maturity" ${this.maturity} must be after "issueDate" and "tradeDate".`);
    }
    if (bars !== undefined && coupon === undefined)
      this.invalid('a bond that is priced from "bars" needs its "coupon".');
    if (bars !== undefined && (curve ?? spread) !== undefined)
      this.invalid('give "bars", or "curve" and "spread", not both.');
    if (!frequency && !this.env.market.rateConventions(this.currency).government) {
      this.invalid(`"frequency" is required, since ${this.currency} has no bond conventions.`);
    }
  }

  protected override defaultSession(): Session {
    return sessionOn(Calendar.of(this.#usual?.calendar ?? 'WEEKENDS'));
  }

  get issueDate(): string {
    return isoDate(toDay(this.options.issueDate));
  }

  get maturity(): string {
    return isoDate(endOf(toDay(this.options.issueDate), this.options.maturity));
  }

  get coupon(): number {
    return this.options.coupon ?? this.#parCoupon();
  }

  /** When the money arrives: each coupon date, or the next business day. */
  couponPaymentDates(): string[] {
    return this.paymentDays.map(isoDate);
  }

  settlementDate(tradeDate: DateLike): string {
    return isoDate(this.#settlement(toDay(tradeDate)));
  }

  #settlement(day: Day): Day {
    return this.calendar.days.add(day, this.#settlementDays);
  }

  #flowsAt(coupon: number): BondFlows {
    const { issueDate, frequency = this.#usual!.frequency, dayCount, endOfMonth } = this.options;
    return new BondFlows({
      issue: toDay(issueDate),
      maturity: toDay(this.maturity),
      coupon,
      frequency,
      dayCount,
      endOfMonth,
    });
  }

  get #bond(): BondFlows {
    const { coupon } = this;
    return (this.#flows ??= this.#flowsAt(coupon));
  }

  protected override get firstDay(): Day {
    const { tradeDate, issueDate, bars } = this.options;
    const { days } = this.calendar;
    if (tradeDate !== undefined) return toDay(tradeDate);
    const first = days.add(days.following(toDay(issueDate)), -this.#settlementDays);
    return bars === undefined ? first : Math.max(first, this.#firstQuote);
  }

  get #quoted(): Stock {
    const { env, currency, session, dataPoint } = this;
    return (this.#quotes ??= new Stock({
      env: env.scope(),
      ticker: `${this.name} QUOTES`,
      bars: this.options.bars,
      currency,
      session,
      dataPoint,
    }));
  }

  get #firstQuote(): Day {
    return (this.#quotedFrom ??= withHindsight(() => this.#quoted.history().index.day(0)));
  }

  protected override get paymentDays(): Day[] {
    return ascending(this.#schedule.days.slice(1).map((day) => this.calendar.days.following(day)));
  }

  protected override metricDays(): readonly Day[] {
    return super.metricDays().filter((day) => this.#settlement(day) < this.#schedule.days.at(-1)!);
  }

  #curve(market: MarketSnapshot): DiscountCurve {
    const { curve = `${this.currency} GOVERNMENT`, spread } = this.options;
    const plain = market.curve(curve, this.#schedule.days.at(-1));
    return spread ? plain.shifted(spread) : plain;
  }

  #dirtyPrice(market: MarketSnapshot, settlement: Day): number {
    if (this.options.bars === undefined) return this.#bond.priceOn(this.#curve(market), settlement);
    return this.quoteOf(this.#quoted, market) + this.#bond.accrued(settlement);
  }

  protected override value(market: MarketSnapshot): number {
    const settlement = this.#settlement(market.day);
    const owed = this.flows(market, market.day + 1, settlement).reduce((sum, { amount }) => sum + amount, 0);
    return owed + (settlement < this.#schedule.days.at(-1)! ? this.#dirtyPrice(market, settlement) : 0);
  }

  #metrics(dirtyPrice: number, settlement: Day, rate = this.#bond.yieldOf(dirtyPrice, settlement)): BondMetrics {
    const accrued = this.#bond.accrued(settlement);
    const measures = this.#bond.atYield(rate, settlement);
    const pv01 = BASIS_POINT * measures.modifiedDuration * dirtyPrice;
    return { cleanPrice: dirtyPrice - accrued, accrued, yield: rate, ...measures, dirtyPrice, pv01 };
  }

  protected override measure(market: MarketSnapshot): BondMetrics {
    const settlement = this.#settlement(market.day);
    return this.#metrics(this.#dirtyPrice(market, settlement), settlement);
  }

  /** The metrics at a yield, a price or a curve of your own, in place of the market's. */
  metricsFor(quote: BondQuote): BondMetrics {
    const {
      tradeDate,
      yield: rate,
      cleanPrice,
      discountCurve,
    } = checkOptions('metricsFor', quote, {
      tradeDate: is.required(is.date),
      yield: is.number({ above: -1 }),
      cleanPrice: is.number({ above: 0 }),
      discountCurve: is.instanceOf(DiscountCurve),
    });
    if ([rate, cleanPrice, discountCurve].filter((one) => one !== undefined).length !== 1) {
      this.invalid('metricsFor takes one of "yield", "cleanPrice" and "discountCurve".');
    }
    const [bond, settlement] = [this.#bond, this.#settlement(toDay(tradeDate))];
    if (rate !== undefined) return this.#metrics(bond.atYield(rate, settlement).dirtyPrice, settlement, rate);
    return this.#metrics(
      discountCurve ? bond.priceOn(discountCurve, settlement) : cleanPrice! + bond.accrued(settlement),
      settlement,
    );
  }

  protected override flows(_: MarketSnapshot, first: Day, last: Day): CashFlow[] {
    const { currency } = this;
    const bond = this.#bond;
    const flows: CashFlow[] = [];
    for (let i = 1; i < bond.days.length && bond.days[i] <= last; i++) {
      const day = this.calendar.days.following(bond.days[i]);
      if (day < first || day > last) continue;
      if (bond.coupon(i) !== 0) flows.push({ date: isoDate(day), kind: 'coupon', currency, amount: bond.coupon(i) });
      if (i === bond.days.length - 1) flows.push({ date: isoDate(day), kind: 'principal', currency, amount: 100 });
    }
    return flows;
  }
}
