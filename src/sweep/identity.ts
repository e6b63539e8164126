// What must be the same wherever and whenever the variants of one sweep run.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { MarketData } from '../market/market-data.js';

export interface Identity {
  readonly code: string;
  readonly data: string;
  /** Of the fixed options. A job carries them itself, so workers leave this out. */
  readonly options?: string;
  readonly tenorline: string;
  readonly node: string;
}

const PARTS: Record<keyof Identity, string> = {
  code: 'code',
  data: 'market data',
  options: 'fixed options',
  tenorline: 'version of Tenorline',
  node: 'major version of Node',
};

export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** The parts that differ, in words; empty if none does. */
export function differences(a: Identity, b: Identity): string {
  const parts = Object.keys(PARTS) as (keyof Identity)[];
  return parts.flatMap((part) => (a[part] === b[part] ? [] : PARTS[part])).join(' and ');
}

/** The version of the package that `importer` gets by this import, if it is an installed one. */
function installedVersion(specifier: string, importer: string): string | undefined {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const manifests = createRequire(importer)
    .resolve.paths(name)
    ?.map((folder) => join(folder, name, 'package.json'));
  const manifest = manifests?.find((path) => existsSync(path));
  return manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string }).version;
}

/** Of a file, the files that it imports at any depth, and the versions of the packages that those import. */
export async function hashOfCode(file: string): Promise<string> {
  const { build } = await import('esbuild');
  const folder = dirname(file);
  const { metafile } = await build({
    entryPoints: [file],
    absWorkingDir: folder,
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    external: ['tenorline', 'tenorline/*'],
    logLevel: 'silent',
  });
  // Paths and line endings are left out, since they differ between machines.
  const parts = Object.entries(metafile.inputs).map(([name, { imports }]) => {
    const path = resolve(folder, name.replace(/ with \{.*$/, ''));
    const packages = imports.filter(({ external, path }) => external && !/^(\.|tenorline(\/|$))/.test(path));
    const text = existsSync(path) ? readFileSync(path, 'utf8').replaceAll('\r\n', '\n') : name;
    return [text, packages.map((one) => installedVersion(one.path, path))];
  });
  return hashOf(parts);
}

export function identityOf(code: string, market: MarketData): Identity {
  const { version } = createRequire(import.meta.url)('tenorline/package.json') as { version: string };
  return { code, data: market.hash(), tenorline: version, node: process.versions.node.split('.')[0] };
}
