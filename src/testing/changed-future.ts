// Copies of a market's tables in which everything that became known after a cut-off is different.
import type { Environment } from '../engine/instrument/environment.js';
import { Instrument } from '../engine/instrument/instrument.js';
import type { PriceSource } from '../engine/instrument/prices.js';
import { Strategy } from '../engine/strategy.js';
import type { Dataset } from '../market/dataset.js';
import type { Random } from '../math/random.js';
import { standardDeviation } from '../math/statistics.js';
import { dailyStamp, type DataPoint } from '../time/data-point.js';
import { DAY_MS } from '../time/dates.js';
import { Session } from '../time/session.js';

/** A dataset with the earliest instant at which anyone can know each row. */
export interface TimedDataset {
  readonly dataset: Dataset;
  readonly closes: Float64Array;
  /** For a bar's open and its corporate actions. */
  readonly opens: Float64Array;
}

type Hours = Pick<Instrument, 'session' | 'dataPoint'>;

/** The instruments of an environment, by the name of the bars that they are priced from. */
function readersOfBars(env: Environment): Map<string, Hours[]> {
  const readers = new Map<string, Hours[]>();
  for (const name of env.names()) {
    const one = env.find(name);
    if (!(one instanceof Instrument) || one instanceof Strategy) continue;
    let source: PriceSource;
    try {
      source = (one as unknown as { prices(): PriceSource }).prices();
    } catch {
      // It has no data, so the run cannot have used it.
      continue;
    }
    if ('bars' in source) readers.set(source.bars, [...(readers.get(source.bars) ?? []), one]);
  }
  return readers;
}

/** `env` holds the instruments, whose sessions say when their daily bars are known. */
export function timedDatasets(datasets: readonly Dataset[], env: Environment): TimedDataset[] {
  const readers = readersOfBars(env);
  const roots = new Set([...readers.keys()].map((key) => key.split(' ')[0]));
  return datasets.map((dataset) => {
    const { kind, key, stamps, intraday, columns, meta } = dataset;
    if ('published' in columns) return { dataset, closes: columns.published, opens: columns.published };
    if (intraday) return { dataset, closes: stamps, opens: stamps.map((_, row) => (stamps[row - 1] ?? -Infinity) + 1) };
    const own = kind === 'bars' ? (readers.get(key) ?? []) : [];
    const root = key.split(' ')[0];
    const chain = kind === 'bars' && root !== key && roots.has(root) ? sessionOfRoot(env, root) : undefined;
    const session = chain ?? Session.of('NEW_YORK');
    const hours = [...own, { session, dataPoint: (meta.dataPoint ?? 'EOD') as DataPoint }];
    const earliest = (times: ((day: number) => number)[]): Float64Array =>
      stamps.map((stamp) => times.reduce((first, time) => Math.min(first, time(stamp / DAY_MS)), Infinity));
    const closers = hours.map((one) => dailyStamp(one.dataPoint, one.session));
    const openers = hours.map((one) => (day: number) => one.session.openOn(day));
    const closes = earliest(closers);
    const opensEarly = 'open' in columns || 'split' in columns || 'dividend' in columns;
    const opens = opensEarly ? earliest(openers).map((open, row) => Math.min(open, closes[row] - 1)) : closes;
    return { dataset, closes, opens };
  });
}

function sessionOfRoot(env: Environment, root: string): Session | undefined {
  try {
    return env.market.contractSpec(root).session;
  } catch {
    return undefined;
  }
}

/** A jump at the first changed row, then a wobble about it: between one and two times `size`, either way. */
function shocks(length: number, size: number, random: Random): Float64Array {
  const side = random.uniform() < 0.5 ? -1 : 1;
  let level = random.uniform();
  return new Float64Array(length).map(() => {
    level = Math.min(1, Math.max(0, level + 0.2 * (random.uniform() - 0.5)));
    return side * size * (1 + level);
  });
}

function changeBars({ dataset, closes, opens }: TimedDataset, cutoff: number, shock: Float64Array): Dataset['columns'] {
  const columns = Object.fromEntries(Object.entries(dataset.columns).map(([name, values]) => [name, values.slice()]));
  const { open, high, low, close, volume, openInterest, dividend, split } = columns as Partial<typeof columns>;
  let shares = 1;
  for (let row = 0; row < closes.length; row++) {
    if (closes[row] <= cutoff) continue;
    const opensLater = opens[row] > cutoff;
    if (opensLater && split && (split[row] || 1) !== 1) {
      // By a power of two, so that returns on adjusted prices keep every digit.
      const extra = split[row] > 1 ? 2 : 0.5;
      split[row] *= extra;
      shares *= extra;
    }
    const factor = Math.exp(shock[row]) / shares;
    for (const prices of opensLater ? [open, dividend, high, low, close] : [high, low, close]) {
      if (prices) prices[row] *= factor;
    }
    for (const units of [volume, openInterest]) if (units) units[row] /= factor;
    if (open && high && open[row] > high[row]) high[row] = open[row];
    if (open && low && open[row] < low[row]) low[row] = open[row];
  }
  return columns;
}

/** Quotes are scaled, a row as one, so that a curve still fits. A rate or a series that is not all positive is moved. */
function changeValues(values: Float64Array, timed: TimedDataset, cutoff: number, shock: Float64Array): Float64Array {
  const present = values.filter((value) => !Number.isNaN(value));
  const { kind } = timed.dataset;
  const scaled = (kind !== 'series' && kind !== 'rate') || present.every((value) => value > 0);
  const spread = standardDeviation(present) || Math.abs(present[0]) || 0.01;
  const step = kind === 'series' ? 30 * spread : spread;
  return values.map((value, row) => {
    if (timed.closes[row] <= cutoff) return value;
    return scaled ? value * Math.exp(shock[row]) : value + step * shock[row];
  });
}

/** `size` is about the share by which prices move. Its negative gives the mirror image, with the same `random`. */
export function changeAfter(timed: TimedDataset, cutoff: number, size: number, random: Random): Dataset {
  const { dataset, closes } = timed;
  if (!closes.some((time) => time > cutoff)) return dataset;
  const shock = shocks(closes.length, size, random);
  if (dataset.kind === 'bars') return { ...dataset, columns: changeBars(timed, cutoff, shock) };
  const columns = Object.entries(dataset.columns).map(
    ([name, values]) => [name, name === 'published' ? values : changeValues(values, timed, cutoff, shock)] as const,
  );
  return { ...dataset, columns: Object.fromEntries(columns) };
}
