// The one pass that turns every row's cells into numbers.
import { quote } from '../../base/errors.js';
import { withoutGuard } from '../csv-text.js';
import { FileError, optionName } from '../file-error.js';
import type { Cell, Grid } from '../formats/grid.js';
import { FILE_LIMITS, tooLarge } from '../limits.js';
import type { DateFormat, ReadOptions } from '../options.js';
import { StampReader } from './date-text.js';
import { isMissingMark, isNumeric, parseNumber, type DecimalMark } from './numbers.js';
import type { Plan, PlannedColumn } from './plan.js';

export interface ParsedColumn extends PlannedColumn {
  /** Numbers; or, of a key or text column, positions in `words`. */
  readonly values: Float64Array;
  readonly words: Map<string, number>;
  /** The first lines on which a value other than zero has a percent sign, and has none. */
  percentLine: number;
  plainLine: number;
}

/** In the file's order. The arrays may be longer than `count`. */
export interface ParsedRows {
  readonly count: number;
  readonly lines: Uint32Array;
  readonly walls: Float64Array;
  readonly offsets: Float64Array;
  readonly columns: readonly ParsedColumn[];
  readonly period: StampReader['period'];
  readonly warnings: readonly string[];
}

const SUMMARY = /^(grand |sub)?(total|sum|summe|average|avg|mean|median|min|max|highest|lowest|count|rows?|records)\b/i;
const PRICES = ['open', 'high', 'low', 'close'];

class RowParser {
  count = 0;
  readonly lines: Uint32Array;
  readonly walls: Float64Array;
  readonly offsets: Float64Array;
  readonly columns: ParsedColumn[];
  period: StampReader['period'] = undefined;
  readonly warnings: string[] = [];
  readonly #reader: StampReader;
  readonly #time: PlannedColumn | undefined;
  readonly #missing: ReadonlySet<Cell> | undefined;
  /** The first row of text after the data. It is a footer, unless more data follows. */
  #footer: { readonly cells: readonly Cell[]; readonly line: number } | undefined = undefined;

  constructor(
    private readonly grid: Grid,
    private readonly plan: Plan,
    private readonly options: ReadOptions,
    private readonly decimal: DecimalMark,
    dateFormat: DateFormat,
  ) {
    const size = grid.rowCount;
    [this.lines, this.walls, this.offsets] = [new Uint32Array(size), new Float64Array(size), new Float64Array(size)];
    this.columns = plan.columns
      .filter(({ role }) => role === 'number' || role === 'key' || role === 'text')
      .map((one) => ({ ...one, values: new Float64Array(size), words: new Map(), percentLine: -1, plainLine: -1 }));
    this.#reader = new StampReader(dateFormat);
    this.#time = plan.columns.find(({ role }) => role === 'time');
    const marks = options.missing ?? [];
    this.#missing = options.missing && new Set([...marks, ...marks.filter(isNumeric).map(Number)]);
  }

  #fault(line: number, column: PlannedColumn | undefined, fault: string, code = 'INVALID_FILE'): FileError {
    return new FileError(code, { file: this.grid.file, unit: this.grid.unit, line, column: column?.source }, fault);
  }

  /** Returns true where the table ends. */
  add(cells: readonly Cell[], line: number): boolean {
    const { dateAt, columns } = this.plan;
    const reader = this.#reader;
    let wall = reader.read(cells[dateAt] ?? '');
    if (wall !== wall) return this.#undated(cells, line);
    if (this.count === 0) this.period = reader.period;
    else if (reader.period !== this.period) return this.#undated(cells, line);
    if (this.#footer) throw this.#badDate(this.#footer.cells, this.#footer.line);
    if (cells.length !== columns.length) throw this.#ragged(cells, line);
    if (this.#time) wall += this.#timeOfDay(cells[this.#time.at], wall, line);
    const row = this.count++;
    if (row >= FILE_LIMITS.rows) throw tooLarge(this.grid.file, 'rows');
    this.lines[row] = line;
    this.walls[row] = wall;
    this.offsets[row] = reader.offset;
    for (const column of this.columns) {
      const cell = cells[column.at];
      column.values[row] = column.role === 'number' ? this.#number(cell, column, line) : this.#word(cell, column, line);
    }
    return false;
  }

  #timeOfDay(cell: Cell, wall: number, line: number): number {
    const digits = /^\d{1,6}$/.test(String(cell)) && String(cell);
    // Bare digits are HHMMSS, unless the column has only HHMM.
    const short = digits && this.plan.sample.every(({ cells }) => String(cells[this.#time!.at]).length <= 4);
    const text = digits ? digits.padStart(short ? 4 : 6, '0').replace(/(\d\d)(?=\d)/g, '$1:') : String(cell);
    const time = this.#reader.clock(text);
    if (time === time) return time - (((wall % 86_400_000) + 86_400_000) % 86_400_000);
    throw this.#fault(line, this.#time, `${quote(cell)} is not a time of day such as 09:30.`);
  }

  #word(cell: Cell, column: ParsedColumn, line: number): number {
    const word = withoutGuard(String(cell));
    if (word === '' && column.role === 'key')
      throw this.#fault(line, column, 'the cell is empty, so the row has no owner.');
    const { words } = column;
    return words.get(word) ?? words.set(word, words.size).size - 1;
  }

  #number(cell: Cell, column: ParsedColumn, line: number): number {
    if (cell === '' || this.#missing?.has(cell)) return NaN;
    const value = typeof cell === 'number' ? cell : parseNumber(cell, this.decimal);
    if (!Number.isFinite(value)) {
      if (isMissingMark(cell)) return NaN;
      throw this.#fault(line, column, this.#whyNoNumber(cell));
    }
    if (this.#missing?.has(value)) return NaN;
    if (typeof cell === 'number' || value === 0) return value;
    const last = cell.charCodeAt(cell.length - 1);
    if (last === 37 || (last === 41 && cell.includes('%'))) {
      if (column.percentLine < 0) column.percentLine = line;
    } else if (column.plainLine < 0) column.plainLine = line;
    if (cell[cell.length - 4] === "'" && !this.options.decimal && PRICES.includes(column.name)) {
      const fault = `${quote(cell)} may be in thousands or in 32nds, which are not read.`;
      throw this.#fault(line, column, `${fault} For thousands, set ${optionName('decimal')}.`, 'AMBIGUOUS_FILE');
    }
    return value;
  }

  #whyNoNumber(cell: Cell): string {
    if (typeof cell === 'string' && Number.isFinite(parseNumber(cell, this.decimal === '.' ? ',' : '.'))) {
      const mark = `"${this.decimal}"`;
      return `${quote(cell)} is not a number where the decimal mark is ${mark}. Correct it, or set ${optionName('decimal')}.`;
    }
    const remedy = `list it in ${optionName('missing')}, or the column in ${optionName('ignore')}`;
    return `${quote(cell)} is not a finite number. Correct it, ${remedy}.`;
  }

  #ragged(cells: readonly Cell[], line: number): FileError {
    const { columns, header } = this.plan;
    const counts = `the row has ${cells.length} cells, but ${header ? 'the header' : 'the first row'} has ${columns.length}.`;
    const remedy =
      cells.length > columns.length
        ? `A value with a "${this.grid.separator ?? ','}" in it needs quotes.`
        : `If the file was cut short, end it earlier with ${optionName('lastLine')}.`;
    const column = columns[cells.length] ?? { source: String(columns.length + 1) };
    return this.#fault(line, column, `${counts} ${remedy}`);
  }

  #badDate(cells: readonly Cell[], line: number): FileError {
    const { dateAt, columns } = this.plan;
    const reader = this.#reader;
    const cell = cells[dateAt] ?? cells[0];
    const exists = !Number.isNaN(reader.read(cell));
    const ending = `Correct it, or end the table above it with ${optionName('lastLine')}.`;
    let fault = `${cell === '' ? 'the date is missing' : `${quote(cell)} is not a date`}. ${ending}`;
    if (exists) fault = `${quote(cell)} is not the same kind of date as those above it. ${ending}`;
    else if (reader.parts) {
      fault = `${quote(cell)} is not a date that exists, read as ${reader.format}. Correct it, or set ${optionName('dateFormat')}.`;
    } else if (reader.shaped) fault = `${quote(cell)} is not a date or time that exists. ${ending}`;
    return this.#fault(line, columns[dateAt], fault);
  }

  /** A row with no date is a comment, the header again, a footer, the start of a second table, or a fault. */
  #undated(cells: readonly Cell[], line: number): boolean {
    const { header, dateAt } = this.plan;
    const label = String(cells.find((cell) => cell !== ''));
    if (label.startsWith('#') && !isMissingMark(label)) return false;
    if (header?.cells.every((name, i) => name === (cells[i] ?? ''))) {
      if (!this.#footer) return false;
      const remedy = `Read it with ${optionName('headerLine')}.`;
      this.warnings.push(`a second table, with its header on ${this.grid.unit} ${line}, was left out. ${remedy}`);
      return true;
    }
    const hasValues =
      cells.length === this.plan.columns.length &&
      this.columns.some(({ at, role }) => role === 'number' && isNumeric(cells[at]));
    const isBrokenDate = this.#reader.shaped || /^\d[\d\W]*$/.test(String(cells[dateAt] ?? label));
    if (this.count === 0 || isBrokenDate || (hasValues && !SUMMARY.test(label))) throw this.#badDate(cells, line);
    if (hasValues) this.warnings.push(`${this.grid.unit} ${line}, ${quote(label)}, was left out as a footer.`);
    this.#footer ??= { cells, line };
    return false;
  }

  finish(): ParsedRows {
    for (const column of this.columns) {
      if (column.percentLine < 0 || column.plainLine < 0) continue;
      const { percentLine, plainLine } = column;
      const fault = `the value on ${this.grid.unit} ${percentLine} has a percent sign, but that on ${plainLine} has none.`;
      throw this.#fault(Math.max(percentLine, plainLine), column, `${fault} Write them alike.`, 'AMBIGUOUS_FILE');
    }
    return this;
  }
}

export function parseRows(
  grid: Grid,
  plan: Plan,
  options: ReadOptions,
  decimal: DecimalMark,
  dateFormat: DateFormat,
): ParsedRows {
  const parser = new RowParser(grid, plan, options, decimal, dateFormat);
  const [first, last] = [plan.sample[0].line, options.lastLine ?? Infinity];
  grid.scan((cells, line) => line > last || (line >= first && parser.add(cells, line)));
  return parser.finish();
}
