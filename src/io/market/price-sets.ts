// Which instruments a table holds prices of.
import type { TimeIndex } from '../../series/time-index.js';
import { FIELD_NAMES, fieldOf, KEY_NAMES, plainName, recogniseFields } from '../table/names.js';
import type { Block, ParsedTable } from '../table/parse-table.js';

/** One instrument's rows. */
export interface PriceSet {
  /** Undefined where only the file's name says whose they are. */
  readonly name: string | undefined;
  /** As the file writes it. */
  readonly contract: string | undefined;
  readonly index: TimeIndex;
  readonly lines: Uint32Array;
  /** By standard name. There is a 'close' or an 'adjClose'. */
  readonly fields: ReadonlyMap<string, Float64Array>;
  /** The table's name for each field. */
  readonly columns: ReadonlyMap<string, string>;
  readonly payDates?: readonly string[];
}

const hasPrice = (fields: Iterable<string>): boolean =>
  [...fields].some((one) => one === 'close' || one === 'adjClose');
const isNameless = (column: string): boolean => /^(values?|level|nav|rate|index|column\d+)$/i.test(column);

/** Columns such as 'ACME.Close' or 'ACME Adj Close', by instrument and standard name. */
function byPrefix(names: readonly string[]): Map<string, Map<string, string>> {
  const groups = new Map<string, [field: string, column: string][]>();
  for (const column of names) {
    const cuts = [...column.matchAll(/[ ._]/g)].map(({ index }) => index);
    const cut = cuts.find((at) => at > 0 && fieldOf(column.slice(at + 1)));
    if (cut === undefined) continue;
    const prefix = column.slice(0, cut);
    groups.set(prefix, [...(groups.get(prefix) ?? []), [column.slice(cut + 1), column]]);
  }
  const recognised = [...groups].map(([prefix, columns]) => {
    const fields = recogniseFields(columns.map(([field]) => field));
    return [prefix, new Map([...fields].map(([i, field]) => [field, columns[i][1]]))] as const;
  });
  return new Map(recognised.filter(([, fields]) => hasPrice(fields.keys())));
}

/** The columns of each instrument in a block: a bar's fields, fields after a ticker, or else a close per column. */
function instrumentsIn(names: readonly string[], owned: boolean): [string | undefined, Map<string, string>][] {
  const fields = names.filter((name) => FIELD_NAMES.includes(name));
  if (hasPrice(fields)) return [[undefined, new Map(fields.map((name) => [name, name]))]];
  const prefixed = byPrefix(names);
  if (prefixed.size > 0) return [...prefixed];
  if (fields.length > 0 || (names.length > 1 && (owned || names.every(isNameless)))) return [];
  return names.map((name) => [owned || isNameless(name) ? undefined : name, new Map([['close', name]])]);
}

/** Rows such as 'date, ticker, field, value' as one block per ticker, with a column per field. */
export function pivotKey(blocks: readonly Block[], at: number): Block[] {
  const groups = new Map<string, Block[]>();
  for (const block of blocks) {
    const id = JSON.stringify(block.key.toSpliced(at, 1));
    if (!groups.get(id)?.push(block)) groups.set(id, [block]);
  }
  return [...groups.values()].map((group) => {
    const index = group.map((block) => block.index).reduce((joined, next) => joined.join(next));
    const lines = new Uint32Array(index.length);
    const fields = recogniseFields(group.map(({ key }) => key[at]));
    const numbers = group.map((block, i) => {
      const [rows, [values]] = [block.index.rowsFor(index), block.numbers.values()];
      rows.forEach((row, to) => void (row >= 0 && (lines[to] ||= block.lines[row])));
      return [fields.get(i) ?? block.key[at], Float64Array.from(rows, (row) => values[row] ?? NaN)] as const;
    });
    return { key: group[0].key.toSpliced(at, 1), index, lines, numbers: new Map(numbers), texts: new Map() };
  });
}

export function priceSets({ layout, blocks }: ParsedTable): PriceSet[] {
  let keys = layout.columns.flatMap(({ role, name }) => (role === 'key' ? [plainName(name)] : []));
  const fieldAt = keys.findIndex((key) => KEY_NAMES.field.includes(key));
  if (fieldAt >= 0 && blocks[0].numbers.size === 1) {
    [blocks, keys] = [pivotKey(blocks, fieldAt), keys.toSpliced(fieldAt, 1)];
  }
  const contractAt = keys.findIndex((key) => KEY_NAMES.contract.includes(key));
  return blocks.flatMap(({ key, index, lines, numbers, texts }) => {
    const owner = key.filter((_, at) => at !== contractAt).join(' ');
    const payDates = [...texts].find(([name]) => /^pay(ment)?date$/.test(plainName(name)))?.[1];
    return instrumentsIn([...numbers.keys()], key.length > 0).map(([name, columns]) => ({
      ...{ index, lines, columns, payDates, name: name ?? (owner || undefined), contract: key[contractAt] },
      fields: new Map([...columns].map(([field, column]) => [field, numbers.get(column)!])),
    }));
  });
}
