import { extname, join } from 'node:path';
import { TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is } from '../../base/options.js';
import { Strategy } from '../../engine/strategy.js';
import { Frame } from '../../series/frame.js';
import { Series } from '../../series/series.js';
import { DAY_MS, toDay } from '../../time/dates.js';
import { csvLine, type OutputCell } from '../csv-text.js';
import { JSON_VERSION } from '../formats/json.js';
import { manifestOf } from './manifest.js';
import { resultTable, TABLE_NAMES, timeTable, type ColumnType, type OutputTable, type TableName } from './tables.js';
import { writeFiles, type Content } from './write-files.js';

export const OUTPUT_FORMATS = ['csv', 'json', 'parquet'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface WriteResultsOptions {
  /** Default 'csv'. */
  readonly format?: OutputFormat;
  /** Default: all four. */
  readonly tables?: readonly TableName[];
}

/** What every JSON file of the project's begins with. */
export const envelope = (kind: string): object => ({ format: `tenorline-${kind}`, version: JSON_VERSION });

function* csv({ columns, rows }: OutputTable): Generator<string> {
  yield csvLine(columns.map(([name]) => name));
  for (const row of rows()) yield csvLine(row);
}

function* json({ columns, rows }: OutputTable, head: object): Generator<string> {
  yield `${JSON.stringify(head, null, 2).slice(0, -2)},\n  "rows": [`;
  let comma = '';
  for (const row of rows()) {
    yield `${comma}\n    {${columns.map(([name], i) => `${JSON.stringify(name)}:${JSON.stringify(row[i] ?? null)}`).join()}}`;
    comma = ',';
  }
  yield '\n  ]\n}\n';
}

const PARQUET_TYPES = {
  date: { type: 'INT32', converted_type: 'DATE' },
  time: { type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  number: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
} as const;

function parquetValue(cell: OutputCell, type: ColumnType): unknown {
  if (cell === undefined || Number.isNaN(cell)) return null;
  return type === 'date' ? new Date(toDay(cell as string) * DAY_MS) : type === 'time' ? new Date(cell as string) : cell;
}

async function parquet({ columns, rows }: OutputTable, head: object): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import('hyparquet-writer');
  const columnData = columns.map(([name]) => ({ name, data: [] as unknown[] }));
  for (const row of rows()) columns.forEach(([, type], i) => columnData[i].data.push(parquetValue(row[i], type)));
  const fields = columns.map(([name, type]) => ({
    name,
    ...PARQUET_TYPES[type],
    repetition_type: 'OPTIONAL' as const,
  }));
  const schema = [{ name: 'root', num_children: columns.length }, ...fields];
  const kvMetadata = [{ key: 'tenorline', value: JSON.stringify(head) }];
  return new Uint8Array(parquetWriteBuffer({ columnData, schema, kvMetadata }));
}

const contentOf = async (table: OutputTable, format: OutputFormat, head: object): Promise<Content> =>
  format === 'csv' ? csv(table) : format === 'json' ? json(table, head) : await parquet(table, head);

/**
 * Writes a run's history, positions, trades and journal, and manifest.json, into a folder: all of them, or none if
 * one fails. Builds the strategy if need be, and returns the paths.
 */
export async function writeResults(
  folder: string,
  strategy: Strategy,
  options: WriteResultsOptions = {},
): Promise<string[]> {
  checkArgument('writeResults', 'folder', folder, is.string);
  checkArgument('writeResults', 'strategy', strategy, is.instanceOf(Strategy));
  const { format = 'csv', tables = TABLE_NAMES } = checkOptions('writeResults', options, {
    format: is.oneOf(...OUTPUT_FORMATS),
    tables: is.arrayOf(is.oneOf(...TABLE_NAMES)),
  });
  const head = { ...envelope('results'), manifest: manifestOf(strategy) };
  const files = new Map<string, Content>();
  for (const table of tables) {
    files.set(
      join(folder, `${table}.${format}`),
      await contentOf(resultTable(strategy, table), format, { ...head, table }),
    );
  }
  files.set(join(folder, 'manifest.json'), [`${JSON.stringify(head, null, 2)}\n`]);
  writeFiles(files);
  return [...files.keys()];
}

/** Writes a Series or a Frame in the format of the file's extension: .csv, .json or .parquet. */
export async function writeTable(file: string, table: Series | Frame): Promise<void> {
  checkArgument('writeTable', 'table', table, is.either(is.instanceOf(Series), is.instanceOf(Frame)));
  const extension = extname(checkArgument('writeTable', 'file', file, is.string)).toLowerCase();
  const format = OUTPUT_FORMATS.find((one) => `.${one}` === extension);
  if (!format) throw new TenorlineError('INVALID_OPTION', `writeTable: ${file} must end in .csv, .json or .parquet.`);
  const output = timeTable(table);
  if (output.columns.slice(1).some(([name]) => name === 'date')) {
    throw new TenorlineError('INVALID_DATA', 'writeTable: "date" is the name of the first column. Rename the other.');
  }
  writeFiles(new Map([[file, await contentOf(output, format, envelope('table'))]]));
}
