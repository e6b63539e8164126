// Each runs its streaming form down a Series, or down every column of a Frame, so the two agree to the last digit.
import { TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is } from '../../base/options.js';
import { Frame } from '../../series/frame.js';
import { inheritMark } from '../../series/look-ahead.js';
import { lendSeries, Series, valuesOf } from '../../series/series.js';
import {
  Atr,
  Bollinger,
  Ema,
  Macd,
  RollingZScore,
  Rsi,
  Sma,
  type BollingerBands,
  type BollingerOptions,
  type EmaOptions,
  type Indicator,
  type MacdLines,
  type MacdOptions,
  type PriceRange,
  type SmaOptions,
  type WilderOptions,
  type ZScoreOptions,
} from './streaming.js';

type Table = Series | Frame;

function run<T extends Table, Output>(
  table: T,
  make: () => Indicator<number, Output>,
  pick: (output: Output) => number = Number,
): T {
  checkArgument('An indicator', 'its input', table, is.either(is.instanceOf(Series), is.instanceOf(Frame)));
  const down = (series: Series): Series => {
    const indicator = make();
    return series.combine(0, (value) => {
      const output = indicator.update(value);
      return output === undefined ? NaN : pick(output);
    });
  };
  return (table instanceof Frame ? table.mapColumns(down) : down(table)) as T;
}

export function sma<T extends Table>(prices: T, options: SmaOptions): T {
  return run(prices, () => new Sma(options));
}

export function ema<T extends Table>(prices: T, options: EmaOptions): T {
  return run(prices, () => new Ema(options));
}

export function rsi<T extends Table>(prices: T, options?: WilderOptions): T {
  return run(prices, () => new Rsi(options));
}

export function rollingZScore<T extends Table>(values: T, options: ZScoreOptions): T {
  return run(values, () => new RollingZScore(options));
}

export function macd<T extends Table>(prices: T, options?: MacdOptions): MacdLines<T> {
  const line = (name: keyof MacdLines): T =>
    run(
      prices,
      () => new Macd(options),
      (lines) => lines[name],
    );
  return { macd: line('macd'), signal: line('signal'), histogram: line('histogram') };
}

export function bollinger<T extends Table>(prices: T, options?: BollingerOptions): BollingerBands<T> {
  const band = (name: keyof BollingerBands): T =>
    run(
      prices,
      () => new Bollinger(options),
      (bands) => bands[name],
    );
  return { middle: band('middle'), upper: band('upper'), lower: band('lower') };
}

/** Takes three series on the same rows, or a Frame with those columns, such as `market.bars` gives. */
export function atr(bars: Required<PriceRange<Series>> | Frame, options?: WilderOptions): Series {
  const series = is.required(is.instanceOf(Series));
  const { high, low, close } =
    bars instanceof Frame
      ? { high: bars.column('high'), low: bars.column('low'), close: bars.column('close') }
      : checkOptions('atr', bars, { high: series, low: series, close: series });
  if (!high.index.equals(close.index) || !low.index.equals(close.index)) {
    throw new TenorlineError('INVALID_DATA', 'atr: high, low and close must be on the same rows.');
  }
  const indicator = new Atr(options);
  const [highs, lows, closes] = [high, low, close].map(valuesOf);
  const ranges = closes.map((last, row) => indicator.update({ high: highs[row], low: lows[row], close: last }) ?? NaN);
  return lendSeries(close.index, inheritMark(ranges, highs, lows, closes), close.name);
}
