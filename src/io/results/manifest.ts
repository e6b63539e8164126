// What went into a run and what came out, by which it can be shown to repeat.
import { createHash } from 'node:crypto';
import { Digest } from '../../base/hash.js';
import { checkArgument, is, isList, isPlainObject } from '../../base/options.js';
import { Strategy } from '../../engine/strategy.js';
import { digestOf, type Dataset } from '../../market/dataset.js';
import { internalsOf, type MarketData } from '../../market/market-data.js';
import { Frame } from '../../series/frame.js';
import { Series } from '../../series/series.js';
import { FileError } from '../file-error.js';
import { decodeText } from '../formats/encoding.js';
import { parseJson, requireVersion } from '../formats/json.js';
import { readBytes } from '../formats/open-grid.js';
import { packageFacts } from '../version.js';
import { resultTable } from './tables.js';

export interface Manifest {
  readonly packageVersion: string;
  readonly strategy: { readonly name: string; readonly class: string };
  /** With those of its instruments and children inside. A table stands as its hash, and a function as its name. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly environment: Readonly<Record<string, unknown>>;
  readonly data: {
    readonly description?: string;
    /** Of all the data that had been read. */
    readonly hash: string;
    /** The same for each name, as 'bars:ACME' or 'futures:ES'. */
    readonly hashes: Readonly<Record<string, string>>;
  };
  /** The hash is the SHA-256 of the history and the journal. */
  readonly results: { readonly finalValue: number | undefined; readonly hash: string };
}

/** An option as JSON. An object that has been described once is then only named. */
function describe(value: unknown, seen: Set<object>): unknown {
  if (typeof value === 'function') return `function ${value.name}`.trim();
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Series || value instanceof Frame) {
    const digest = new Digest().numbers(value.index.stamps);
    if (value instanceof Series) digest.numbers(value.values);
    else for (const name of value.columns) digest.text(name).numbers(value.column(name).values);
    return { class: value.constructor.name, rows: value.length, hash: digest.toString() };
  }
  const inner = (item: unknown): unknown => describe(item, seen);
  if (isList(value) || value instanceof Map || value instanceof Set)
    return Array.from(value as Iterable<unknown>, inner);
  if (isPlainObject(value)) {
    const entries = Object.entries(value).filter(([key, item]) => key !== 'env' && item !== undefined);
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, inner(item)]));
  }
  const { name, options, toJSON } = value as { name?: unknown; options?: unknown; toJSON?: unknown };
  if (options === undefined && typeof toJSON === 'function') return JSON.parse(JSON.stringify(value));
  const label = { class: value.constructor.name, ...(typeof name === 'string' && { name }) };
  if (seen.size === seen.add(value).size) return label;
  return { ...label, options: inner(isPlainObject(options) ? options : { ...value, env: undefined }) };
}

function hashesOf(market: MarketData): Record<string, string> {
  const groups = new Map<string, Dataset[]>();
  for (const dataset of market.datasets({ loadedOnly: true })) {
    const root = dataset.kind === 'bars' ? /^(\S+) \d{4}-\d\d$/.exec(dataset.key)?.[1] : undefined;
    const id = root === undefined ? `${dataset.kind}:${dataset.key}` : `futures:${root}`;
    if (!groups.get(id)?.push(dataset)) groups.set(id, [dataset]);
  }
  return Object.fromEntries([...groups].map(([id, datasets]) => [id, digestOf(datasets)]));
}

/** Builds the strategy if need be. */
export function manifestOf(strategy: Strategy): Manifest {
  checkArgument('manifestOf', 'strategy', strategy, is.instanceOf(Strategy)).build();
  const hash = createHash('sha256');
  for (const name of ['history', 'journal'] as const) {
    for (const row of resultTable(strategy, name).rows()) hash.update(`${row.join()}\n`);
  }
  const { market, ...settings } = strategy.env.options;
  const { startDate, endDate, env } = strategy;
  const described = (options: object): Manifest['options'] => describe(options, new Set()) as Manifest['options'];
  return {
    packageVersion: packageFacts().version,
    strategy: { name: strategy.name, class: strategy.constructor.name },
    options: described({ ...strategy.options, startDate, endDate }),
    environment: described(settings),
    data: {
      description: env.market.description,
      hash: env.market.hash({ loadedOnly: true }),
      hashes: hashesOf(env.market),
    },
    results: { finalValue: strategy.history().last(), hash: hash.digest('hex') },
  };
}

function readManifest(file: string): Manifest {
  const value = parseJson(file, decodeText(file, readBytes(file)).text);
  const { version, manifest } = isPlainObject(value) ? value : ({} as Record<string, unknown>);
  if (isPlainObject(manifest)) {
    requireVersion(file, version);
    const { options, environment, data, results } = manifest;
    const hashes = isPlainObject(data) ? data.hashes : undefined;
    if ([options, environment, hashes, results].every(isPlainObject)) return manifest as unknown as Manifest;
  }
  throw new FileError('INVALID_FILE', { file }, 'it holds no manifest. Give a JSON file of results.');
}

export interface Verification {
  /** Whether the history and the journal are the same to the last bit. */
  readonly repeats: boolean;
  /** Each way in which the two runs differ, in what went in or in what came out. */
  readonly differences: readonly string[];
}

/** Compares a run with the manifest of an earlier one, or with a JSON file of results that carries it. */
export function verifyRun(earlier: string | Manifest, strategy: Strategy): Verification {
  checkArgument('verifyRun', 'the earlier run', earlier, is.either(is.string, is.recordOf(is.anything)));
  const before = typeof earlier === 'string' ? readManifest(earlier) : earlier;
  const now = manifestOf(strategy);
  const { market } = strategy.env;
  for (const id of Object.keys(before.data.hashes)) {
    internalsOf(market).store.load(id.slice(0, id.indexOf(':')), id.slice(id.indexOf(':') + 1));
  }
  const hashes = hashesOf(market);
  const differences: string[] = [];
  const compare = (what: string, was: unknown, is: unknown): void => {
    const [a, b] = [was, is].map((value) => JSON.stringify(value) ?? 'not set');
    if (a !== b) differences.push(a.length + b.length > 160 ? `${what} differs.` : `${what} was ${a}, and is ${b}.`);
  };
  compare('The package version', before.packageVersion, now.packageVersion);
  for (const part of ['options', 'environment'] as const) {
    for (const key of Object.keys({ ...before[part], ...now[part] }))
      compare(`Option "${key}"`, before[part][key], now[part][key]);
  }
  for (const [id, hash] of Object.entries(before.data.hashes)) {
    if (hashes[id] !== hash) differences.push(`The data ${id} ${id in hashes ? 'has changed' : 'is missing'}.`);
  }
  compare('The final value', before.results.finalValue, now.results.finalValue);
  const repeats = before.results.hash === now.results.hash;
  if (!repeats) differences.push('The history or the journal differs.');
  return { repeats, differences };
}
