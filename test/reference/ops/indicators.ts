import { isoDate, Series } from 'tenorline';
import * as signals from 'tenorline/signals';

const seriesOf = (values) => new Series({ dates: values.map((_, day) => isoDate(day)), values });

const answerOf = (result) =>
  result instanceof Series
    ? result.values
    : Object.fromEntries(Object.entries(result).map(([name, line]) => [name, line.values]));

const indicator =
  (name) =>
  ({ values, ...options }) =>
    answerOf(signals[name](seriesOf(values), options));

export const sma = indicator('sma');
export const ema = indicator('ema');
export const macd = indicator('macd');
export const rsi = indicator('rsi');
export const bollinger = indicator('bollinger');
export const rollingZScore = indicator('rollingZScore');

export const atr = ({ high, low, close, ...options }) =>
  answerOf(signals.atr({ high: seriesOf(high), low: seriesOf(low), close: seriesOf(close) }, options));
