// The shapes in which JSON holds a table.
import { isPlainObject } from '../../base/options.js';
import { FileError } from '../file-error.js';
import { requireShape } from '../limits.js';
import { looksLikeDate } from '../table/date-text.js';
import { lineAt, type Decoded } from './encoding.js';
import { isBlank, scanColumns, toCell, type Grid } from './grid.js';

type Table = Pick<Grid, 'rowCount' | 'scan'>;
type Fields = Record<string, unknown>;

/** The newest format of the project's own JSON files. */
export const JSON_VERSION = 1;

/** JSON.parse keeps the last of two equal keys, which would hide a second price for a date. */
function refuseRepeatedKeys(file: string, text: string): void {
  const open: Set<string>[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{') open.push(new Set());
    else if (text[at] === '}') open.pop();
    else if (text[at] === '"') {
      const start = at++;
      while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
      let next = at + 1;
      while (text.charCodeAt(next) <= 32) next++;
      if (text[next] !== ':') continue;
      const [key, keys] = [text.slice(start, at + 1), open.at(-1)!];
      if (keys.size === keys.add(key).size) {
        throw new FileError('INVALID_FILE', { file, line: lineAt(text, start) }, `the key ${key} is there twice.`);
      }
    }
  }
}

/** One JSON value, or one on each line. */
export function parseJson(file: string, text: string): unknown {
  const parse = (part: string, line?: number): unknown => {
    try {
      return JSON.parse(part);
    } catch (cause) {
      const { message } = cause as Error;
      const position = /position (\d+)/.exec(message)?.[1];
      line ??= position === undefined ? undefined : lineAt(text, Number(position));
      throw new FileError('INVALID_FILE', { file, line }, `this is not valid JSON: ${message.split('\n')[0]}`, {
        cause,
      });
    }
  };
  // Python writes a bare NaN.
  if (text.includes('NaN'))
    text = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN/g, (all) => (all === 'NaN' ? 'null' : all));
  const lines = /^\s*[{[][^\n]*[}\]][ \t]*\n\s*[{[]/.test(text) ? text.split('\n') : undefined;
  const value = lines ? lines.flatMap((one, i) => (one.trim() === '' ? [] : [parse(one, i + 1)])) : parse(text);
  refuseRepeatedKeys(file, text);
  return value;
}

function fromColumns(file: string, entries: readonly (readonly [string, readonly unknown[]])[]): Table {
  const [firstName, { length }] = entries[0];
  requireShape(file, length, entries.length);
  for (const [column, values] of entries) {
    if (values.length === length) continue;
    const fault = `it has ${values.length} values, but "${firstName}" has ${length}.`;
    throw new FileError('INVALID_FILE', { file, column }, fault);
  }
  const names = entries.map(([name]) => name.trim());
  return scanColumns({ names, columns: entries.map(([, values]) => values.map(toCell)) });
}

function fromRecords(file: string, records: readonly Fields[]): Table | undefined {
  const names = new Set<string>();
  for (const record of records) for (const name in record) names.add(name);
  if (names.size === 0) return undefined;
  requireShape(file, records.length, names.size);
  const valuesOf = (name: string): unknown[] => records.map((one) => (Object.hasOwn(one, name) ? one[name] : null));
  return fromColumns(
    file,
    [...names].map((name) => [name, valuesOf(name)]),
  );
}

function fromRows(rows: readonly (readonly unknown[])[], firstLine: number): Table {
  const scan: Grid['scan'] = (visit) =>
    void rows.some((row, i) => {
      const cells = row.map(toCell);
      return !isBlank(cells) && visit(cells, i + firstLine);
    });
  return { rowCount: rows.length, scan };
}

const isRows = (value: unknown): value is unknown[][] => Array.isArray(value) && value.every(Array.isArray);
const isColumn = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.every((item) => typeof item !== 'object' || item === null);
const byDate = (value: unknown): value is Fields => isPlainObject(value) && looksLikeDate(Object.keys(value)[0] ?? '');

function tableOf(file: string, value: unknown): Table | undefined {
  if (Array.isArray(value)) {
    if (value.length === 0) return undefined;
    return isRows(value) ? fromRows(value, 1) : value.every(isPlainObject) ? fromRecords(file, value) : undefined;
  }
  if (!isPlainObject(value)) return undefined;
  const names = value.columns ?? value.column_names;
  const { data, index } = value;
  if (isColumn(names) && isRows(data)) {
    if (!isColumn(index)) return fromRows([names, ...data], 0);
    return fromRows([['', ...names], ...data.map((row, i) => [index[i], ...row])], 0);
  }
  const entries = Object.entries({ ...value, ...(isPlainObject(value.columns) && value.columns) });
  if (byDate(value)) {
    const records = entries.map(([date, row]) => ({ '': date, ...(isPlainObject(row) ? row : { value: row }) }));
    return fromRecords(file, records);
  }
  const columns = entries.filter((entry): entry is [string, unknown[]] => isColumn(entry[1]));
  if (columns.length >= 2) return fromColumns(file, columns);
  // Each column maps a date, or a row's number, to a value.
  const isMap = (column: unknown): column is Fields => isPlainObject(column) && isColumn(Object.values(column));
  if (entries.length === 0 || !entries.every(([, column]) => isMap(column))) return undefined;
  const maps = entries as [string, Fields][];
  const labels = [...new Set(maps.flatMap(([, column]) => Object.keys(column)))];
  if (!byDate(maps[0][1]) && labels[0] !== '0') return undefined;
  requireShape(file, labels.length, maps.length);
  return fromColumns(file, [['', labels], ...maps.map(([name, one]) => [name, labels.map((at) => one[at])] as const)]);
}

/** The tables in `value` or, where it is only a wrapper, within it, by their paths. */
function findTables(file: string, value: unknown, path: readonly string[]): [string, Table][] {
  const table = tableOf(file, value);
  if (table) return [[path.join('.'), table]];
  if (!isPlainObject(value) || path.length >= 3) return [];
  return Object.entries(value).flatMap(([key, inner]) => findTables(file, inner, [...path, key]));
}

export function jsonGrid(file: string, { text, encoding, warnings }: Decoded, sheet?: string): Grid {
  let value = parseJson(file, text);
  if (isPlainObject(value) && String(value.format).startsWith('tenorline')) {
    requireVersion(file, value.version);
    value = { ...value, manifest: undefined, summary: undefined, warnings: undefined };
  }
  const all = findTables(file, value, []);
  const tables = all.filter(([path]) => sheet === undefined || path === sheet);
  const grid = { file, format: 'json', unit: 'record', encoding, warnings } as const;
  if (tables.length === 1) return { ...grid, sheet: tables[0][0] || undefined, ...tables[0][1] };
  if (all.length === 0) {
    throw new FileError('INVALID_FILE', { file }, 'it holds no table: a list of records or rows, or named columns.');
  }
  const paths = all.slice(0, 20).map(([path]) => `"${path}"`);
  throw new FileError('AMBIGUOUS_FILE', { file }, `set sheet (--sheet) to one of its tables: ${paths.join(', ')}.`);
}

export function requireVersion(file: string, version: unknown): void {
  if (version === JSON_VERSION) return;
  const fault = `its format version is ${JSON.stringify(version)}, and this release reads ${JSON_VERSION}.`;
  throw new FileError('UNKNOWN_VERSION', { file }, `${fault} A newer file needs a newer tenorline.`);
}
