// The files of a market folder, each with its options.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkOptions, isPlainObject } from '../../base/options.js';
import { suggest } from '../../base/spelling.js';
import { FileError, onDisk } from '../file-error.js';
import { decodeText } from '../formats/encoding.js';
import { parseJson, requireVersion } from '../formats/json.js';
import { readBytes } from '../formats/open-grid.js';
import { LOAD_RULES, MARKET_FILE_RULES, pickOptions, type LoadOptions, type MarketFileOptions } from '../options.js';

export const SETTINGS_FILE = 'tenorline.json';
const DATA_FILE = /\.(csv|tsv|tab|txt|xlsx?|xlsm|parquet|pq|arrows?|feather|ipc|json|jsonl|ndjson)(\.gz)?$/i;
const NOT_DATA = /^([.~]|(readme|licen[cs]e|notes)\.|node_modules$|(tenorline|package|package-lock|tsconfig)\.json$)/i;
const DEEPEST = 3;

/** Paths within the folder, with '/' between their parts, sorted. */
export function listFiles(folder: string, within = ''): string[] {
  const names = onDisk(join(folder, within), () => readdirSync(join(folder, within))).filter(
    (name) => !NOT_DATA.test(name),
  );
  return names.sort().flatMap((name) => {
    const path = within ? `${within}/${name}` : name;
    const isFolder = onDisk(join(folder, path), () =>
      statSync(join(folder, path), { throwIfNoEntry: false })?.isDirectory(),
    );
    if (isFolder) return path.split('/').length < DEEPEST ? listFiles(folder, path) : [];
    return DATA_FILE.test(name) ? [path] : [];
  });
}

/** The options that the folder keeps for itself. */
export function readSettings(folder: string): LoadOptions {
  const file = join(folder, SETTINGS_FILE);
  if (!existsSync(file)) return {};
  const value = parseJson(file, decodeText(file, readBytes(file)).text);
  if (!isPlainObject(value)) throw new FileError('INVALID_FILE', { file }, 'it must hold an object of options.');
  const { version = 1, ...options } = value;
  requireVersion(file, version);
  return checkOptions(file, options, LOAD_RULES);
}

/** Refuses options for a path that is not there, which would otherwise do nothing. */
export function requireKnownPaths(folder: string, paths: readonly string[], { files = {} }: LoadOptions): void {
  for (const key of Object.keys(files)) {
    if (paths.some((path) => covers(key, path))) continue;
    throw new FileError(
      'INVALID_OPTION',
      { file: folder },
      `"files" names "${key}", which is not there. ${suggest(key, paths)}`,
    );
  }
}

const covers = (key: string, path: string): boolean => path === key || path.startsWith(`${key.replace(/\/$/, '')}/`);

/** What is said of a file beats what is said of its folder; of two that are as specific, the later layer wins. */
export function optionsFor(path: string, layers: readonly LoadOptions[]): MarketFileOptions {
  const specific = layers.flatMap(({ files = {} }) => Object.entries(files).filter(([key]) => covers(key, path)));
  const ordered = [...layers, ...specific.sort(([a], [b]) => a.length - b.length).map(([, options]) => options)];
  return ordered.reduce<MarketFileOptions>((all, one) => ({ ...all, ...pickOptions(one, MARKET_FILE_RULES) }), {});
}
