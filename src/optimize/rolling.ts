// One solve for each date of a signal, each on the returns up to that date.
import { TenorlineError } from '../base/errors.js';
import { checkArgument, is, type Rules } from '../base/options.js';
import { rowsWhere } from '../series/columns.js';
import { Frame, lendFrame } from '../series/frame.js';
import { TimeIndex } from '../series/time-index.js';
import { lookAheadOf, markLookAhead } from '../signals/look-ahead.js';
import { isCalendar, isDate, type CalendarLike } from '../time/calendar.js';
import { isoDate, toDay, type DateLike } from '../time/dates.js';
import { isFrequency } from '../time/frequency.js';
import { SchedulePeriodic } from '../time/schedule-periodic.js';
import { FactorExposures } from './factor-exposures.js';
import { checkGrossColumns } from './gross-returns.js';
import { reword } from './model.js';
import type { RunLog } from './run-log.js';
import { isByAsset, type ByAsset, type SampleInput } from './sample.js';
import { isSourceValue, type SourceValue } from './sources.js';
import { unknownName } from './terms/vector.js';
import { columnsOf, isStale, momentOf, rowKnownAt, withoutEmptyRows, type Moment, type Warn } from './window.js';

export interface RollingOptions {
  /** Simple returns under the signal's column names. */
  readonly returns: Frame;
  /** The same before costs, for the assets whose returns are net of any, so that a short pays them too. */
  readonly grossReturns?: Frame;
  /** Refitted on each window. */
  readonly factorExposures?: FactorExposures;
  /** The most rows of returns that a solve uses. Default: all so far. */
  readonly periods?: number;
  /**
   * The returns that an asset needs in the window to take part. Dates before any asset has them are passed over.
   * Default: half as many as the asset with most, up to 252, and no date is passed over.
   */
  readonly minPeriods?: number;
  /** Every so many rows of the signal, a frequency such as 'EOM', or dates. Default 1. */
  readonly optimizationFrequency?: number | string | readonly DateLike[];
  /** With a frequency, also solves on the signal's first date. Default false. */
  readonly includeStartDate?: boolean;
  /** The business days of a frequency. Default: weekdays. */
  readonly calendar?: CalendarLike;
  /** The weights before the first solve. Default zeros. */
  readonly initialBaseInput?: Readonly<Record<string, number>>;
  /** Weights that stand in for the previous ones on every date. */
  readonly base?: ByAsset;
  /** Sources by date; each holds until it is given again. A Frame gives a number in each column. */
  readonly additionalData?: Frame | Readonly<Record<string, Readonly<Record<string, SourceValue>>>>;
  /** How many solves in a row may fail, each repeating the weights before it. Default 0. */
  readonly tolerance?: number;
  /** Told each thing that is doubtful, once. */
  readonly warn?: (message: string) => void;
}

export const ROLLING_RULES: Rules = {
  grossReturns: is.instanceOf(Frame),
  factorExposures: is.instanceOf(FactorExposures),
  periods: is.integer({ min: 2 }),
  minPeriods: is.integer({ min: 2 }),
  optimizationFrequency: is.satisfying('a whole number above 0, a frequency or an array of dates', (value) =>
    (typeof value === 'string'
      ? isFrequency
      : Array.isArray(value)
        ? is.arrayOf(isDate)
        : is.integer({ min: 1 })
    ).accepts(value),
  ),
  includeStartDate: is.boolean,
  calendar: isCalendar,
  initialBaseInput: is.recordOf(is.number()),
  base: isByAsset,
  additionalData: is.either(is.instanceOf(Frame), is.recordOf(is.recordOf(isSourceValue))),
  tolerance: is.integer({ min: 0 }),
  returns: is.instanceOf(Frame),
};

/** An optimiser, from a day on. */
export interface Piece {
  readonly fromDay: number;
  readonly log: RunLog;
  readonly solve: (input: SampleInput) => { weights: Record<string, number>; objectiveValues: Record<string, number> };
}

export const OWNER = 'optimizedAllocations';
const YEAR_OF_ROWS = 252;

export function checkRollingOptions(options: Partial<RollingOptions>): void {
  const { base, initialBaseInput, minPeriods = 0, periods = Infinity, optimizationFrequency } = options;
  const needsFrequency = (['includeStartDate', 'calendar'] as const).find((name) => options[name]);
  const fault =
    (base && initialBaseInput && 'give "base" or "initialBaseInput", not both.') ||
    (minPeriods > periods && `"minPeriods" ${minPeriods} is more than "periods" ${periods}.`) ||
    (needsFrequency &&
      typeof optimizationFrequency !== 'string' &&
      `"${needsFrequency}" needs an "optimizationFrequency" such as "EOM".`);
  if (fault) throw new TenorlineError('INVALID_OPTION', `${OWNER}: ${fault}`);
}

function solveDates({ index }: Frame, options: RollingOptions): TimeIndex {
  const { optimizationFrequency: frequency = 1, includeStartDate = false, calendar, returns } = options;
  if (typeof frequency === 'number') return index.take(rowsWhere(index.length, (row) => row % frequency === 0));
  if (index.length === 0) return index;
  const lastDay = Math.max(index.day(index.length - 1), returns.index.day(returns.length - 1) || -Infinity);
  const [startDate, endDate] = [isoDate(index.day(0)), isoDate(lastDay)];
  const dates =
    typeof frequency === 'string'
      ? new SchedulePeriodic({ startDate, endDate, frequency, includeStartDate, holidays: calendar }).allDataDates()
      : frequency;
  const days = [...new Set(dates.map((date) => toDay(date)))].filter((day) => day >= index.day(0) && day <= lastDay);
  return TimeIndex.ofDays(days.sort((a, b) => a - b));
}

/** The way to the sources that are known at a moment. */
function additionalDataReader(data: RollingOptions['additionalData'] = {}): (at: Moment) => Record<string, unknown> {
  if (data instanceof Frame) {
    const filled = data.ffill();
    return (moment) => {
      const row = rowKnownAt(data.index, moment);
      const values = row < 0 ? [] : [...filled.row(row)];
      return Object.fromEntries(values.flatMap((value, i) => (Number.isNaN(value) ? [] : [[data.columns[i], value]])));
    };
  }
  const dates = Object.keys(data).sort((a, b) => toDay(a) - toDay(b));
  const index = TimeIndex.of({ dates }, `${OWNER}: "additionalData"`);
  return (moment) =>
    Object.fromEntries(dates.slice(0, rowKnownAt(index, moment) + 1).flatMap((date) => Object.entries(data[date])));
}

/** The assets of `window` that have enough returns, the latest of them recent. */
function assetsWithHistory(window: Frame, minPeriods: number | undefined): string[] {
  const columns = columnsOf(window);
  const counts = columns.map((column) => {
    let count = 0;
    for (let row = 0; row < column.length; row++) if (column[row] === column[row]) count++;
    return count;
  });
  const needed = minPeriods ?? Math.max(2, Math.min(YEAR_OF_ROWS, Math.max(...counts) / 2));
  return window.columns.filter((_, i) => counts[i] >= needed && !isStale(columns[i]));
}

export function solveEachDate(
  signal: Frame,
  options: RollingOptions,
  pieces: readonly Piece[],
  grossReturns = (): Frame | undefined => options.grossReturns,
): Frame {
  checkArgument(OWNER, 'the signal', signal, is.instanceOf(Frame));
  checkRollingOptions(options);
  const { periods = Infinity, minPeriods, tolerance = 0, base, factorExposures } = options;
  const names = signal.columns;
  for (const name of Object.keys(options.initialBaseInput ?? {})) if (!signal.has(name)) throw unknownName(name, names);
  checkGrossColumns(options.grossReturns, options.returns);
  const returns = withoutEmptyRows(options.returns.select(names));
  const dates = solveDates(signal, options);
  const additionalDataAt = additionalDataReader(options.additionalData);
  const solved = new Map<number, Readonly<Record<string, number>>>();
  const told = new Set<string>();
  let previous = options.initialBaseInput ?? {};
  let failures = 0;
  for (const { log } of pieces) log.clear();

  for (let row = 0; row < dates.length; row++) {
    const moment = momentOf(dates, row);
    const piece = pieces.findLast(({ fromDay }) => fromDay <= dates.day(row));
    if (!piece) {
      throw new TenorlineError(
        'INVALID_OPTION',
        `${OWNER}: no problem applies on ${moment.label}. Start the first earlier.`,
      );
    }
    const warn: Warn = (message, matter = message) => {
      piece.log.warn(message, matter);
      if (!told.has(matter)) options.warn?.(message);
      told.add(matter);
    };
    const known = rowKnownAt(returns.index, moment) + 1;
    const window = returns.head(known).tail(Math.min(periods, known));
    const ready = assetsWithHistory(window, minPeriods);
    if (ready.length === 0 && minPeriods !== undefined && solved.size === 0) continue;
    const values = signal.row(rowKnownAt(signal.index, moment));
    const wanted = new Map(names.flatMap((name, i) => (Number.isNaN(values[i]) ? [] : [[name, values[i]]])));
    const assets = ready.filter((name) => wanted.has(name));
    const absent = names.filter((name) => !assets.includes(name));
    let objectiveValues = {};
    try {
      if (assets.length === 0 && wanted.size > 0) {
        const remedy = 'Start the signal later, or give "minPeriods" to pass over the first dates.';
        throw new TenorlineError('MISSING_DATA', `${OWNER} on ${moment.label}: no asset has enough returns. ${remedy}`);
      }
      for (const name of absent.filter((one) => wanted.has(one))) {
        warn(
          `${name} has too few recent returns on ${moment.label}, and gets no weight while that is so.`,
          `few ${name}`,
        );
      }
      const input = { returns: window.select(assets), moment, absent, grossReturns, factorExposures, warn };
      const dated = { signal: Object.fromEntries(wanted), additionalData: additionalDataAt(moment) };
      ({ weights: previous, objectiveValues } =
        assets.length > 0
          ? piece.solve({ ...input, ...dated, initialWeights: base ?? previous })
          : { weights: {}, objectiveValues });
      failures = 0;
    } catch (error) {
      if (!(error instanceof TenorlineError) || !['NO_SOLUTION', 'MISSING_DATA'].includes(error.code)) throw error;
      if (++failures > tolerance) {
        if (tolerance > 0) reword(error, `${error.message} That is ${failures} failures in a row, over "tolerance".`);
        throw error;
      }
      warn(`${error.message} The weights before were kept.`);
    }
    const before = new Map(Object.entries(previous));
    solved.set(row, Object.fromEntries(names.map((name) => [name, before.get(name) ?? 0])));
    piece.log.record(moment, solved.get(row)!, objectiveValues);
  }
  if (solved.size === 0) options.warn?.(`${OWNER} found no date to solve on, so there are no weights.`);
  const table = lendFrame(
    dates.take([...solved.keys()]),
    names.map((name) => [name, Float64Array.from(solved.values(), (weights) => weights[name])]),
  );
  const hindsight = lookAheadOf(signal) ?? lookAheadOf(options.returns);
  return hindsight === undefined ? table : markLookAhead(table, hindsight);
}
