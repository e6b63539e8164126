import fc from 'fast-check';
import { Frame, isoDate, Series } from 'tenorline';
import * as signals from 'tenorline/signals';
import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';

const seriesOf = (values) => new Series({ dates: values.map((_, day) => isoDate(day)), values });
const price = fc.integer({ min: -500, max: 20_000 }).map((cents) => cents / 100);
const prices = fc.array(fc.oneof({ weight: 12, arbitrary: price }, fc.constant(NaN)), { maxLength: 60, size: 'max' });

it.each([
  ['sma', 'Sma', { window: 5, minPeriods: 2 }],
  ['ema', 'Ema', { halfLife: 3, adjust: true, minPeriods: 2 }],
  ['rsi', 'Rsi', { window: 4 }],
  ['rollingZScore', 'RollingZScore', { window: 4 }],
  ['macd', 'Macd', {}, 'histogram'],
  ['bollinger', 'Bollinger', { window: 3 }, 'upper'],
])('%s gives the same values whole and streaming', (whole, streaming, options, line) => {
  const pick = (result) => (line ? result?.[line] : result);
  const same = (values) => {
    const indicator = new signals[streaming](options);
    const streamed = values.map((value) => pick(indicator.update(Number.isNaN(value) ? undefined : value)) ?? NaN);
    expect([...pick(signals[whole](seriesOf(values), options)).values]).toEqual(streamed);
  };
  fc.assert(fc.property(prices, same), { seed: 1, numRuns: 30 });
});

it('atr counts a gap from the last close, whole and streaming', () => {
  const columns = { high: [11, 15, NaN, 12], low: [9, 14, NaN, 11], close: [10, 14, NaN, 11] };
  const bars = new Frame({ dates: [0, 1, 2, 3].map(isoDate), columns });
  const streaming = new signals.Atr({ window: 2 });
  expect(signals.atr(bars, { window: 2 })).toMatchSeries([NaN, 3.5, 3.5, 3.25]);
  expect(bars.dates.map((date) => streaming.update(bars.asOf(date)))).toEqual([undefined, 3.5, 3.5, 3.25]);
});

it('keeps its digits after a huge value has left the window', () => {
  const values = seriesOf([1, 2, 3, 4, 1e15, 0.1, 0.2, 0.3, 0.3, 0.3]);
  expect(signals.sma(values, { window: 3 }).tail(3)).toMatchSeries([0.2, 0.8 / 3, 0.3]);
  expect(signals.rollingZScore(values, { window: 3 }).tail(3)).toMatchSeries([1, Math.sqrt(1 / 3), NaN]);
});

it('agrees with the rolling statistics of a Series', () => {
  const agree = (values, window) => {
    const series = seriesOf(values);
    const bands = signals.bollinger(series, { window, numStd: 1, ddof: 1 });
    expect(signals.sma(series, { window, minPeriods: 1 })).toMatchSeries(
      series.rolling(window, { minPeriods: 1 }).mean(),
    );
    expect(bands.upper.minus(bands.middle)).toMatchSeries(
      series.rolling(window).reduce((rows) => seriesOf([...rows]).std()),
    );
  };
  fc.assert(fc.property(prices, fc.integer({ min: 2, max: 9 }), agree), { seed: 2, numRuns: 50 });
});

it('runs down each column of a Frame', () => {
  const frame = Frame.from({ A: seriesOf([1, 3]), B: seriesOf([10, 30]) });
  expect([...signals.sma(frame, { window: 2 }).row(1)]).toEqual([2, 20]);
});

it('refuses what is not a finite number', () => {
  expect(() => new signals.Sma({ window: 2 }).update(Infinity)).toThrow(/takes finite numbers/);
  expect(() => new signals.Rsi().update('12')).toThrow(/got "12"/);
  expect(() => new signals.Atr().update(12)).toThrow(/takes \{ high, low, close \}/);
  expect(() => signals.ema([1, 2], { span: 2 })).toThrow(/must be an instance of Series/);
});
