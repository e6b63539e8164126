import { lastAtOrBefore } from '../../base/search.js';
import type { Day } from '../../time/dates.js';
import { periodOf, periodsOf, type Frequency } from '../data/periods.js';
import { gridOf, missing, type Track } from '../data/track.js';

/** Weighted moments of a pair of samples whose older values lose weight as new ones come. */
class Moments {
  weight = 0;
  meanX = 0;
  meanY = 0;
  products = 0;

  add(x: number, y: number, decay: number): this {
    if (Number.isNaN(x + y)) return this;
    const gap = x - this.meanX;
    this.weight = decay * this.weight + 1;
    this.meanX += gap / this.weight;
    this.meanY += (y - this.meanY) / this.weight;
    this.products = decay * this.products + gap * (y - this.meanY);
    return this;
  }

  copy(): Moments {
    return Object.assign(new Moments(), this);
  }
}

export interface CovarianceSettings {
  readonly freq: Frequency;
  /** The pairs of returns used, and the calendar periods in which they are sought. Infinity for all. */
  readonly lookback: number;
  readonly span: number;
  /** The weight of a pair against that of the next. */
  readonly decay: number;
  readonly removeZeros: boolean;
}

/** Covariances of percent returns compounded to one frequency, read at ascending dates. */
export class RollingCovariance {
  readonly #first: number;
  /** For each contract: its rows' periods, the return of each row's period so far, and each whole period's return. */
  readonly #series: { days: Int32Array; periods: Int32Array; soFar: Float64Array; whole: Float64Array }[];
  /** Without a limit on the lookback: the moments of each pair over the periods before `#done`. */
  readonly #history: Moments[][];
  #done = 0;

  constructor(
    returns: readonly Track[],
    private readonly settings: CovarianceSettings,
  ) {
    const { freq, removeZeros } = settings;
    const grid = gridOf(returns);
    this.#first = periodOf(grid[0] ?? 0, freq);
    const length = periodOf(grid[grid.length - 1] ?? 0, freq) - this.#first + 1;
    this.#series = returns.map(({ days, values }) => {
      const periods = periodsOf(days, freq).map((period) => period - this.#first);
      const whole = missing(length);
      let total = NaN;
      const soFar = values.map((value, row) => {
        if (periods[row] !== periods[row - 1] || Number.isNaN(total)) total = value;
        else if (!Number.isNaN(value)) total += value + (total * value) / 100;
        return (whole[periods[row]] = removeZeros && total === 0 ? NaN : total);
      });
      return { days, periods, soFar, whole };
    });
    this.#history = returns.map((_, i) => Array.from({ length: i + 1 }, () => new Moments()));
  }

  /** The lower triangle, per period and not annualised, of the returns up to `day`. NaN for a pair with none in common. */
  at(day: Day): number[][] {
    const { freq, lookback, span, decay } = this.settings;
    const now = periodOf(day, freq) - this.#first;
    const current = this.#series.map(({ days, periods, soFar }) => {
      const row = lastAtOrBefore(days, day);
      return periods[row] === now ? soFar[row] : NaN;
    });
    const matrix = this.#history.map((line, i) =>
      line.map((history, j) => {
        const [x, y] = [this.#series[i].whole, this.#series[j].whole];
        const end = Math.min(now, x.length);
        let from = this.#done;
        if (lookback < Infinity) {
          let wanted = lookback - Number(!Number.isNaN(current[i] + current[j]));
          for (from = end; wanted > 0 && from > Math.max(0, now + 1 - span); from--) {
            if (!Number.isNaN(x[from - 1] + y[from - 1])) wanted--;
          }
        }
        const moments = lookback < Infinity ? new Moments() : history;
        for (let period = from; period < end; period++) moments.add(x[period], y[period], decay);
        const { products, weight } = moments.copy().add(current[i], current[j], decay);
        return products / weight;
      }),
    );
    this.#done = Math.max(0, now);
    return matrix;
  }
}
