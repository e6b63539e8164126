import { TenorlineError } from '../base/errors.js';
import { checkArgument, is } from '../base/options.js';
import { Instrument } from '../engine/instrument/instrument.js';
import { Strategy } from '../engine/strategy.js';
import { Frame } from '../series/frame.js';
import { lendSeries, Series, valuesOf } from '../series/series.js';
import { TimeIndex } from '../series/time-index.js';
import { DAY_MS } from '../time/dates.js';
import { Zone } from '../time/zone.js';
import { perIndex } from './per-index.js';

/** Values through time: a Series, or the history of a strategy or another instrument. */
export type Measurable = Series | Instrument;

export const isMeasurable = is.satisfying(
  'a Series, a Strategy or another instrument',
  (value) => value instanceof Series || value instanceof Instrument,
);
export const isData = is.satisfying(
  'a Series, a Frame or a Strategy',
  (value) => value instanceof Frame || isMeasurable.accepts(value),
);
export const isStrategy = is.instanceOf(Strategy);

export const asStrategy = (data: unknown): Strategy | undefined =>
  data instanceof Strategy ? (data as Strategy) : undefined;

/** What a strategy is worth before it does anything. Negative for a short one. */
export const openingValue = ({ direction, initialCash }: Strategy): number =>
  direction === 'short' ? 0 - initialCash : initialCash;

/** The instants at which the rows of a strategy's history are valued. */
export function valuationTimes(strategy: Strategy, index: TimeIndex): Float64Array {
  const { timezone } = strategy.env.tradingManager;
  if (index.intraday) return index.stamps;
  return perIndex(index, `ends ${timezone}`, () =>
    index.stamps.map((stamp) => Zone.of(timezone).endOfDay(stamp / DAY_MS)),
  );
}

export function joinRows(before: ArrayLike<number>, after: ArrayLike<number>): Float64Array {
  const joined = new Float64Array(before.length + after.length);
  joined.set(before);
  joined.set(after, before.length);
  return joined;
}

/** A history that runs from the opening value to the final one, so that no gain or cost is left out of a measure. */
function wholeHistory(strategy: Strategy, daily: boolean): Series {
  const days = strategy.dailyHistory();
  const history = daily ? days : strategy.history();
  const { intraday } = history.index;
  let [stamps, values] = [history.index.stamps, valuesOf(history)];
  if (values.length === 0) return history;
  if (values[0] !== openingValue(strategy)) {
    const before = intraday ? stamps[0] - 1 : strategy.calendar.days.add(history.index.day(0), -1) * DAY_MS;
    [stamps, values] = [joinRows([before], stamps), joinRows([openingValue(strategy)], values)];
  }
  if (intraday && strategy.built) {
    const [end] = valuationTimes(strategy, days.tail(1).index);
    const late = end > stamps[stamps.length - 1] && days.last() !== values.at(-1);
    if (late) [stamps, values] = [joinRows(stamps, [end]), joinRows(values, [days.last()!])];
  }
  return stamps === history.index.stamps
    ? history
    : lendSeries(TimeIndex.ofStamps(stamps, intraday), values, history.name);
}

/** With `daily`, a strategy that is valued at each bar gives its value on each day instead. */
export function seriesOf(data: Measurable, daily = false): Series {
  if (data instanceof Series) return data;
  const strategy = asStrategy(data);
  return strategy ? wholeHistory(strategy, daily) : data.history();
}

export const tableOf = (owner: string, data: Measurable | Frame): Series | Frame =>
  checkArgument(owner, 'the data', data, isData) instanceof Frame ? (data as Frame) : seriesOf(data as Measurable);

export function refuse(owner: string, message: string): never {
  throw new TenorlineError('INVALID_DATA', `${owner}: ${message}`);
}
