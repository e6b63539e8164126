// The random paths that everything in the demo market is derived from.
import { remember } from '../base/memo.js';
import { Random } from '../math/random.js';
import { Calendar } from '../time/calendar.js';
import { toDay, type Day } from '../time/dates.js';

export const FIRST_DATE = '2005-01-03';
export const LAST_DATE = '2024-12-31';
const YEAR = 261;

export const CURRENCIES = ['USD', 'EUR', 'GBP', 'JPY'] as const;
export type DemoCurrency = (typeof CURRENCIES)[number];

/** The level that each overnight rate is pulled towards, the yearly speed of that pull, and the yearly volatility. */
export const RATE_MEANS: Readonly<Record<DemoCurrency, number>> = { USD: 0.028, EUR: 0.017, GBP: 0.03, JPY: 0.004 };
export const RATE_REVERSION = 0.25;
const RATE_VOLATILITY: Readonly<Record<DemoCurrency, number>> = { USD: 0.008, EUR: 0.006, GBP: 0.008, JPY: 0.002 };

export const FX_VOLATILITY = 0.08;
const DOLLAR_PRICES = { EUR: 1.25, GBP: 1.7, JPY: 0.0092 };

export interface PathTerms {
  readonly start: number;
  /** Yearly, as is `drift`. */
  readonly volatility: number;
  readonly drift: number;
  /** The common factor that it moves with, and the correlation. */
  readonly factor?: readonly [name: string, loading: number];
}

/** Paths over every weekday. Each has a random stream of its own, so none depends on which others were asked for. */
export class Economy {
  readonly days: readonly Day[] = Calendar.of('WEEKENDS').days.between(toDay(FIRST_DATE), toDay(LAST_DATE));
  readonly #paths = new Map<string, Float64Array>();

  constructor(private readonly seed: number) {}

  random(name: string): Random {
    return new Random([...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), this.seed) >>> 0);
  }

  /** Unit shocks with a slowly wandering mean, which is what gives the demo its trends. */
  #shocks(name: string): Float64Array {
    return remember(this.#paths, `shocks ${name}`, () => {
      const random = this.random(name);
      let trend = 0;
      return Float64Array.from(this.days, () => (trend = 0.994 * trend + 0.0055 * random.normal()) + random.normal());
    });
  }

  /** A positive price that is held loosely to its drift. */
  price(name: string, { start, volatility, drift, factor }: PathTerms): Float64Array {
    return remember(this.#paths, name, () => {
      const [own, common, loading] = [this.#shocks(name), this.#shocks(factor?.[0] ?? name), factor?.[1] ?? 0];
      let away = 0;
      return own.map((shock, t) => {
        const mixed = loading * common[t] + Math.sqrt(1 - loading ** 2) * shock;
        if (t > 0) away += (volatility * mixed) / Math.sqrt(YEAR) - (0.15 * away) / YEAR;
        return start * Math.exp((drift * t) / YEAR + away);
      });
    });
  }

  /** The overnight rate, as a decimal. */
  rate(currency: DemoCurrency): Float64Array {
    return remember(this.#paths, `rate ${currency}`, () => {
      const [own, common] = [this.#shocks(`rate ${currency}`), this.#shocks('rates')];
      const mean = RATE_MEANS[currency];
      let rate = mean;
      return own.map((shock, t) => {
        const move = (RATE_VOLATILITY[currency] * (0.6 * common[t] + 0.8 * shock)) / Math.sqrt(YEAR);
        return (rate = Math.max(-0.005, rate + (RATE_REVERSION * (mean - rate)) / YEAR + move));
      });
    });
  }

  /** Dollars per unit of a currency. */
  dollarPrice(currency: Exclude<DemoCurrency, 'USD'>): Float64Array {
    return this.price(currency, {
      start: DOLLAR_PRICES[currency],
      volatility: FX_VOLATILITY,
      drift: 0,
      factor: ['dollar', 0.6],
    });
  }

  /** The positions in `days` at which a calendar is open. */
  rowsOf(calendar: Calendar): number[] {
    return this.days.flatMap((day, row) => (calendar.days.isOpen(day) ? [row] : []));
  }
}
