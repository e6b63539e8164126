// What each column of a table holds, and what it is called.
import { suggest } from '../../base/spelling.js';
import { withoutGuard } from '../csv-text.js';
import { FileError, optionName } from '../file-error.js';
import type { Cell, Grid, Row } from '../formats/grid.js';
import { requireShape } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { checkDateColumn } from './date-column.js';
import { isClockTime, looksLikeDate } from './date-text.js';
import { findTableStart, type TableStart } from './header.js';
import { FIELD_NAMES, fieldOf, KEY_NAMES, plainName, recogniseFields, TIME_NAMES } from './names.js';
import { isMissingMark, isNumeric, parseNumber } from './numbers.js';

export type ColumnRole = 'date' | 'time' | 'key' | 'number' | 'text' | 'ignored';

export interface PlannedColumn {
  /** Its position in a row. */
  readonly at: number;
  /** The file's name for it, or its number from 1. */
  readonly source: string;
  name: string;
  role: ColumnRole;
  readonly unnamed: boolean;
}

export interface Plan extends TableStart {
  /** One for each cell of a row. */
  readonly columns: readonly PlannedColumn[];
  readonly warnings: readonly string[];
}

/** The cells in a row: as many as in the header, unless every row ends in a further separator or lacks its last. */
function namesOf(grid: Grid, { header, sample, dateAt }: TableStart, given?: readonly string[]): string[] {
  const { file, unit } = grid;
  const [{ cells, line }] = sample;
  let names = (header?.cells ?? cells.map(() => '')).map((name) => withoutGuard(String(name)).replace(/\s+/g, ' '));
  // R leaves the column of dates out of the header.
  if (names.length === cells.length - 1 && dateAt === 0 && fieldOf(names[0])) names = ['', ...names];
  if (given) {
    if (given.length <= cells.length && cells.slice(given.length).every((cell) => cell === '')) names = [...given];
    else {
      const fault = `it has ${cells.length} cells, but ${optionName('columns')} gives ${given.length} names.`;
      throw new FileError('INVALID_OPTION', { file, unit, line }, fault);
    }
  }
  if (sample.some((row) => row.cells.length === names.length && looksLikeDate(row.cells[dateAt] ?? ''))) return names;
  const spare = [...names.slice(cells.length), ...cells.slice(names.length)];
  return spare.every((cell) => cell === '') ? cells.map((_, i) => names[i] ?? '') : names;
}

/** With no header: one value is a close, and four or more that behave like a bar are one. */
function guessNames(values: readonly PlannedColumn[], rows: readonly Row[]): readonly string[] {
  if (values.length === 1) return ['close'];
  if (values.length < 4) return [];
  const number = (cell: Cell): number => {
    if (typeof cell === 'number') return cell;
    return parseNumber(cell, /,\d*$/.test(cell) && !/^[^.]*,\d{3}$/.test(cell) ? ',' : '.');
  };
  const bars = rows.map(({ cells }) => values.map(({ at }) => number(cells[at])));
  const faulty = bars.filter(([open, high, low, close]) => Math.max(open, close) > high || Math.min(open, close) < low);
  if (faulty.length > bars.length / 20) return [];
  // Of six, the fifth is an adjusted close if it keeps step with the close and a whole volume follows it.
  const factors = bars.map((bar) => bar[4] / bar[3]);
  const keepsStep = factors.every((factor, i) => !(factor > 1.001) && !(Math.abs(factor / factors[i - 1] - 1) > 0.1));
  const isAdjusted =
    values.length === 6 && keepsStep && bars.every((bar) => !(bar[5] % 1 > 0)) && bars.some((bar) => bar[4] % 1 > 0);
  const rest = isAdjusted ? ['adjClose', 'volume'] : values.length > 4 ? ['volume'] : [];
  return ['open', 'high', 'low', 'close', ...rest];
}

function markKeys(columns: readonly PlannedColumn[], rows: readonly Row[], dateAt: number): void {
  const repeats = new Set(rows.map(({ cells }) => cells[dateAt])).size < rows.length;
  const isWhole = ({ at }: PlannedColumn): boolean => rows.every(({ cells }) => /^\d+$/.test(String(cells[at])));
  for (const spellings of Object.values(KEY_NAMES)) {
    // A column of numbers named 'ID' or 'CODE' may as well be a ticker's prices or a count of rows.
    const holdsKeys = (column: PlannedColumn): boolean =>
      column.role === 'text' ||
      (column.role === 'number' && (spellings === KEY_NAMES.contract || isRepeatedCode(column)));
    const isRepeatedCode = (column: PlannedColumn): boolean =>
      isWhole(column) && (repeats || new Set(rows.map(({ cells }) => cells[column.at])).size * 2 <= rows.length);
    // A field or a tenor names a row's one value. Beside a ticker and a whole bar, 'Series' is just a label.
    const count = (role: ColumnRole): number => columns.filter((column) => column.role === role).length;
    if (spellings === KEY_NAMES.field && count('key') > 0 && count('number') > 1) continue;
    const named = spellings.flatMap((one) => columns.filter(({ name }) => plainName(name) === one));
    const key = named.find(holdsKeys);
    if (key) key.role = 'key';
  }
  if (columns.some(({ role }) => role === 'key')) return;
  const varies = ({ at }: PlannedColumn): boolean => new Set(rows.map(({ cells }) => cells[at])).size > 1;
  const isName = ({ name, unnamed }: PlannedColumn): boolean => plainName(name) === 'name' || unnamed;
  const texts = columns.filter(({ role }) => role === 'text');
  // One repeated date is a fault in the file. In a long layout most dates repeat.
  const mostRepeat = new Set(rows.map(({ cells }) => cells[dateAt])).size <= rows.length * 0.6;
  const key = texts.find(isName) ?? (mostRepeat ? texts.find(varies) : undefined);
  if (key) key.role = 'key';
}

export function planTable(grid: Grid, options: ReadOptions): Plan {
  const { file, unit } = grid;
  const start = findTableStart(grid, options);
  const { header, dateAt } = start;
  const names = namesOf(grid, start, options.columns);
  requireShape(file, grid.rowCount - 1000, names.length);
  const rows = start.sample.filter(({ cells }) => cells.length === names.length && looksLikeDate(cells[dateAt] ?? ''));
  const isPresent = (cell: Cell): boolean => !isMissingMark(cell) && !options.missing?.includes(String(cell));
  const hasNames = header !== undefined || options.columns !== undefined;

  const columns = names.map((name, at): PlannedColumn => {
    const unnamed = /^(Unnamed: \d+|__index_level_\d+__)?$/.test(name);
    const cells = rows.map((row) => row.cells[at]).filter(isPresent);
    let role: ColumnRole = cells.length === 0 || cells.some(isNumeric) || fieldOf(name) ? 'number' : 'text';
    // Some tickers are digits.
    const isTicker =
      KEY_NAMES.instrument.includes(plainName(name)) && !cells.some((cell) => /^\d*[.,]\d+$/.test(String(cell)));
    if (isTicker && !cells.every(isNumeric)) role = 'text';
    const isTime = TIME_NAMES.includes(plainName(name)) && !cells.some((cell) => String(cell).length > 6);
    if (at === dateAt) role = 'date';
    else if (
      cells.length > 0 &&
      (isTime || ((at === dateAt + 1 || TIME_NAMES.includes(plainName(name))) && cells.every(isClockTime)))
    )
      role = 'time';
    // The row numbers that pandas and R write.
    else if (at === 0 && role === 'number' && (unnamed || name === 'index') && header) role = 'ignored';
    return { at, source: unnamed ? String(at + 1) : name, name: unnamed ? `column${at + 1}` : name, role, unnamed };
  });

  const find = (name: string): PlannedColumn => {
    const found =
      columns.find((one) => one.name === name) ?? columns.find((one) => plainName(one.name) === plainName(name));
    if (found) return found;
    const hint = suggest(
      name,
      columns.map((one) => one.name),
    );
    throw new FileError('INVALID_OPTION', { file }, `it has no column "${name}". ${hint}`);
  };
  for (const column of (options.ignore ?? []).map(find)) if (column.role !== 'date') column.role = 'ignored';
  if (options.keyColumn === undefined) markKeys(columns, rows, dateAt);
  else if (find(options.keyColumn).role !== 'date') find(options.keyColumn).role = 'key';
  const renamed = new Map(Object.entries(options.rename ?? {}).map(([from, to]) => [find(from), to]));

  const seen = new Set<string>();
  for (const { role, name, source } of columns) {
    const identity = fieldOf(name) && /^[\w ]+$/.test(name) ? plainName(name) : name;
    if (role === 'ignored' || seen.size < seen.add(identity).size) continue;
    const fault = `two columns have this name. Name them all with ${optionName('columns')}.`;
    throw new FileError('AMBIGUOUS_FILE', { file, unit, line: header?.line, column: source }, fault);
  }

  const warnings = checkDateColumn(grid, columns, rows, options);
  const values = columns.filter(({ role }) => role === 'number');
  const chosen = new Map<PlannedColumn, string>();
  if (hasNames) {
    const candidates = values.filter((column) => !renamed.has(column));
    const fields = recogniseFields([...candidates.map(({ name }) => name), ...renamed.values()]);
    for (const [i, field] of fields) if (i < candidates.length) chosen.set(candidates[i], field);
  } else {
    const used = values.filter(({ at }) => rows.some(({ cells }) => cells[at] !== ''));
    guessNames(used, rows).forEach((name, i) => chosen.set(used[i], name));
    const guessed = used.map((column) => chosen.get(column) ?? column.name).join(', ');
    warnings.push(`it has no header. Its values were named ${guessed}; ${optionName('columns')} changes that.`);
  }
  for (const [column, name] of chosen) if ([...renamed.values()].includes(name)) chosen.delete(column);
  for (const [column, name] of renamed) {
    if (FIELD_NAMES.includes(name) && column.role === 'text') column.role = 'number';
    chosen.set(column, name);
  }
  chosen.set(columns[dateAt], 'date');
  const taken = new Set(chosen.values());
  if (taken.size < chosen.size) {
    throw new FileError('INVALID_OPTION', { file }, `${optionName('rename')} gives two columns the same name.`);
  }
  // A column that lost its own name to another, as 'close' does to 'settle', is marked as the file's.
  for (const one of columns) one.name = chosen.get(one) ?? (taken.has(one.name) ? `${one.name} (file)` : one.name);
  return { ...start, columns, warnings };
}
