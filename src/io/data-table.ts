import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import { Frame, lendFrame } from '../series/frame.js';
import { lendSeries } from '../series/series.js';
import { csvLine } from './csv-text.js';
import { gridOf, readBytes } from './formats/open-grid.js';
import { READ_RULES, type ReadOptions } from './options.js';
import { parseTable, type Block, type FileLayout, type ParsedTable } from './table/parse-table.js';

const BAR_ORDER = ['open', 'high', 'low', 'close', 'adjClose', 'volume', 'openInterest', 'dividend', 'split'];

const keyOf = ({ key }: Block): string => key.join(' ');

/** A file's numbers by date, as the file has them: nothing is rescaled or adjusted. */
export class DataTable {
  readonly file: string;
  readonly layout: FileLayout;
  /** What was left out, assumed or put right. */
  readonly warnings: readonly string[];
  /** The tickers, contracts or series of a long layout, sorted. Empty for a wide one. */
  readonly keys: readonly string[];
  readonly #blocks: readonly Block[];

  /** @internal */
  constructor({ file, layout, warnings, blocks }: ParsedTable) {
    this.file = file;
    this.layout = layout;
    this.warnings = warnings;
    this.#blocks = [...blocks].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
    this.keys = blocks[0].key.length > 0 ? this.#blocks.map(keyOf) : [];
  }

  /**
   * The rows of one key, or else the whole file. Several keys stand side by side, each column named by its key,
   * or by key and column ('ACME close') if a key has more than one.
   */
  frame(key?: string): Frame {
    const blocks = this.#blocks.filter((block) => key === undefined || keyOf(block) === key);
    if (blocks.length === 0) {
      throw new TenorlineError('UNKNOWN_NAME', `${this.file} has no rows for "${key}". ${suggest(key!, this.keys)}`);
    }
    if (blocks.length === 1) return lendFrame(blocks[0].index, [...blocks[0].numbers]);
    const columns = blocks.flatMap((block) =>
      [...block.numbers].map(([name, values]) => {
        const label = block.numbers.size > 1 ? `${keyOf(block)} ${name}` : keyOf(block);
        return [label, lendSeries(block.index, values)] as const;
      }),
    );
    return Frame.from(new Map(columns));
  }

  /** Tidy CSV, a line at a time: oldest first, with an ISO `date`, any keys, a bar's fields, and then the rest. */
  *csvLines(): Generator<string> {
    const namesOf = (...roles: string[]): string[] =>
      this.layout.columns.flatMap(({ name, role }) => (roles.includes(role) ? [name] : []));
    const others = namesOf('number', 'text');
    const names = [...new Set([...BAR_ORDER.filter((field) => others.includes(field)), ...others])];
    yield csvLine(['date', ...namesOf('key'), ...names]);
    const blocks = this.#blocks;
    const columns = blocks.map(({ numbers, texts }) => names.map((name) => numbers.get(name) ?? texts.get(name)!));
    const line = (at: number, row: number): string =>
      csvLine([blocks[at].index.label(row), ...blocks[at].key, ...columns[at].map((values) => values[row])]);
    if (blocks.length === 1) {
      for (let row = 0; row < blocks[0].index.length; row++) yield line(0, row);
      return;
    }
    const rows = blocks.flatMap(({ index }, at) => Array.from(index.stamps, (stamp, row) => ({ stamp, at, row })));
    for (const { at, row } of rows.sort((a, b) => a.stamp - b.stamp)) yield line(at, row);
  }
}

export const parseFile = (file: string, options: ReadOptions): ParsedTable =>
  parseTable(gridOf(file, readBytes(file), options), options);

/** Reads delimited text, xlsx, Parquet, Arrow or JSON, and works out its layout. */
export function readTable(file: string, options: ReadOptions = {}): DataTable {
  checkArgument('readTable', 'file', file, is.string);
  return new DataTable(parseFile(file, checkOptions('readTable', options, READ_RULES)));
}
