// From the times as written to dates or instants, in order and one to a row.
import { IANAZone } from 'luxon';
import { DAY_MS, isoDate } from '../../time/dates.js';
import { isoInstant } from '../../time/instants.js';
import { Zone } from '../../time/zone.js';
import { FileError, optionName } from '../file-error.js';
import type { Grid } from '../formats/grid.js';
import type { ReadOptions } from '../options.js';
import type { ParsedRows } from './rows.js';

export type RowOrder = 'oldest first' | 'newest first' | 'unsorted';

export interface StampContext {
  readonly grid: Grid;
  readonly rows: ParsedRows;
  readonly options: ReadOptions;
  /** The file's name for its dates. */
  readonly dateColumn: string;
  readonly warnings: string[];
}

export interface Stamps {
  /** By row of the file. A date is its midnight UTC. */
  readonly stamps: Float64Array;
  readonly intraday: boolean;
  /** The zone that was needed to read them, if any. */
  readonly timezone?: string;
}

const midnightOf = (time: number): number => Math.floor(time / DAY_MS) * DAY_MS;
const asWritten = (wall: number): string => isoInstant(wall).replace('T', ' ').slice(0, -1);

function fault(
  { grid, rows, dateColumn }: StampContext,
  row: number,
  text: string,
  code = 'AMBIGUOUS_FILE',
): FileError {
  return new FileError(code, { file: grid.file, unit: grid.unit, line: rows.lines[row], column: dateColumn }, text);
}

function oneRowADay({ walls }: ParsedRows, groups: readonly Uint32Array[]): boolean {
  const distinctDays = (group: Uint32Array): boolean => {
    const days = new Set<number>();
    return group.every((row) => days.size < days.add(midnightOf(walls[row])).size);
  };
  return groups.some(({ length }) => length > 1) && groups.every(distinctDays);
}

/** In the hour that is repeated when clocks go back, the order of the rows tells which pass it is. */
function instantsOf(context: StampContext, group: Uint32Array, zone: Zone | undefined, stamps: Float64Array): void {
  const { walls, offsets } = context.rows;
  const ordered = walls[group[0]] > walls[group[group.length - 1]] ? group.slice().reverse() : group;
  let previous = -Infinity;
  for (const row of ordered) {
    const wall = walls[row];
    let time = wall - offsets[row];
    if (time !== time) {
      if (!zone) {
        const remedy = `Set ${optionName('timezone')}, such as "America/New_York" or "UTC".`;
        throw fault(context, row, `${asWritten(wall)} has no time zone. ${remedy}`);
      }
      time = zone.instant(0, wall);
      if (time + zone.offsetAt(time) !== wall) {
        const text = `${asWritten(wall)} does not exist in ${zone.name}, whose clocks skip it.`;
        throw fault(context, row, `${text} Is ${optionName('timezone')} right?`, 'INVALID_FILE');
      }
      const later = time <= previous ? wall - zone.offsetAt(time + DAY_MS) : time;
      if (later !== time && later + zone.offsetAt(later) === wall) time = later;
    }
    previous = stamps[row] = time;
  }
}

/** `groups` are the rows of each key. */
export function resolveStamps(context: StampContext, groups: readonly Uint32Array[]): Stamps {
  const { rows, options, grid, warnings } = context;
  const [walls, offsets] = [rows.walls.subarray(0, rows.count), rows.offsets];
  if (walls.every((wall) => wall % DAY_MS === 0)) return { stamps: walls, intraday: false };
  const declared = grid.timezone && IANAZone.isValidZone(grid.timezone) ? grid.timezone : undefined;
  const timezone = options.timezone ?? declared;
  const zone = timezone === undefined ? undefined : Zone.of(timezone);
  if (!oneRowADay(rows, groups)) {
    const stamps = new Float64Array(rows.count);
    for (const group of groups) instantsOf(context, group, zone, stamps);
    return { stamps, intraday: true, timezone };
  }
  // Midnight in Tokyo or Berlin is the afternoon or evening of the day before in UTC.
  const doubtful = zone
    ? -1
    : walls.findIndex((wall, row) => offsets[row] === 0 && wall - midnightOf(wall) >= DAY_MS / 2);
  if (doubtful >= 0 && offsets.subarray(0, rows.count).every((offset) => offset === 0)) {
    const text = `there is one row a day, but the date of ${isoInstant(walls[doubtful])} depends on the market's zone.`;
    throw fault(context, doubtful, `${text} Set ${optionName('timezone')}.`);
  }
  const stamps = walls.map((wall, row) =>
    zone && offsets[row] === offsets[row] ? zone.dayAt(wall - offsets[row]) * DAY_MS : midnightOf(wall),
  );
  if (!declared) warnings.push('it has one row a day, so it was read as daily data and its times of day were dropped.');
  return { stamps, intraday: false, timezone };
}

function orderOf(group: Uint32Array, stamps: Float64Array): RowOrder {
  let [rises, falls] = [false, false];
  for (let i = 1; i < group.length; i++) {
    rises ||= stamps[group[i]] > stamps[group[i - 1]];
    falls ||= stamps[group[i]] < stamps[group[i - 1]];
  }
  return falls ? (rises ? 'unsorted' : 'newest first') : 'oldest first';
}

export interface Arranged {
  readonly rows: Uint32Array;
  readonly order: RowOrder;
  /** The rows that were dropped because another has their date. */
  readonly dropped: number[];
}

/** One key's rows, oldest first and one to a stamp. */
export function arrange(
  context: StampContext,
  key: string,
  group: Uint32Array,
  { stamps, intraday }: Stamps,
): Arranged {
  const { grid, rows, options } = context;
  const order = orderOf(group, stamps);
  const sorted = order === 'oldest first' ? group : group.slice().sort((a, b) => stamps[a] - stamps[b] || a - b);
  const kept = new Uint32Array(sorted.length);
  const dropped: number[] = [];
  let count = 0;
  for (const row of sorted) {
    const earlier = kept[count - 1];
    if (count === 0 || stamps[row] !== stamps[earlier]) {
      kept[count++] = row;
      continue;
    }
    const differing = rows.columns.find(({ values }) => !Object.is(values[row], values[earlier]));
    if (differing && (options.duplicates ?? 'error') === 'error') {
      const date = intraday ? isoInstant(stamps[row]) : isoDate(stamps[row] / DAY_MS);
      const shown = (at: number): string =>
        differing.role === 'number'
          ? String(differing.values[at])
          : `"${[...differing.words.keys()][differing.values[at]]}"`;
      throw new FileError(
        'INVALID_FILE',
        { file: grid.file, unit: grid.unit, line: rows.lines[row], column: differing.source },
        `${key && `${key} on `}${date} is there twice: ${shown(row)} here, and ${shown(earlier)} on ${grid.unit} ` +
          `${rows.lines[earlier]}. Remove one, set ${optionName('duplicates')} to "first" or "last", or name the ` +
          `column that tells them apart in ${optionName('keyColumn')}.`,
      );
    }
    if (options.duplicates === 'last') kept[count - 1] = row;
    dropped.push(options.duplicates === 'last' ? earlier : row);
  }
  return { rows: kept.subarray(0, count), order, dropped };
}
