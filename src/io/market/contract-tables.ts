// The terms and the expiry dates of futures markets, from files.
import type { ContractExpiry, ContractSpecOptions } from '../../market/contract-spec.js';
import { DAY_MS, isoDate } from '../../time/dates.js';
import { FileError, optionName } from '../file-error.js';
import { firstRows, type Cell } from '../formats/grid.js';
import { gridOf, readBytes } from '../formats/open-grid.js';
import { countFormat, StampReader } from '../table/date-text.js';
import { plainName } from '../table/names.js';
import { decimalEvidence, parseNumber } from '../table/numbers.js';
import { parseContract } from './contract-names.js';
import type { Source } from './source.js';

export type Terms = Partial<ContractSpecOptions>;

interface FileRecord {
  /** The cell under the first of these names that the file has; undefined if it is empty. */
  readonly get: (...names: string[]) => Cell | undefined;
  readonly fault: (column: string, fault: string) => FileError;
}

function readRecords({ file, options }: Source): FileRecord[] {
  const grid = gridOf(file, readBytes(file), options);
  const [header, ...rows] = firstRows(grid, Infinity, options.headerLine);
  const names = header?.cells.map(plainName) ?? [];
  return rows.map(({ cells, line }) => {
    const fault = (column: string | undefined, text: string): FileError =>
      new FileError('INVALID_FILE', { file, unit: grid.unit, line, column }, text);
    if (cells.length !== names.length) {
      throw fault(undefined, `the row has ${cells.length} cells, but the header has ${names.length}.`);
    }
    const get = (...wanted: string[]): Cell | undefined =>
      wanted.map((name) => cells[names.indexOf(plainName(name))]).find((cell) => cell !== undefined && cell !== '');
    return { get, fault };
  });
}

const TEXT_TERMS = ['currency', 'sector', 'exchange', 'description', 'calendar', 'months', 'frontOffset'];

export function readTerms(source: Source): Map<string, Terms> {
  const terms = new Map<string, Terms>();
  for (const { get, fault } of readRecords(source)) {
    const text = (name: string): string | undefined => get(name)?.toString();
    const number = (name: string, ...others: string[]): number | undefined => {
      const cell = get(name, ...others);
      if (typeof cell !== 'string') return cell;
      const mark = source.options.decimal ?? decimalEvidence(cell) ?? '.';
      if (mark === 'either') throw fault(name, `"${cell}" could be read two ways. Set ${optionName('decimal')}.`);
      const value = parseNumber(cell, mark);
      if (value > 0) return value;
      throw fault(name, `"${cell}" is not a number above zero.`);
    };
    const root = text('root');
    if (root === undefined) throw fault('root', 'each row needs a root, such as ES.');
    if (terms.has(root)) throw fault('root', `${root} is there twice.`);
    const settled = text('cashSettled')?.toLowerCase();
    if (settled !== undefined && settled !== 'true' && settled !== 'false')
      throw fault('cashSettled', 'write true or false.');
    const [timezone, open, close] = ['timezone', 'open', 'close'].map(text);
    terms.set(root, {
      ...Object.fromEntries(TEXT_TERMS.map((name) => [name, text(name)])),
      multiplier: number('multiplier'),
      tickSize: number('tick', 'tickSize'),
      cashSettled: settled === undefined ? undefined : settled === 'true',
      hours: (timezone ?? open ?? close) === undefined ? undefined : ({ timezone, open, close } as Terms['hours']),
    });
  }
  return terms;
}

/** `folderRoot` is the root of rows that name none. */
export function readExpiries(source: Source, folderRoot: string | undefined): Map<string, ContractExpiry[]> {
  const expiries = new Map<string, ContractExpiry[]>();
  const { dateFormat } = source.options;
  for (const { get, fault } of readRecords(source)) {
    const dayOf = (name: string, ...others: string[]): number | undefined => {
      const cell = get(name, ...others);
      if (cell === undefined) return undefined;
      const reader = new StampReader(dateFormat ?? countFormat(cell) ?? 'YMD');
      const wall = reader.read(cell);
      if (reader.parts && !dateFormat)
        throw fault(name, `set ${optionName('dateFormat')} for dates such as "${cell}".`);
      if (Number.isNaN(wall) || reader.period) throw fault(name, `"${cell}" is not a date that exists.`);
      return Math.floor(wall / DAY_MS);
    };
    const name = parseContract(String(get('contract') ?? ''));
    const root = get('root')?.toString() ?? name?.root ?? folderRoot;
    if (!name || root === undefined)
      throw fault('contract', 'each row needs a root and a delivery month, such as ESH2024.');
    const last = dayOf('lastTrade', 'lastTradeDate', 'expiry', 'expiration');
    const notice = dayOf('firstNotice', 'firstNoticeDate');
    if (last === undefined) throw fault('lastTrade', 'each row needs a last trade date.');
    const row = {
      contract: name.month(last),
      lastTrade: isoDate(last),
      firstNotice: notice === undefined ? undefined : isoDate(notice),
    };
    if (!expiries.get(root)?.push(row)) expiries.set(root, [row]);
  }
  return expiries;
}
