import { takeRows } from '../../series/columns.js';
import { TimeIndex } from '../../series/time-index.js';
import { FileError, type FilePlace } from '../file-error.js';
import type { Grid } from '../formats/grid.js';
import type { DateFormat, FileFormat, ReadOptions } from '../options.js';
import { findDateFormat, findDecimalMark } from './conventions.js';
import { planTable, type ColumnRole } from './plan.js';
import { parseRows, type ParsedColumn, type ParsedRows } from './rows.js';
import { arrange, resolveStamps, type RowOrder } from './stamps.js';

export interface ColumnLayout {
  /** The file's name for it, or its number from 1. */
  readonly source: string;
  readonly name: string;
  readonly role: ColumnRole;
  /** Its values carry a percent sign. They are not rescaled. */
  readonly percent: boolean;
}

/** How a file was read. The names are those of the options that override them. */
export interface FileLayout {
  readonly format: FileFormat;
  readonly encoding?: string;
  readonly separator?: string;
  readonly sheet?: string;
  readonly decimal: '.' | ',';
  readonly dateFormat: DateFormat;
  readonly timezone?: string;
  readonly intraday: boolean;
  /** 0 if there is none, or the format names its columns itself. */
  readonly headerLine: number;
  readonly firstLine: number;
  readonly lastLine: number;
  readonly order: RowOrder;
  readonly columns: readonly ColumnLayout[];
}

/** The rows of one key, or of the whole of a wide file, oldest first. */
export interface Block {
  /** One value for each key column. */
  readonly key: readonly string[];
  readonly index: TimeIndex;
  readonly lines: Uint32Array;
  readonly numbers: ReadonlyMap<string, Float64Array>;
  readonly texts: ReadonlyMap<string, readonly string[]>;
}

export interface ParsedTable {
  readonly file: string;
  readonly layout: FileLayout;
  readonly blocks: readonly Block[];
  readonly warnings: readonly string[];
  /** The titles and the header. */
  readonly preamble: string;
  /** Whether the dates of all keys together only rise or only fall. */
  readonly monotonic: boolean;
  /** Where a value came from, for an error about it. */
  place(line?: number, name?: string): FilePlace;
}

function groupByKey({ count, columns }: ParsedRows): [key: string[], rows: Uint32Array][] {
  const keys = columns.filter(({ role }) => role === 'key');
  if (keys.length === 0) return [[[], new Uint32Array(count).map((_, row) => row)]];
  const groups = new Map<number, number[]>();
  for (let row = 0; row < count; row++) {
    let id = 0;
    for (const { values, words } of keys) id = id * words.size + values[row];
    if (!groups.get(id)?.push(row)) groups.set(id, [row]);
  }
  const words = keys.map((key) => [...key.words.keys()]);
  const keyOf = (row: number): string[] => keys.map(({ values }, i) => words[i][values[row]]);
  return [...groups.values()].map((rows) => [keyOf(rows[0]), Uint32Array.from(rows)]);
}

export function parseTable(grid: Grid, options: ReadOptions): ParsedTable {
  const { file, unit, format, encoding, separator, sheet } = grid;
  const plan = planTable(grid, options);
  const dateFormat = findDateFormat(grid, plan, options);
  const decimal = findDecimalMark(grid, plan, options);
  const rows = parseRows(grid, plan, options, decimal, dateFormat);
  const { count, lines } = rows;
  const isEmpty = ({ values }: ParsedColumn): boolean => values.subarray(0, count).every(Number.isNaN);
  const numbers = rows.columns.filter((one) => one.role === 'number' && !(one.unnamed && isEmpty(one)));
  if (count === 0 || numbers.length === 0) {
    throw new FileError('INVALID_FILE', { file }, `it has no ${count === 0 ? 'rows of data' : 'column of numbers'}.`);
  }
  const texts = rows.columns.filter(({ role }) => role === 'text').map((one) => [one, [...one.words.keys()]] as const);

  const warnings = [...(grid.warnings ?? []), ...plan.warnings, ...rows.warnings];
  const context = { grid, rows, options, dateColumn: plan.columns[plan.dateAt].source, warnings };
  const groups = groupByKey(rows);
  const resolved = resolveStamps(
    context,
    groups.map(([, group]) => group),
  );
  const { stamps, intraday, timezone } = resolved;
  const arranged = groups.map(([key, group]) => arrange(context, key.join(' '), group, resolved));
  const blocks = arranged.map(({ rows: kept, order }, i): Block => {
    const untouched = kept.length === count && order === 'oldest first';
    const take = (values: Float64Array): Float64Array =>
      untouched ? values.subarray(0, count) : takeRows(values, kept);
    return {
      key: groups[i][0],
      index: TimeIndex.ofStamps(take(stamps), intraday),
      lines: kept.map((row) => lines[row]),
      numbers: new Map(numbers.map(({ name, values }) => [name, take(values)])),
      texts: new Map(texts.map(([{ name, values }, words]) => [name, Array.from(kept, (row) => words[values[row]])])),
    };
  });

  const dropped = arranged.flatMap((one) => one.dropped);
  if (dropped.length > 0) {
    const rest = dropped.length > 1 ? `, as were ${dropped.length - 1} more` : '';
    warnings.push(`${unit} ${lines[dropped[0]]} has the date of another, and was left out${rest}.`);
  }
  const orders = new Set(arranged.map(({ order }) => order));
  if (orders.has('unsorted')) warnings.push('its rows are not in the order of their dates, and were sorted.');
  if (rows.period) warnings.push(`each ${rows.period} is dated by its first day, before its value could be known.`);
  const columns = plan.columns.map(({ at, source, name, role }): ColumnLayout => {
    const parsed = numbers.find((one) => one.at === at);
    const percent = parsed !== undefined && parsed.percentLine >= 0;
    return { source, name, role: role === 'number' && !parsed ? 'ignored' : role, percent };
  });
  const layout: FileLayout = {
    ...{ format, encoding, separator, sheet, decimal, dateFormat, timezone, intraday },
    ...{ headerLine: plan.header?.line ?? 0, firstLine: lines[0], lastLine: lines[count - 1] },
    order: orders.has('unsorted') ? 'unsorted' : orders.has('newest first') ? 'newest first' : 'oldest first',
    columns,
  };
  const runs = (sign: number): boolean => stamps.every((stamp, row) => !(sign * (stamp - stamps[row - 1]) < 0));
  return {
    ...{ file, layout, blocks, preamble: plan.preamble, monotonic: runs(1) || runs(-1) },
    warnings: warnings.map((warning) => `${file}: ${warning}`),
    place: (line, name) => ({ file, unit, line, column: columns.find((one) => one.name === name)?.source ?? name }),
  };
}
