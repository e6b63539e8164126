import { statSync } from 'node:fs';
import { join } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { BUILT_IN_CONTRACTS } from '../market/built-in-contracts.js';
import { labelOf } from '../market/inputs.js';
import { MarketData } from '../market/market-data.js';
import type { Calendar } from '../time/calendar.js';
import { FileError, onDisk, optionName } from './file-error.js';
import { parseContract } from './market/contract-names.js';
import { readExpiries, readTerms, type Terms } from './market/contract-tables.js';
import { listFiles, optionsFor, readSettings, requireKnownPaths } from './market/folder.js';
import { addPrices, listingsOf, type Listing, type Naming } from './market/prices.js';
import { QUOTE_FOLDERS, vixFeed, type Feed } from './market/quotes.js';
import { Source } from './market/source.js';
import { LOAD_RULES, type LoadOptions } from './options.js';

const PRICE_FOLDERS = ['equities', 'indices', 'intraday', 'futures'];
const TERMS_FILE = /^contracts$/i;
const EXPIRIES_FILE = /^(expiries|contract[-_ ]?dates)$/i;

/** A market's data by kind and name, with the file that each comes from. */
export interface Entry extends Feed {
  readonly source: Source | undefined;
}

/** A file with the folders above it, within the market's. */
type Placed = readonly [source: Source, folders: readonly string[]];

const isBuiltIn = (root: string): boolean => BUILT_IN_CONTRACTS.some((spec) => spec.root === root);

function contractTerms(files: readonly Placed[], layers: readonly LoadOptions[]): Map<string, Terms> {
  const terms = new Map<string, Terms>();
  const change = (root: string, changes: Terms): unknown => terms.set(root, { ...terms.get(root), ...changes });
  for (const [source, folders] of files) {
    if (TERMS_FILE.test(source.stem)) for (const [root, given] of readTerms(source)) change(root, given);
    else for (const [root, expiries] of readExpiries(source, folders[1])) change(root, { expiries });
  }
  for (const { contracts = {} } of layers) for (const root in contracts) change(root, contracts[root]);
  return terms;
}

/** A file that cannot be read keeps its name, so that only a run that needs it fails, and with the cause. */
function listingsOrFault(source: Source, naming: Naming, kind: Listing['kind']): Listing[] {
  try {
    return listingsOf(source, naming);
  } catch (error) {
    if (!(error instanceof TenorlineError)) throw error;
    const sets = (): never => {
      throw error;
    };
    const contract = parseContract(source.stem);
    const root = contract && (contract.root ?? naming.root);
    if (root !== undefined && naming.isRoot(root)) return [{ kind: 'futures', key: root, source, sets }];
    return [{ kind, key: (source.options.ticker ?? source.stem) + (naming.suffix ?? ''), source, sets }];
  }
}

export function calendarOfRoot(market: MarketData, root: string): Calendar | undefined {
  return isBuiltIn(root) || market.has('spec', root) ? market.contractSpec(root).session.calendar : undefined;
}

function entriesOf(files: readonly Placed[], layers: readonly LoadOptions[], alone: boolean): Entry[] {
  const isTable = ([{ stem }, [top = 'futures']]: Placed): boolean =>
    !alone && top === 'futures' && (TERMS_FILE.test(stem) || EXPIRIES_FILE.test(stem));
  const tables = files.filter(isTable);
  const terms = contractTerms(tables, layers);
  const entries: Entry[] = [];
  const prices = new Map<string, Listing[]>();
  for (const [source, [top = '', inner]] of files.filter((file) => !isTable(file))) {
    if (Object.hasOwn(QUOTE_FOLDERS, top)) {
      const { feeds, example } = QUOTE_FOLDERS[top];
      const found = feeds(source, source.options.ticker ?? source.stem);
      if (found.length === 0) source.warn(`it was not read. Files in ${top}/ are named like ${example}.`);
      entries.push(...found.map((feed) => ({ ...feed, source })));
      continue;
    }
    const inFutures = top === 'futures';
    const naming: Naming = {
      isRoot: (root) => inFutures || (top === '' && (isBuiltIn(root) || terms.has(root))),
      root: inFutures ? inner : undefined,
      suffix: top === 'intraday' ? '-intraday' : '',
      columnNames: alone,
    };
    const listings = alone
      ? listingsOf(source, naming)
      : listingsOrFault(source, naming, inFutures ? 'futures' : 'bars');
    for (const listing of listings) {
      const id = `${listing.kind}:${listing.key}`;
      if (!prices.get(id)?.push(listing)) prices.set(id, [listing]);
    }
    if (top === 'indices' && source.stem === 'VIX') entries.push({ ...vixFeed(source), source });
  }
  for (const listings of prices.values()) {
    const [{ kind, key, source }] = listings;
    const add = (market: MarketData): void => addPrices(market, listings, (root) => calendarOfRoot(market, root));
    entries.push({ kind, key, source, add });
  }
  for (const [root, given] of terms) {
    // Expiry dates alone do not make a market.
    if (given.multiplier === undefined && !isBuiltIn(root) && !prices.has(`futures:${root}`)) continue;
    entries.push({
      kind: 'spec',
      key: root,
      source: tables[0]?.[0],
      add: (market) => market.addContractSpec({ ...given, root }),
    });
  }
  return entries;
}

/** The last date of any file that can be read. If none can, the first one's fault. */
function lastDateOf(sources: readonly Source[]): string | undefined {
  let [last, fault]: [number, Error | undefined] = [-Infinity, undefined];
  for (const source of sources) {
    try {
      last = Math.max(last, source.lastStamp);
    } catch (error) {
      if (!(error instanceof TenorlineError)) throw error;
      fault ??= error;
    }
  }
  if (last === -Infinity && fault) throw fault;
  return last === -Infinity ? undefined : labelOf(last);
}

function placeFiles(folder: string, layers: readonly LoadOptions[], warn: (message: string) => void): Placed[] {
  const paths = listFiles(folder);
  for (const layer of layers) requireKnownPaths(folder, paths, layer);
  const known = [...PRICE_FOLDERS, ...Object.keys(QUOTE_FOLDERS)];
  const all = paths.map((path): Placed => {
    const [top, ...inner] = path.split('/').slice(0, -1);
    return [
      new Source(join(folder, path), optionsFor(path, layers), warn),
      top === undefined ? [] : [top.toLowerCase(), ...inner],
    ];
  });
  const files = all.filter(([, [top]]) => top === undefined || known.includes(top));
  const layout = `Put price files in the folder itself, or use the subfolders ${known.join(', ')}.`;
  if (files.length === 0) throw new FileError('MISSING_DATA', { file: folder }, `it holds no market data. ${layout}`);
  const others = new Set(all.flatMap(([, [top]]) => (top === undefined || known.includes(top) ? [] : [`${top}/`])));
  if (others.size > 0) warn(`${folder}: ${[...others].join(', ')} was not read. ${layout}`);
  if (files.length > 1 && layers.some(({ ticker }) => ticker !== undefined)) {
    throw new FileError('INVALID_OPTION', { file: folder }, `${optionName('ticker')} names one file, not a folder.`);
  }
  return files;
}

/** The market, and what can be loaded into it. */
export function openMarket(path: string, options: LoadOptions): { market: MarketData; entries: readonly Entry[] } {
  const { onWarning = (message) => console.warn(message) } = options;
  const alone = !onDisk(path, () => statSync(path)).isDirectory();
  const layers = [alone ? {} : readSettings(path), options];
  if (alone) requireKnownPaths(path, [], options);
  const files: Placed[] = alone
    ? [[new Source(path, optionsFor('', layers), onWarning), []]]
    : placeFiles(path, layers, onWarning);
  const entries = entriesOf(files, layers, alone);
  const market = new MarketData({ description: options.description ?? layers[0].description });
  const dated = files
    .map(([source]) => source)
    .filter(({ stem }) => alone || !(TERMS_FILE.test(stem) || EXPIRIES_FILE.test(stem)));
  let last: string | undefined;
  const lastDate = (): string | undefined => (last ??= lastDateOf(dated));
  for (const { kind, key, source, add } of entries) {
    const blaming = (work: () => unknown): void => void (source ? source.blaming(work) : work());
    blaming(() => market.addLazy({ kind, key, lastDate, load: () => blaming(() => add(market)) }));
  }
  return { market, entries };
}

/** A market over a folder of files, or over one price file. Each file is read when a run first needs it. */
export function loadMarket(path: string, options: LoadOptions = {}): MarketData {
  checkArgument('loadMarket', 'path', path, is.string);
  return openMarket(path, checkOptions('loadMarket', options, LOAD_RULES)).market;
}
