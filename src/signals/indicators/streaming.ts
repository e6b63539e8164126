// Indicators that take one row at a time. NaN or undefined is a missing row.
import { quote, TenorlineError } from '../../base/errors.js';
import { checkOptions, is } from '../../base/options.js';
import { MovingMean, MovingSpread } from '../../series/moving-window.js';

const LENGTH = is.integer({ min: 1 });
const SPAN = is.number({ min: 1 });
const DDOF = is.integer({ min: 0 });

function numberOf(input: number | undefined): number {
  if (input === undefined) return NaN;
  if (typeof input === 'number' && Math.abs(input) !== Infinity) return input;
  throw new TenorlineError('INVALID_DATA', `An indicator takes finite numbers, or NaN for none; got ${quote(input)}.`);
}

const present = (value: number): number | undefined => (value === value ? value : undefined);

export interface Indicator<Input, Output> {
  /** The last result. Undefined until there is enough data. */
  readonly value: Output | undefined;
  /** Takes in the next row, and returns the new value. */
  update(input: Input | undefined): Output | undefined;
}

export interface SmaOptions {
  readonly window: number;
  /** The fewest values that give a result. Default: a full window. */
  readonly minPeriods?: number;
}

/** The mean of the values in the last `window` rows. */
export class Sma implements Indicator<number, number> {
  readonly #window: MovingMean;
  readonly #minPeriods: number;

  constructor(options: SmaOptions) {
    const { window } = checkOptions('sma', options, { window: is.required(LENGTH), minPeriods: is.anything });
    checkOptions('sma', options, { window: LENGTH, minPeriods: is.integer({ min: 1, max: window }) });
    this.#window = new MovingMean(window);
    this.#minPeriods = options.minPeriods ?? window;
  }

  get value(): number | undefined {
    return this.#window.count >= this.#minPeriods ? this.#window.mean : undefined;
  }

  update(input: number | undefined): number | undefined {
    this.#window.add(numberOf(input));
    return this.value;
  }
}

/** Give one of `span`, `halfLife` and `alpha`. */
export interface EmaOptions {
  readonly span?: number;
  /** In rows. */
  readonly halfLife?: number;
  readonly alpha?: number;
  /** Weights the first values as it does all others, rather than starting from the first. Default false. */
  readonly adjust?: boolean;
  /** Default 1. */
  readonly minPeriods?: number;
}

const EMA_RULES = {
  span: SPAN,
  halfLife: is.number({ above: 0 }),
  alpha: is.number({ above: 0, max: 1 }),
  adjust: is.boolean,
  minPeriods: LENGTH,
};

/** An exponentially weighted mean. A missing row ages nothing. */
export class Ema implements Indicator<number, number> {
  readonly #alpha: number;
  readonly #adjust: boolean;
  #awaited: number;
  #mean = 0;
  #weight = 0;

  constructor(options: EmaOptions) {
    const { span, halfLife, alpha, adjust = false, minPeriods = 1 } = checkOptions('ema', options, EMA_RULES);
    if ([span, halfLife, alpha].filter((one) => one !== undefined).length !== 1) {
      throw new TenorlineError('INVALID_OPTION', 'ema: give exactly one of "span", "halfLife" and "alpha".');
    }
    this.#alpha = alpha ?? (span === undefined ? -Math.expm1(-Math.LN2 / halfLife!) : 2 / (span + 1));
    this.#adjust = adjust;
    this.#awaited = minPeriods;
  }

  get value(): number | undefined {
    return this.#awaited > 0 ? undefined : this.#mean;
  }

  update(input: number | undefined): number | undefined {
    const value = numberOf(input);
    if (value !== value) return this.value;
    const averaging = this.#adjust || this.#weight === 0;
    this.#weight = 1 + (1 - this.#alpha) * this.#weight;
    this.#mean += (value - this.#mean) * (averaging ? 1 / this.#weight : this.#alpha);
    if (this.#awaited > 0) this.#awaited--;
    return this.value;
  }
}

/** Spans of exponential means. Default 12, 26 and 9. */
export interface MacdOptions {
  readonly fast?: number;
  readonly slow?: number;
  readonly signal?: number;
}

export interface MacdLines<T = number> {
  readonly macd: T;
  readonly signal: T;
  readonly histogram: T;
}

/** The fast mean less the slow one, its own mean, and the gap between those two. */
export class Macd implements Indicator<number, MacdLines> {
  readonly #means: readonly Ema[];

  constructor(options: MacdOptions = {}) {
    const {
      fast = 12,
      slow = 26,
      signal = 9,
    } = checkOptions('macd', options, { fast: SPAN, slow: SPAN, signal: SPAN });
    this.#means = [fast, slow, signal].map((span) => new Ema({ span }));
  }

  get value(): MacdLines | undefined {
    const [fast, slow, { value: signal }] = this.#means;
    const macd = fast.value! - slow.value!;
    return signal === undefined ? undefined : { macd, signal, histogram: macd - signal };
  }

  update(input: number | undefined): MacdLines | undefined {
    const [fast, slow, signal] = this.#means;
    if (!Number.isNaN(numberOf(input))) signal.update(fast.update(input)! - slow.update(input)!);
    return this.value;
  }
}

/** Wilder's smoothing: the mean of the first `window` values, then a step of 1/window towards each new one. */
class Wilder {
  #count = 0;
  #mean = 0;

  constructor(private readonly window: number) {}

  get value(): number {
    return this.#count === this.window ? this.#mean : NaN;
  }

  add(value: number): void {
    if (this.#count < this.window) this.#count++;
    this.#mean += (value - this.#mean) / this.#count;
  }
}

export interface WilderOptions {
  /** Default 14. */
  readonly window?: number;
}

/** The relative strength index, from 0 to 100; 50 if nothing has moved. A missing row is passed over. */
export class Rsi implements Indicator<number, number> {
  readonly #rises: Wilder;
  readonly #falls: Wilder;
  #last = NaN;

  constructor(options: WilderOptions = {}) {
    const { window = 14 } = checkOptions('rsi', options, { window: LENGTH });
    [this.#rises, this.#falls] = [new Wilder(window), new Wilder(window)];
  }

  get value(): number | undefined {
    const moves = this.#rises.value + this.#falls.value;
    return moves === 0 ? 50 : present(100 * (this.#rises.value / moves));
  }

  update(input: number | undefined): number | undefined {
    const value = numberOf(input);
    const change = value - this.#last;
    if (change === change) {
      this.#rises.add(Math.max(change, 0));
      this.#falls.add(Math.max(-change, 0));
    }
    if (value === value) this.#last = value;
    return this.value;
  }
}

export interface PriceRange<T = number | undefined> {
  readonly high?: T;
  readonly low?: T;
  readonly close: T;
}

/** The average true range. It takes what `market.bar` gives. A row that lacks a price adds no range. */
export class Atr implements Indicator<PriceRange, number> {
  readonly #ranges: Wilder;
  #lastClose = NaN;

  constructor(options: WilderOptions = {}) {
    this.#ranges = new Wilder(checkOptions('atr', options, { window: LENGTH }).window ?? 14);
  }

  get value(): number | undefined {
    return present(this.#ranges.value);
  }

  update(bar: PriceRange | undefined): number | undefined {
    if (bar !== undefined && typeof bar !== 'object') {
      throw new TenorlineError('INVALID_DATA', `Atr takes { high, low, close }, got ${quote(bar)}.`);
    }
    const [high, low, close] = [numberOf(bar?.high), numberOf(bar?.low), numberOf(bar?.close)];
    const last = this.#lastClose;
    const range = last === last ? Math.max(high - low, Math.abs(high - last), Math.abs(low - last)) : high - low;
    if (range === range) this.#ranges.add(range);
    if (close === close) this.#lastClose = close;
    return this.value;
  }
}

export interface BollingerOptions {
  /** Default 20. */
  readonly window?: number;
  /** Default 2. */
  readonly numStd?: number;
  /** Default 0. */
  readonly ddof?: number;
}

export interface BollingerBands<T = number> {
  readonly middle: T;
  readonly upper: T;
  readonly lower: T;
}

/** The mean of a full window, and bands `numStd` standard deviations from it. */
export class Bollinger implements Indicator<number, BollingerBands> {
  readonly #window: MovingSpread;
  readonly #numStd: number;
  readonly #ddof: number;

  constructor(options: BollingerOptions = {}) {
    const rules = { window: LENGTH, numStd: is.number({ min: 0 }), ddof: DDOF };
    const { window = 20, numStd = 2, ddof = 0 } = checkOptions('bollinger', options, rules);
    [this.#window, this.#numStd, this.#ddof] = [new MovingSpread(window), numStd, ddof];
  }

  get value(): BollingerBands | undefined {
    const { mean: middle, count, size } = this.#window;
    const width = this.#numStd * this.#window.std(this.#ddof);
    return count < size ? undefined : { middle, upper: middle + width, lower: middle - width };
  }

  update(input: number | undefined): BollingerBands | undefined {
    this.#window.add(numberOf(input));
    return this.value;
  }
}

export interface ZScoreOptions {
  readonly window: number;
  /** Default 1. */
  readonly ddof?: number;
}

/** How many standard deviations a value lies from the mean of the full window that it ends. None if that is flat. */
export class RollingZScore implements Indicator<number, number> {
  readonly #window: MovingSpread;
  readonly #ddof: number;
  #last = NaN;

  constructor(options: ZScoreOptions) {
    const { window, ddof = 1 } = checkOptions('rollingZScore', options, { window: is.required(LENGTH), ddof: DDOF });
    [this.#window, this.#ddof] = [new MovingSpread(window), ddof];
  }

  get value(): number | undefined {
    const { count, size, mean } = this.#window;
    const std = this.#window.std(this.#ddof);
    return count === size && std > 0 ? (this.#last - mean) / std : undefined;
  }

  update(input: number | undefined): number | undefined {
    this.#window.add((this.#last = numberOf(input)));
    return this.value;
  }
}
