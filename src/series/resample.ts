import { is } from '../base/options.js';
import { mean, sum } from '../math/statistics.js';
import { dateParts, weekdayOnOrAfter, type Day } from '../time/dates.js';
import { toDuration } from '../time/instants.js';
import { isTimezone } from '../time/rules.js';
import { Zone } from '../time/zone.js';
import { TenorlineError } from '../base/errors.js';
import { rowsWhere } from './columns.js';
import { TimeIndex } from './time-index.js';

const PERIOD_OF: Readonly<Record<string, (day: Day) => number>> = {
  D: (day) => day,
  W: (day) => weekdayOnOrAfter(day, 'SUN'),
  M: (day) => dateParts(day).year * 12 + dateParts(day).month,
  Q: (day) => dateParts(day).year * 4 + Math.ceil(dateParts(day).month / 3),
  Y: (day) => dateParts(day).year,
};

export const AGGREGATES = {
  last: (values: Float64Array): number => values[values.length - 1],
  first: (values: Float64Array): number => values[0],
  sum,
  mean,
  min: (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b)),
  max: (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b)),
};

/** A day, week, month, quarter or year; for intraday rows also a duration such as '15 minutes'. */
export type Period = 'D' | 'W' | 'M' | 'Q' | 'Y' | (string & {});

export interface ResampleOptions {
  /** Applied to the values of a period that are not missing. Default 'last'. */
  readonly how?: keyof typeof AGGREGATES | ((values: Float64Array) => number);
  /** Gives intraday rows their dates. Default 'UTC'. */
  readonly timezone?: string;
}

export const RESAMPLE_RULES = {
  how: is.either(is.oneOf(...Object.keys(AGGREGATES)), is.function),
  timezone: isTimezone,
};

/** The last row of each period, and an index that dates each period no earlier than that row. */
export function periodEnds(index: TimeIndex, period: Period, timezone: string): { ends: number[]; index: TimeIndex } {
  const lastRows = (keys: Float64Array): number[] => rowsWhere(keys.length, (row) => keys[row] !== keys[row + 1]);
  if (Object.hasOwn(PERIOD_OF, period)) {
    const days = index.stamps.map((stamp, row) => (index.intraday ? Zone.of(timezone).dayAt(stamp) : index.day(row)));
    const ends = lastRows(days.map(PERIOD_OF[period]));
    return { ends, index: TimeIndex.ofDays(ends.map((row) => days[row])) };
  }
  const length = index.intraday ? toDuration(period) : 0;
  if (length === 0)
    throw new TenorlineError(
      'INVALID_OPTION',
      `resample: "${period}" is not D, W, M, Q, Y or, for intraday rows, a duration.`,
    );
  const edges = index.stamps.map((stamp) => Math.ceil(stamp / length) * length);
  const ends = lastRows(edges);
  return {
    ends,
    index: TimeIndex.ofStamps(
      Float64Array.from(ends, (row) => edges[row]),
      true,
    ),
  };
}
