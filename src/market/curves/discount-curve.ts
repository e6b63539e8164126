import { TenorlineError } from '../../base/errors.js';
import { checkOptions, is } from '../../base/options.js';
import { lastAtOrBefore } from '../../base/search.js';
import { isDate } from '../../time/calendar.js';
import { isoDate, toDay, type DateLike, type Day } from '../../time/dates.js';
import { yearsBetween, type DayCount } from '../../time/day-count.js';

export interface DiscountCurveInput {
  /** Ascending. The first is the valuation date, where the discount factor is 1. */
  readonly dates: readonly DateLike[];
  readonly discountFactors: ArrayLike<number>;
}

/** A date, or days since 1970-01-01. */
export const asDay = (date: DateLike | Day): Day => (typeof date === 'number' ? date : toDay(date));

class Lent implements DiscountCurveInput {
  declare readonly dates: never;
  declare readonly discountFactors: never;

  constructor(
    readonly days: readonly Day[],
    readonly logs: Float64Array,
  ) {}
}

/** A curve over the logarithms of its discount factors, without a copy or a check. */
export const lendCurve = (days: readonly Day[], logs: Float64Array): DiscountCurve =>
  new DiscountCurve(new Lent(days, logs));

export let nodesOf: (curve: DiscountCurve) => { readonly days: readonly Day[]; readonly logs: Float64Array };

const RULES = {
  dates: is.required(is.arrayOf(isDate, { minLength: 2 })),
  discountFactors: is.required(is.arrayOf(is.number({ above: 0 }))),
};

function parse(input: DiscountCurveInput): Lent {
  const { dates, discountFactors } = checkOptions('DiscountCurve', input, RULES);
  const days = dates.map(toDay);
  const refuse = (why: string): never => {
    throw new TenorlineError('INVALID_DATA', `DiscountCurve: ${why}.`);
  };
  if (days.length !== discountFactors.length) {
    refuse(`there are ${days.length} dates and ${discountFactors.length} discount factors`);
  }
  if (discountFactors[0] !== 1) refuse(`the first discount factor must be 1, got ${discountFactors[0]}`);
  days.forEach((day, i) => day <= days[i - 1] && refuse(`${isoDate(day)} is not after the date before it`));
  return new Lent(days, Float64Array.from(discountFactors, Math.log));
}

/** Discount factors seen from one date. Their logarithm is linear between nodes, and keeps its slope past the last. */
export class DiscountCurve {
  readonly #days: readonly Day[];
  readonly #logs: Float64Array;

  static {
    nodesOf = (curve) => ({ days: curve.#days, logs: curve.#logs });
  }

  constructor(input: DiscountCurveInput) {
    const { days, logs } = input instanceof Lent ? input : parse(input);
    this.#days = days;
    this.#logs = logs;
  }

  /** The nodes, from the valuation date on. */
  get dates(): string[] {
    return this.#days.map(isoDate);
  }

  get discountFactors(): Float64Array {
    return this.#logs.map(Math.exp);
  }

  #log(day: Day): number {
    const days = this.#days;
    const logs = this.#logs;
    const node = Math.min(lastAtOrBefore(days, day), days.length - 2);
    if (node < 0) {
      throw new TenorlineError('INVALID_DATE', `${isoDate(day)} is before the curve's date, ${isoDate(days[0])}.`);
    }
    return logs[node] + ((logs[node + 1] - logs[node]) * (day - days[node])) / (days[node + 1] - days[node]);
  }

  /** What 1 paid on `date` is worth on the valuation date. A number is days since 1970-01-01. */
  discountFactor(date: DateLike | Day): number {
    return Math.exp(this.#log(asDay(date)));
  }

  /** Continuously compounded, ACT/365F. On the valuation date it is that of the first day. */
  zeroRate(date: DateLike | Day): number {
    const first = this.#days[0];
    const day = asDay(date) === first ? first + 1 : asDay(date);
    return (-365 * this.#log(day)) / (day - first);
  }

  /** The simple rate from `start` to `end`. */
  forwardRate(start: DateLike | Day, end: DateLike | Day, dayCount: DayCount): number {
    const from = asDay(start);
    const to = asDay(end);
    const years = yearsBetween(dayCount, from, to);
    if (years > 0) return Math.expm1(this.#log(from) - this.#log(to)) / years;
    throw new TenorlineError('INVALID_DATE', `No ${dayCount} time passes from ${isoDate(from)} to ${isoDate(to)}.`);
  }

  /** The curve with `amount` added to every zero rate: 0.0001 is a basis point. */
  shifted(amount: number): DiscountCurve {
    const days = this.#days;
    return lendCurve(
      days,
      this.#logs.map((log, i) => log - (amount * (days[i] - days[0])) / 365),
    );
  }

  toJSON(): DiscountCurveInput {
    return { dates: this.dates, discountFactors: [...this.discountFactors] };
  }
}
