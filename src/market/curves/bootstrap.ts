// Curves that reprice their quotes exactly, with one node for each quote.
import { TenorlineError } from '../../base/errors.js';
import { checkOptions, is, type Rule } from '../../base/options.js';
import { Calendar, isDate } from '../../time/calendar.js';
import { isoDate, toDay, type DateLike, type Day } from '../../time/dates.js';
import { isTenor } from '../../time/rules.js';
import { parseTenor } from '../../time/tenor.js';
import { BondFlows } from './bond-flows.js';
import {
  conventionsOf,
  isCouponFrequency,
  isIndexTenor,
  isLag,
  requirePart,
  type CouponFrequency,
  type IborConventions,
  type IndexTenor,
  type OvernightConventions,
} from './conventions.js';
import { DiscountCurve, lendCurve, nodesOf, type Unsolved } from './discount-curve.js';
import { SwapLeg, type FixingSource, type FloatingIndex } from './swap-leg.js';

/** A par rate, as a decimal. */
export interface ParQuote {
  readonly tenor: string;
  readonly rate: number;
}

export type IborQuote =
  | (ParQuote & { readonly type: 'DEPOSIT' | 'SWAP' })
  | { readonly type: 'FRA'; readonly startMonths: number; readonly endMonths: number; readonly rate: number };

/** What one quote asks of a curve. It may read the curve no further than `day`. */
export interface Pillar {
  readonly day: Day;
  readonly label: string;
  readonly rate: number;
  /** Zero when the curve reprices the quote. */
  readonly error: (curve: DiscountCurve) => number;
}

/** The secant method on a discount factor, in which a quote's error is nearly linear. NaN if there is no solution. */
function solve(error: (log: number) => number, guess: number): number {
  let a = Math.exp(guess);
  let b = a * 0.999;
  let fa = error(guess);
  for (let step = 0; step < 60; step++) {
    const fb = error(Math.log(b));
    if (fb === 0 || (fb === fa && Math.abs(fb) < 1e-13)) return Math.log(b);
    const next = b - (fb * (b - a)) / (fb - fa);
    if (Math.abs(next - b) < 1e-12 * b) return Math.log(next);
    a = b;
    fa = fb;
    b = next > 0 ? next : b / 2;
  }
  return NaN;
}

/**
 * Solves the nodes in order of date. With a `base`, they follow its nodes and are solved only as far as they are read:
 * most readers of an FX curve stay within its forward points.
 */
export function bootstrap(name: string, today: Day, pillars: Pillar[], base?: DiscountCurve): DiscountCurve {
  const refuse = (why: string): never => {
    throw new TenorlineError('NO_SOLUTION', `The ${name} curve of ${isoDate(today)} cannot be built: ${why}.`);
  };
  if (pillars.length === 0 && !base) refuse('it has no quotes');
  pillars.sort((a, b) => a.day - b.day);
  const known = base ? nodesOf(base) : { days: [today], logs: [0] };
  const first = known.days.length;
  const days = [...known.days, ...pillars.map(({ day }) => day)];
  pillars.forEach(({ day, label }, i) => {
    if (day <= days[first + i - 1])
      refuse(`${pillars[i - 1]?.label ?? 'its start'} and ${label} both end on ${isoDate(day)}`);
  });
  const logs = new Float64Array(days.length);
  logs.set(known.logs);
  const unsolved: Unsolved = {
    next: first,
    solveNext() {
      const node = this.next++;
      const { day, label, rate, error } = pillars[node - first];
      const errorAt = (log: number): number => {
        logs[node] = log;
        return error(curve);
      };
      logs[node] = solve(errorAt, logs[node - 1] - (rate * (day - days[node - 1])) / 365);
      if (Number.isFinite(logs[node])) return;
      this.next = node;
      refuse(`no discount factor fits the ${label} quote of ${rate}. Check that quote`);
    },
  };
  const curve = lendCurve(days, logs, unsolved);
  // A solved curve lets go of its swaps.
  return base ? curve : lendCurve(days, nodesOf(curve).logs);
}

/** The unadjusted end of a tenor. */
export const tenorEnd = (start: Day, tenor: string): Day =>
  Calendar.of('ALL_DAYS').days.advance(start, parseTenor(tenor));

/** The past of a swap that starts at spot: every rate is still projected. */
export function nothingFixed(today: Day): FixingSource {
  const none = (): never => {
    throw new TenorlineError('MISSING_DATA', `A swap traded on ${isoDate(today)} has no fixings yet.`);
  };
  return { day: today, hasFixing: () => false, fixing: none, compounded: none };
}

export function overnightIndex({ index, calendar, dayCount }: OvernightConventions): FloatingIndex {
  return { name: index, overnight: true, calendar: Calendar.of(calendar), dayCount, fixingLag: 0 };
}

export function fitOis(
  name: string,
  today: Day,
  terms: OvernightConventions,
  quotes: readonly ParQuote[],
): DiscountCurve {
  const { calendar, dayCount, payDelay, spotLag } = terms;
  const start = Calendar.of(calendar).days.add(today, spotLag);
  const pillars = quotes.map(({ tenor, rate }): Pillar => {
    const leg = new SwapLeg({ start, end: tenorEnd(start, tenor), frequency: 'A', calendar, dayCount, payDelay });
    const error = (curve: DiscountCurve): number => {
      let value = 0;
      let opening = curve.discountFactor(start);
      for (const { end, payment, years } of leg.periods) {
        const closing = curve.discountFactor(end);
        value += (opening / closing - 1 - rate * years) * curve.discountFactor(payment);
        opening = closing;
      }
      return value;
    };
    return { day: leg.lastPayment, label: tenor, rate, error };
  });
  return bootstrap(name, today, pillars);
}

/** With no `discount` curve, the result discounts its own swaps. */
export function fitIbor(
  name: string,
  today: Day,
  terms: IborConventions,
  quotes: readonly IborQuote[],
  discount?: DiscountCurve,
): DiscountCurve {
  const { calendar, dayCount, indexTenor, fixedFrequency, fixedDaycount, spotLag } = terms;
  const { days } = Calendar.of(calendar);
  const spot = days.add(today, spotLag);
  const after = (tenor: string): Day => days.advance(spot, parseTenor(tenor), 'MODIFIED_FOLLOWING');
  const pillars = quotes.map((quote): Pillar => {
    const { rate } = quote;
    if (quote.type !== 'SWAP') {
      const fra = quote.type === 'FRA';
      const [start, day] = fra
        ? [after(`${quote.startMonths}M`), after(`${quote.endMonths}M`)]
        : [spot, after(quote.tenor)];
      const label = fra ? `${quote.startMonths}x${quote.endMonths} FRA` : `${quote.tenor} deposit`;
      return { day, label, rate, error: (curve) => curve.forwardRate(start, day, dayCount) - rate };
    }
    const dates = { start: spot, end: tenorEnd(spot, quote.tenor), calendar };
    const fixed = new SwapLeg({ ...dates, frequency: fixedFrequency, dayCount: fixedDaycount });
    const { periods } = new SwapLeg({ ...dates, frequency: indexTenor, dayCount });
    const annuity = discount && fixed.annuity(today, discount);
    const factors = discount && periods.map(({ payment }) => discount.discountFactor(payment));
    const error = (curve: DiscountCurve): number => {
      let opening = curve.discountFactor(spot);
      // On a single curve the floating coupons add up to the fall in the discount factor.
      if (!factors) return opening - curve.discountFactor(fixed.lastPayment) - rate * fixed.annuity(today, curve);
      let value = -rate * annuity!;
      for (let i = 0; i < periods.length; i++) {
        const closing = curve.discountFactor(periods[i].end);
        value += (opening / closing - 1) * factors[i];
        opening = closing;
      }
      return value;
    };
    return { day: fixed.lastPayment, label: `${quote.tenor} swap`, rate, error };
  });
  return bootstrap(name, today, pillars);
}

export function fitParYields(
  name: string,
  today: Day,
  frequency: CouponFrequency,
  quotes: readonly ParQuote[],
): DiscountCurve {
  const pillars = quotes.map(({ tenor, rate }): Pillar => {
    const day = tenorEnd(today, tenor);
    const bond = new BondFlows({ issue: today, maturity: day, coupon: rate, frequency });
    return { day, label: tenor, rate, error: (curve) => bond.priceOn(curve, today) / 100 - 1 };
  });
  return bootstrap(name, today, pillars);
}

export interface CurveOptions<Quote = ParQuote> {
  readonly valuationDate: DateLike;
  readonly quotes: readonly Quote[];
}

const rate = is.required(is.number({ above: -1, below: 1 }));
const PAR_QUOTE = { tenor: is.required(isTenor), rate };
const months = is.required(is.integer({ min: 0 }));
const isIborQuote = is.satisfying('a quote', (quote) =>
  is
    .shape(
      (quote as IborQuote | undefined)?.type === 'FRA'
        ? { type: is.anything, startMonths: months, endMonths: months, rate }
        : { type: is.required(is.oneOf('DEPOSIT', 'FRA', 'SWAP')), ...PAR_QUOTE },
    )
    .accepts(quote),
);
const curveRules = (quote: Rule = is.shape(PAR_QUOTE)) =>
  ({ valuationDate: is.required(isDate), quotes: is.required(is.arrayOf(quote)) }) as const;

/** From the par rates of overnight index swaps that start at spot. Each node is a swap's last payment date. */
export function oisCurve(
  options: CurveOptions & { readonly currency: string; readonly payDelay?: number },
): DiscountCurve {
  const rules = { ...curveRules(), currency: is.required(is.currency), payDelay: isLag };
  const { valuationDate, currency, quotes, payDelay } = checkOptions('oisCurve', options, rules);
  const terms = requirePart(currency, conventionsOf(currency), 'ois');
  return fitOis(`${currency} OIS`, toDay(valuationDate), { ...terms, payDelay: payDelay ?? terms.payDelay }, quotes);
}

export interface IborCurveOptions extends CurveOptions<IborQuote> {
  readonly currency: string;
  /** Default: that of the currency's swaps. */
  readonly indexTenor?: IndexTenor;
  /** Default: the curve itself. */
  readonly discountCurve?: DiscountCurve;
}

/** The projection curve of an IBOR index, from deposits, FRAs and swaps. */
export function iborCurve(options: IborCurveOptions): DiscountCurve {
  const { valuationDate, currency, quotes, indexTenor, discountCurve } = checkOptions('iborCurve', options, {
    ...curveRules(isIborQuote),
    currency: is.required(is.currency),
    indexTenor: isIndexTenor,
    discountCurve: is.instanceOf(DiscountCurve),
  });
  const usual = requirePart(currency, conventionsOf(currency), 'ibor');
  const terms = { ...usual, indexTenor: indexTenor ?? usual.indexTenor };
  return fitIbor(`${currency} IBOR ${terms.indexTenor}`, toDay(valuationDate), terms, quotes, discountCurve);
}

/** From the coupons of bonds that are issued and settled at 100 on the valuation date. */
export function parYieldCurve(options: CurveOptions & { readonly frequency: CouponFrequency }): DiscountCurve {
  const rules = { ...curveRules(), frequency: is.required(isCouponFrequency) };
  const { valuationDate, frequency, quotes } = checkOptions('parYieldCurve', options, rules);
  return fitParYields('par yield', toDay(valuationDate), frequency, quotes);
}
