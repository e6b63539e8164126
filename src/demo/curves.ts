// Curve quotes, fixings and forward points that all follow from the demo's overnight rates.
import { remember } from '../base/memo.js';
import { conventionsOf, MONTHS, type IndexTenor } from '../market/curves/conventions.js';
import { isoDate, toDay } from '../time/dates.js';
import { yearsBetween } from '../time/day-count.js';
import { FXDates } from '../time/fx-dates.js';
import { parseTenor } from '../time/tenor.js';
import { RATE_MEANS, RATE_REVERSION, type DemoCurrency, type Economy } from './economy.js';

type Columns = Record<string, Float64Array>;

/** What the longest rates earn over the expected overnight rate. */
const TERM_PREMIUM = 0.008;
/** Over the OIS zero rate. */
const IBOR_SPREADS: Readonly<Record<IndexTenor, number>> = { '1M': 0.001, '3M': 0.002, '6M': 0.003, '1Y': 0.004 };
const GOVERNMENT_SPREAD = -0.001;
const BASIS = -0.0005;

const YEARS = [2, 3, 5, 7, 10, 15, 20, 30];
const FX_TENORS = ['1W', '1M', '3M', '6M', '1Y'];

/** The quotes of one currency, with a row for each of the economy's days. */
export class DemoCurves {
  readonly #overnight: Float64Array;
  readonly #factors = new Map<string, Float64Array>();
  /** Money-market years in a calendar year. */
  readonly #basis: number;

  constructor(
    private readonly economy: Economy,
    private readonly currency: DemoCurrency,
  ) {
    this.#overnight = economy.rate(currency);
    this.#basis = yearsBetween(conventionsOf(currency).ois!.dayCount, 0, 365);
  }

  /** The overnight rate is expected to drift back to its mean, as it does in the economy. */
  #discount(row: number, years: number, spread = 0): number {
    const mean = RATE_MEANS[this.currency];
    const expected =
      mean * years - ((this.#overnight[row] - mean) * Math.expm1(-RATE_REVERSION * years)) / RATE_REVERSION;
    return Math.exp(-this.#basis * (expected + years * (spread + (TERM_PREMIUM * years) / (years + 10))));
  }

  /** `yearLength` is the day count's measure of a calendar year. */
  #parRates(months: number, couponMonths: number, yearLength: number, spread: number): Float64Array {
    const step = Math.min(months, couponMonths);
    const factorsOn = (month: number): Float64Array =>
      remember(this.#factors, `${month} ${spread}`, () =>
        this.#overnight.map((_, row) => this.#discount(row, month / 12, spread)),
      );
    const annuity = new Float64Array(this.#overnight.length);
    for (let month = step; month <= months; month += step) {
      const factors = factorsOn(month);
      for (let row = 0; row < annuity.length; row++) annuity[row] += factors[row];
    }
    return factorsOn(months).map((factor, row) => (1 - factor) / ((annuity[row] * yearLength * step) / 12));
  }

  #table(months: readonly number[], couponMonths: number, yearLength: number, spread: number): Columns {
    const named = [
      ...months.map((count) => [`${count}M`, count] as const),
      ...YEARS.map((count) => [`${count}Y`, 12 * count] as const),
    ];
    return Object.fromEntries(
      named.map(([tenor, count]) => [tenor, this.#parRates(count, couponMonths, yearLength, spread)]),
    );
  }

  ois(): Columns {
    return this.#table([1, 3, 6, 12], 12, this.#basis, 0);
  }

  deposit(tenor: IndexTenor): Float64Array {
    return this.#parRates(MONTHS[tenor], 12, this.#basis, IBOR_SPREADS[tenor]);
  }

  swaps(tenor: IndexTenor): Columns {
    return this.#table([12], MONTHS[conventionsOf(this.currency).ibor!.fixedFrequency], 1, IBOR_SPREADS[tenor]);
  }

  government(): Columns {
    return this.#table([3, 6, 12], MONTHS[conventionsOf(this.currency).government!.frequency], 1, GOVERNMENT_SPREAD);
  }

  basis(): Columns {
    return Object.fromEntries([2, 5, 10, 30].map((years) => [`${years}Y`, this.#overnight.map(() => BASIS)]));
  }

  /** By interest parity, with this currency as the one that is priced. */
  forwardPoints(over: DemoCurves, spot: Float64Array): Columns {
    const dates = new FXDates({ under: this.currency, over: over.currency });
    const starts = this.economy.days.map((day) => toDay(dates.spotDate(isoDate(day))));
    const points = (tenor: string): Float64Array => {
      const length = parseTenor(tenor);
      const bdc = length.unit === 'W' ? 'FOLLOWING' : 'MODIFIED_FOLLOWING';
      return spot.map((rate, row) => {
        const years = (dates.calendar.days.advance(starts[row], length, bdc, true) - starts[row]) / 365;
        return rate * (this.#discount(row, years) / over.#discount(row, years) - 1);
      });
    };
    return Object.fromEntries(FX_TENORS.map((tenor) => [tenor, points(tenor)]));
  }
}
