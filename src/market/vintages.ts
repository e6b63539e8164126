// Series that are published late, and revised.
import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { takeRows, toColumn } from '../series/columns.js';
import { lendSeries, Series } from '../series/series.js';
import { parseStamps, TimeIndex } from '../series/time-index.js';
import { Calendar, isCalendar, type CalendarLike } from '../time/calendar.js';
import { dailyStamp } from '../time/data-point.js';
import { DAY_MS, isDateText, toDay } from '../time/dates.js';
import { toDuration, toInstant, type TimeLike } from '../time/instants.js';
import { parseTenor } from '../time/tenor.js';
import type { Dataset } from './dataset.js';
import { labelOf, QUOTES_RULES, requireWithin, type QuotesInput } from './inputs.js';

export interface PublishedInput extends QuotesInput {
  /** From a row to its release: a tenor such as '10D' or '2BD' for dates, a duration for times. Default none. */
  readonly delay?: string;
  /** Counts the business days of `delay`. Default 'WEEKENDS'. */
  readonly calendar?: CalendarLike;
  /** When each row was released; a bare date means its `dataPoint`. A date repeated with a later release is a revision. */
  readonly published?: readonly TimeLike[];
}

const RULES = { ...QUOTES_RULES, delay: is.string, calendar: isCalendar, published: is.list };

export function seriesDataset(key: string, input: PublishedInput | Series): Dataset {
  const owner = `Series ${key}`;
  const given: PublishedInput =
    input instanceof Series ? { index: input.index, values: input.values } : checkOptions(owner, input, RULES);
  const { delay, published, calendar = 'WEEKENDS', dataPoint = 'EOD' } = given;
  if (delay !== undefined && published)
    throw new TenorlineError('INVALID_OPTION', `${owner}: give "delay" or "published", not both.`);
  const stamps = published && !given.index ? parseStamps(owner, given) : TimeIndex.of(given, owner).stamps;
  const intraday = given.index?.intraday ?? given.dates === undefined;
  const values = toColumn(owner, 'values', given.values, stamps.length);
  requireWithin(owner, 'values', values, (row) => labelOf(stamps[row]));

  const stampOn = dailyStamp(dataPoint);
  const { days } = Calendar.of(calendar);
  const release = (stamp: number): number => {
    if (intraday) return stamp + toDuration(delay ?? 0);
    return stampOn(
      delay === undefined ? stamp / DAY_MS : days.advance(stamp / DAY_MS, parseTenor(delay), 'UNADJUSTED'),
    );
  };
  const listed = published?.map((time) => (isDateText(time) ? stampOn(toDay(time)) : toInstant(time)));
  const known = listed ? toColumn(owner, 'published', listed, stamps.length) : stamps.map(release);

  const order = Array.from(stamps, (_, row) => row).sort((a, b) => stamps[a] - stamps[b] || known[a] - known[b]);
  order.forEach((row, i) => {
    const twice = stamps[row] === stamps[order[i - 1]] && known[row] === known[order[i - 1]];
    // A date begins up to fourteen hours before its midnight UTC.
    if (!twice && known[row] >= stamps[row] - (intraday ? 0 : 14 * 3_600_000)) return;
    throw new TenorlineError(
      'INVALID_DATA',
      `${owner}, row ${row}: ${labelOf(stamps[row])} is published ${twice ? 'twice at one instant' : 'before its own date'}.`,
    );
  });
  const columns = { values: takeRows(values, order), published: takeRows(known, order) };
  return { kind: 'series', key, stamps: takeRows(stamps, order), intraday, columns, meta: {} };
}

/** Each date's latest release at `time`. */
export function vintageAt({ key, stamps, intraday, columns: { values, published } }: Dataset, time: number): Series {
  const rows: number[] = [];
  for (let row = 0; row < stamps.length; row++) {
    const superseded = stamps[row + 1] === stamps[row] && published[row + 1] <= time;
    if (published[row] <= time && !superseded) rows.push(row);
  }
  return lendSeries(TimeIndex.ofStamps(takeRows(stamps, rows), intraday), takeRows(values, rows), key);
}
