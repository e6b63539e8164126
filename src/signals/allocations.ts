// Signals to weights. Rows are independent, and a missing value stays missing unless a function says otherwise.
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { lastAtOrBefore } from '../base/search.js';
import { takeRows, toColumn, withoutMissing, type ColumnInput } from '../series/columns.js';
import { Frame } from '../series/frame.js';
import { inheritMark } from '../series/look-ahead.js';
import { lendSeries, Series, valuesOf } from '../series/series.js';

const frameOf = (owner: string, signal: Frame): Frame =>
  checkArgument(owner, 'the signal', signal, is.instanceOf(Frame));

/** A Series, or the one column of a Frame. */
function seriesOf(owner: string, signal: Series | Frame): Series {
  if (signal instanceof Series) return signal;
  if (frameOf(owner, signal).columns.length === 1) return signal.column(signal.columns[0]);
  throw new TenorlineError('INVALID_DATA', `${owner} takes a signal of one column, got ${signal.columns.length}.`);
}

/** As `mapRows`, for functions that add a row up and so cannot take an infinite value. */
function scaleRows(owner: string, signal: Frame, scale: (row: Float64Array) => Float64Array): Frame {
  return frameOf(owner, signal).mapRows((row, date) => {
    const infinite = row.findIndex((value) => Math.abs(value) === Infinity);
    if (infinite < 0) return scale(row);
    throw new TenorlineError('INVALID_DATA', `${owner}: "${signal.columns[infinite]}" is ${row[infinite]} on ${date}.`);
  });
}

const total = (row: Float64Array, part: (value: number) => number): number =>
  row.reduce((sum, value) => sum + (part(value) || 0), 0);

/** The signal as it is. */
export function identity(signal: Frame): Frame {
  return frameOf('identity', signal);
}

/** Divides by the number of columns, missing ones included. */
export function equallyWeighted(signal: Frame): Frame {
  return frameOf('equallyWeighted', signal).dividedBy(signal.columns.length);
}

/** Each sign over the number of values that have one. Zero becomes missing. */
export function directionalEqualWeighted(signal: Frame): Frame {
  return frameOf('directionalEqualWeighted', signal).mapRows((row) => {
    const count = total(row, (value) => Math.abs(Math.sign(value)));
    return row.map((value) => Math.sign(value) / count || NaN);
  });
}

/** Scales each row to a gross of 1. A row of zeros becomes missing. */
export function normalizeWeights(signal: Frame): Frame {
  return scaleRows('normalizeWeights', signal, (row) => {
    const gross = total(row, Math.abs);
    return row.map((value) => value / gross);
  });
}

/** As `normalizeWeights`, with zeros for what is missing. */
export function normalizeWeightsZeroFilled(signal: Frame): Frame {
  return normalizeWeights(signal).fill(0);
}

/** Scales the longs to 0.5 and the shorts to -0.5. Drops a row that lacks either, so the row before it stays in force. */
export function normalizeLongShort(signal: Frame): Frame {
  const twoSided = frameOf('normalizeLongShort', signal).filter(
    (row) => row.some((value) => value > 0) && row.some((value) => value < 0),
  );
  return scaleRows('normalizeLongShort', twoSided, (row) => {
    const [long, short] = [1, -1].map((side) => total(row, (value) => Math.max(side * value, 0)));
    return row.map((value) => value / (2 * (value > 0 ? long : short)));
  });
}

function weightOf<T>(owner: string, weights: Readonly<Record<string, T>>, column: string): T {
  if (Object.hasOwn(weights, column)) return weights[column];
  throw new TenorlineError('INVALID_OPTION', `${owner}: "weight" has nothing for the column "${column}".`);
}

/** Multiplies each column by its weight. */
export function staticWeighted(signal: Frame, options: { readonly weight: Readonly<Record<string, number>> }): Frame {
  const { weight } = checkOptions('staticWeighted', options, { weight: is.required(is.recordOf(is.number())) });
  return frameOf('staticWeighted', signal).mapColumns((column, name) =>
    column.times(weightOf('staticWeighted', weight, name)),
  );
}

/** Multiplies by a list of weights, row for row, or by the last row of a table on or before each date. */
export function timeVaryingWeighted(
  signal: Frame,
  options: { readonly weight: Frame | Readonly<Record<string, Series | ColumnInput>> },
): Frame {
  const owner = 'timeVaryingWeighted';
  const isWeight = is.either(is.instanceOf(Frame), is.recordOf(is.either(is.list, is.instanceOf(Series))));
  const { weight } = checkOptions(owner, options, { weight: is.required(isWeight) });
  const byName =
    weight instanceof Frame ? Object.fromEntries(weight.columns.map((name) => [name, weight.column(name)])) : weight;
  const { index } = frameOf(owner, signal);
  return signal.mapColumns((column, name) => {
    const given = weightOf(owner, byName, name);
    if (!(given instanceof Series)) return column.times(lendSeries(index, toColumn(owner, name, given, index.length)));
    // Not `reindex`, which would fill a missing weight from an earlier row.
    const latest = takeRows(valuesOf(given), given.index.rowsFor(index, true));
    return column.times(lendSeries(index, inheritMark(latest, valuesOf(given))));
  });
}

/** Splits one signal equally between instruments. */
export function equalSignalDriven(
  signal: Series | Frame,
  options: { readonly instrumentNames: readonly string[] },
): Frame {
  const { instrumentNames } = checkOptions('equalSignalDriven', options, {
    instrumentNames: is.required(is.arrayOf(is.string, { minLength: 1 })),
  });
  const repeated = instrumentNames.find((name, i) => instrumentNames.indexOf(name) < i);
  if (repeated) throw new TenorlineError('INVALID_OPTION', `equalSignalDriven: "${repeated}" is listed twice.`);
  const share = seriesOf('equalSignalDriven', signal).dividedBy(instrumentNames.length);
  return Frame.from(new Map(instrumentNames.map((name) => [name, share])));
}

/** Buys one instrument on a positive signal, and another, which should gain in a fall, on a negative one. */
export function longShort(
  signal: Series | Frame,
  options: { readonly longInstrumentName: string; readonly shortInstrumentName: string },
): Frame {
  const { longInstrumentName: long, shortInstrumentName: short } = checkOptions('longShort', options, {
    longInstrumentName: is.required(is.string),
    shortInstrumentName: is.required(is.string),
  });
  if (long === short)
    throw new TenorlineError('INVALID_OPTION', `longShort needs two instruments, got "${long}" twice.`);
  const series = seriesOf('longShort', signal);
  return Frame.from(
    new Map([
      [long, series.clip(0)],
      [short, series.times(-1).clip(0)],
    ]),
  );
}

/** Long the top `proportion` of each row and short the bottom, 0.5 a side. Places are rounded down; ties share them. */
export function longShortDollarNeutral(signal: Frame, options: { readonly proportion: number }): Frame {
  const { proportion } = checkOptions('longShortDollarNeutral', options, {
    proportion: is.required(is.number({ above: 0, max: 0.5 })),
  });
  return frameOf('longShortDollarNeutral', signal).mapRows((row) => {
    const sorted = withoutMissing(row).sort();
    const mirrored = sorted.map((value) => -value).reverse();
    const places = Math.floor(sorted.length * proportion + 1e-9);
    const net = row.map((value) => {
      if (Number.isNaN(value)) return NaN;
      const above = sorted.length - 1 - lastAtOrBefore(sorted, value);
      const below = sorted.length - 1 - lastAtOrBefore(mirrored, -value);
      const tied = sorted.length - above - below;
      const share = (ahead: number): number => Math.min(1, Math.max(0, (places - ahead) / tied));
      return share(above) - share(below);
    });
    const gross = total(net, Math.abs);
    return gross === 0 ? net : net.map((value) => value / gross);
  });
}
