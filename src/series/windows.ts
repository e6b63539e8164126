import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { quantile } from '../math/statistics.js';
import { withoutMissing } from './columns.js';
import { MovingMean, MovingSpread } from './moving-window.js';

/** Turns one column into another of the same length. It must not write to its input. */
export type Kernel = (values: Float64Array) => Float64Array;

/** Statistics of the window that ends at each row. Missing values are left out. */
export class Rolling<T> {
  constructor(
    private readonly apply: (kernel: Kernel) => T,
    private readonly window: number,
    private readonly minPeriods: number,
  ) {}

  #summarise<Window extends MovingMean>(Kind: new (size: number) => Window, read: (window: Window) => number): T {
    return this.apply((values) => {
      const window = new Kind(Math.min(this.window, values.length));
      return values.map((value) => {
        window.add(value);
        return window.count >= this.minPeriods ? read(window) : NaN;
      });
    });
  }

  sum(): T {
    return this.#summarise(MovingMean, ({ sum }) => sum);
  }

  mean(): T {
    return this.#summarise(MovingMean, ({ mean }) => mean);
  }

  /** Divides by the count less `ddof`. */
  variance(ddof = 1): T {
    return this.#summarise(MovingSpread, (window) => window.variance(ddof));
  }

  std(ddof = 1): T {
    return this.#summarise(MovingSpread, (window) => window.std(ddof));
  }

  min(): T {
    return this.#summarise(MovingSpread, ({ min }) => min);
  }

  max(): T {
    return this.#summarise(MovingSpread, ({ max }) => max);
  }

  median(): T {
    return this.quantile(0.5);
  }

  quantile(probability: number): T {
    return this.reduce((window) => quantile(window, probability));
  }

  /** Any statistic: `reducer` gets a copy of each window, oldest first. */
  reduce(reducer: (window: Float64Array) => number): T {
    checkArgument('reduce', 'reducer', reducer, is.function);
    return this.apply((values) =>
      values.map((_, row) => {
        const window = withoutMissing(values.subarray(Math.max(0, row + 1 - this.window), row + 1));
        return window.length >= this.minPeriods ? reducer(window) : NaN;
      }),
    );
  }
}

/** Give one of `alpha`, `span` and `halfLife`. */
export interface EwmOptions {
  readonly alpha?: number;
  /** alpha = 2 / (span + 1). */
  readonly span?: number;
  /** In rows. */
  readonly halfLife?: number;
  /** Divide by the sum of the weights so far (the default), or recurse from the first value. */
  readonly adjust?: boolean;
  /** Default 1. */
  readonly minPeriods?: number;
}

const EWM_RULES = {
  alpha: is.number({ above: 0, max: 1 }),
  span: is.number({ min: 1 }),
  halfLife: is.number({ above: 0 }),
  adjust: is.boolean,
  minPeriods: is.integer({ min: 1 }),
};

/** Exponentially weighted statistics. A missing value adds nothing, but older ones still age. */
export class Ewm<T> {
  readonly #alpha: number;

  constructor(
    private readonly apply: (kernel: Kernel) => T,
    private readonly options: EwmOptions,
  ) {
    const { alpha, span, halfLife } = checkOptions('ewm', options, EWM_RULES);
    if ([alpha, span, halfLife].filter((given) => given !== undefined).length !== 1) {
      throw new TenorlineError('INVALID_OPTION', 'ewm: give exactly one of "alpha", "span" and "halfLife".');
    }
    this.#alpha = alpha ?? (span === undefined ? 1 - 0.5 ** (1 / halfLife!) : 2 / (span + 1));
  }

  #run(read: (mean: number, variance: number) => number): T {
    const { adjust = true, minPeriods = 1 } = this.options;
    return this.apply((values) => {
      let [count, weight, mean, spread, concentration] = [0, 0, 0, 0, 0];
      return values.map((value) => {
        weight *= 1 - this.#alpha;
        if (!Number.isNaN(value)) {
          const fresh = adjust ? 1 : this.#alpha;
          const share = fresh / (weight + fresh);
          const gap = value - mean;
          mean += share * gap;
          spread = (1 - share) * (spread + share * gap * gap);
          concentration = concentration * (1 - share) ** 2 + share * share;
          weight = adjust ? weight + 1 : 1;
          count++;
        }
        return count >= minPeriods ? read(mean, spread / (1 - concentration)) : NaN;
      });
    });
  }

  mean(): T {
    return this.#run((mean) => mean);
  }

  /** Corrected for bias. */
  variance(): T {
    return this.#run((_, variance) => variance);
  }

  std(): T {
    return this.#run((_, variance) => Math.sqrt(variance));
  }
}
