// Where a table begins within a file.
import { suggest } from '../../base/spelling.js';
import { FileError, optionName } from '../file-error.js';
import { firstRows, SAMPLE_ROWS, type Cell, type Grid, type Row } from '../formats/grid.js';
import type { ReadOptions } from '../options.js';
import { countFormat, isDateSpelling, looksLikeDate } from './date-text.js';
import { DATE_NAMES, fieldOf, plainName } from './names.js';
import { isNumeric } from './numbers.js';

export interface TableStart {
  readonly header: Row | undefined;
  /** The position of the column of dates. */
  readonly dateAt: number;
  /** The first rows of data. */
  readonly sample: readonly Row[];
  /** The text above them, which may give the unit. */
  readonly preamble: string;
}

const filled = (cells: readonly Cell[]): Cell[] => cells.filter((cell) => cell !== '');
const isComment = ({ cells }: Row): boolean => String(cells[0]).startsWith('#');

/** The columns with a date's name, the likeliest first. */
function namedDateColumns(names: readonly Cell[], { dateColumn, rename = {} }: ReadOptions): number[] {
  const renamed = Object.keys(rename).filter((name) => rename[name] === 'date');
  const wanted = dateColumn === undefined ? [...renamed.map(plainName), ...DATE_NAMES] : [plainName(dateColumn)];
  const plain = names.map(plainName);
  return wanted.map((name) => plain.indexOf(name)).filter((at) => at >= 0);
}

/** The column in which dates begin at row `at`, if they do. */
function datesFrom(rows: readonly Row[], at: number, anyNumber: boolean): number | undefined {
  const [{ cells }, next] = [rows[at], rows[at + 1]?.cells];
  if (cells.length < 2) return undefined;
  let column = cells.findIndex(isDateSpelling);
  // A number is taken for a date only if no other number stands before it.
  if (column < 0) column = anyNumber ? cells.findIndex(isNumeric) : -1;
  if (column < 0 && anyNumber) column = cells.findIndex(looksLikeDate);
  if (column < 0 || !looksLikeDate(cells[column])) return undefined;
  const hasValue = (row: readonly Cell[]): boolean => row.some((cell, i) => i !== column && isNumeric(cell));
  const continues = next !== undefined && looksLikeDate(next[column] ?? '');
  const emptyStart = continues && column === 0 && rows.slice(at).some((row) => hasValue(row.cells));
  return hasValue(cells) || emptyStart ? column : undefined;
}

/** A header with a column named like a date, and dates under it. */
function byName(rows: readonly Row[], options: ReadOptions): [header: number, dateAt: number] | undefined {
  for (const [at, { cells }] of rows.entries()) {
    if (cells.some(isDateSpelling)) {
      if (datesFrom(rows, at, false) === undefined) continue;
      if (rows[at + 1]?.cells.some(isDateSpelling)) return undefined;
    }
    const isDate = options.dateFormat ? (cell: Cell) => looksLikeDate(cell) || isNumeric(cell) : looksLikeDate;
    const datesBelow = (column: number): boolean =>
      rows.slice(at + 1, at + 4).some(({ cells: { [column]: cell = '' } }) => {
        // Under a name such as 'Index' or 'Data', 45359 is as likely a level as a date.
        const isVouchedFor = options.dateColumn ?? options.dateFormat ?? /dat[eu]|fecha/i.test(String(cells[column]));
        return isDate(cell) && (isVouchedFor || countFormat(cell) !== 'excel');
      });
    const column = filled(cells).length > 1 ? namedDateColumns(cells, options).find(datesBelow) : undefined;
    if (column === undefined) continue;
    // A title may also speak of a date, just above the real header.
    const next = rows[at + 1].cells;
    if (!namedDateColumns(next, options).includes(column) || filled(next).length < 2) return [at, column];
  }
  return undefined;
}

/** Of the rows above the data, the one with most fields of a bar, or else the last that could name the columns. */
function headerAbove(above: readonly Row[], data: Row, dateAt: number): Row | undefined {
  const fields = ({ cells }: Row): number => cells.filter(fieldOf).length;
  const fits = (row: Row): boolean =>
    (row.cells.length >= filled(data.cells).length || fields(row) > 0) &&
    filled(row.cells.filter((_, i) => i !== dateAt)).length * 2 >= Math.max(1, filled(data.cells).length - 1) &&
    !row.cells.some(isDateSpelling);
  const candidates = above.filter(fits);
  const worded = candidates.filter(({ cells }) => !cells.some(isNumeric));
  return (worded.length > 0 ? worded : candidates.filter(({ cells }) => !/\d/.test(String(cells[dateAt]))))
    .sort((a, b) => fields(a) - fields(b))
    .at(-1);
}

/** Rows labelled 'Price' and 'Ticker' together name each column, as pandas saves a download of several tickers. */
function withTickers(header: Row, above: readonly Row[]): Row {
  const tickers = above.find(({ cells }) => cells[0] === 'Ticker' && cells !== header.cells)?.cells;
  if (header.cells[0] !== 'Price' || !tickers) return header;
  const several = new Set(tickers.slice(1)).size > 1;
  const cells = header.cells.map((name, i) => (i === 0 ? 'Date' : several ? `${tickers[i]} ${name}` : name));
  return { ...header, cells };
}

function noDates(grid: Grid, rows: readonly Row[], { dateColumn }: ReadOptions): FileError {
  const { file, unit } = grid;
  const named = rows.findIndex(({ cells }) => namedDateColumns(cells, { dateColumn }).length > 0);
  if (dateColumn !== undefined && named < 0) {
    const hint = suggest(dateColumn, rows[0]?.cells.map(String) ?? []);
    return new FileError('INVALID_OPTION', { file }, `it has no column "${dateColumn}". ${hint}`);
  }
  if (rows.length === 0 || named === rows.length - 1) {
    return new FileError('INVALID_FILE', { file }, 'it has no rows of data.');
  }
  if (named >= 0) {
    const at = namedDateColumns(rows[named].cells, { dateColumn })[0];
    const { cells, line } = rows[named + 1];
    const fault = `"${String(cells[at] ?? '').slice(0, 80)}" is not a date such as 2024-03-08.`;
    const place = { file, unit, line, column: String(rows[named].cells[at]) };
    return new FileError('INVALID_FILE', place, `${fault} Set ${optionName('dateFormat')} if it is a number.`);
  }
  const remedies = ['dateColumn', 'separator', 'headerLine'].map(optionName).join(' or ');
  const fault = `no column of dates, with values beside it, is in its first ${SAMPLE_ROWS} ${unit}s. Set ${remedies}.`;
  return new FileError('INVALID_FILE', { file }, fault);
}

export function findTableStart(grid: Grid, options: ReadOptions): TableStart {
  const { headerLine, lastLine = Infinity, columns } = options;
  const rows = firstRows(grid, SAMPLE_ROWS, headerLine).filter(({ line }) => line <= lastLine);
  if (headerLine && rows[0]?.line !== headerLine) {
    const fault = `${optionName('headerLine')} points at an empty ${grid.unit}.`;
    throw new FileError('INVALID_OPTION', { file: grid.file, unit: grid.unit, line: headerLine }, fault);
  }
  const [namedAt, namedColumn] = (headerLine === 0 ? undefined : byName(rows, options)) ?? [];
  const givenColumn = columns && namedDateColumns(columns, options).at(0);
  let header = headerLine ? rows[0] : namedAt === undefined ? undefined : rows[namedAt];
  let dateAt = givenColumn ?? namedColumn;
  if (options.dateColumn !== undefined && dateAt === undefined) throw noDates(grid, rows, options);
  const below = header ? rows.indexOf(header) + 1 : 0;
  let first: number;
  if (dateAt === undefined) {
    const startOf = (anyNumber: boolean): number =>
      rows.findIndex((_, at) => at >= below && datesFrom(rows, at, anyNumber) !== undefined);
    const isRun = (at: number): boolean => at >= 0 && (rows[at + 1]?.cells.some(isDateSpelling) ?? true);
    first = isRun(startOf(false)) ? startOf(false) : startOf(true);
    if (first < 0) throw noDates(grid, rows, options);
    dateAt = datesFrom(rows, first, true)!;
  } else {
    const column = dateAt;
    const isDate = (cell: Cell = ''): boolean => looksLikeDate(cell) || (!!options.dateFormat && isNumeric(cell));
    first = rows.findIndex(({ cells }, at) => at >= below && isDate(cells[column]));
    if (first < 0) throw noDates(grid, rows, options);
  }
  const above = rows.slice(0, first);
  if (headerLine === undefined) header ??= headerAbove(above, rows[first], dateAt);
  // A row of numbers just above the first date is data with a bad date, not a title.
  const isData = (row: Row): boolean =>
    !isComment(row) &&
    (header ? row.line > header.line : row.cells.length === rows[first].cells.length) &&
    (row.cells.some((cell, i) => i !== dateAt && isNumeric(cell)) || /^\d/.test(String(row.cells[dateAt])));
  const early = above.findIndex(isData);
  return {
    header: header && withTickers(header, above),
    dateAt,
    sample: rows.slice(early < 0 ? first : early).filter((row) => !isComment(row)),
    preamble: above.map(({ cells }) => cells.join(' ')).join('\n'),
  };
}
