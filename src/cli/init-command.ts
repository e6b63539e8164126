import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isPlainObject } from '../base/options.js';
import { FileError } from '../io/file-error.js';
import { decodeText } from '../io/formats/encoding.js';
import { parseJson } from '../io/formats/json.js';
import { readBytes } from '../io/formats/open-grid.js';
import { writeFiles } from '../io/results/write-files.js';
import { packageFacts, packageFile } from '../io/version.js';
import { print, warn } from './output.js';
import { asJson, projectFiles } from './project-files.js';

type Versions = Readonly<Record<string, string | undefined>>;

interface Package {
  readonly scripts?: Versions;
  readonly dependencies?: Versions;
  readonly devDependencies?: Versions;
  readonly packages?: Readonly<Record<string, { readonly resolved?: string } | undefined>>;
}

const SCRIPTS = { start: 'tenorline run strategy.ts --data sample-data', test: 'vitest run', typecheck: 'tsc' };
const TOOLS = ['@types/node', 'typescript', 'vitest'];

function readPackage(file: string): Package {
  const value = parseJson(file, decodeText(file, readBytes(file)).text);
  if (isPlainObject(value)) return value;
  throw new FileError('INVALID_FILE', { file }, 'it must hold an object.');
}

/** The new project gets the framework from where this copy came: a registry, a tarball, a git URL or a checkout. */
function ownSource(): string {
  const root = dirname(packageFile());
  const modules = dirname(root);
  if (basename(modules) !== 'node_modules') return `file:${root}`;
  const record = join(modules, '.package-lock.json');
  const resolved = existsSync(record) ? readPackage(record).packages?.['node_modules/tenorline']?.resolved : undefined;
  if (resolved?.startsWith('file:')) return `file:${resolve(dirname(modules), resolved.slice(5))}`;
  return resolved?.startsWith('git') ? resolved : `^${packageFacts().version}`;
}

/** Adds what is lacking, and changes nothing but npm's placeholder for a test. */
function withProject(existing: Package): Package {
  const scripts = Object.entries(existing.scripts ?? {}).filter(([, script]) => !script?.includes('no test specified'));
  const has = (name: string): boolean => name in { ...existing.dependencies, ...existing.devDependencies };
  const tools = TOOLS.filter((name) => !has(name)).map(
    (name) => [name, packageFacts().devDependencies?.[name] ?? '*'] as const,
  );
  return {
    ...existing,
    scripts: { ...SCRIPTS, ...Object.fromEntries(scripts) },
    dependencies: { ...existing.dependencies, ...(!has('tenorline') && { tenorline: ownSource() }) },
    devDependencies: { ...existing.devDependencies, ...Object.fromEntries(tools) },
  };
}

export function initCommand(folder: string): void {
  const { settings, own } = projectFiles();
  const exists = (path: string): boolean => existsSync(join(folder, path));
  const clash = Object.keys(own).find(exists);
  if (clash) {
    throw new FileError('FILE_EXISTS', { file: join(folder, clash) }, 'it is there already. Choose another folder.');
  }
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '');
  const fresh = { name: name === '' || name === 'tenorline' ? 'my-strategy' : name, private: true, type: 'module' };
  const project = withProject(exists('package.json') ? readPackage(join(folder, 'package.json')) : (fresh as Package));
  const kept = Object.keys(settings).filter(exists);
  const files = Object.entries({ ...settings, ...own, 'package.json': asJson(project) }).filter(
    ([path]) => !kept.includes(path),
  );
  writeFiles(new Map(files.map(([path, text]) => [join(folder, path), [text]])));

  for (const path of kept) warn(`${join(folder, path)} was there already, and was kept.`);
  const command = (script: 'start' | 'test'): string =>
    project.scripts![script] === SCRIPTS[script] ? `npm ${script}` : `npx ${SCRIPTS[script]}`;
  const where = relative('.', folder);
  const steps = [
    where !== '' && `cd ${/[^\w./\\-]/.test(where) ? `"${where}"` : where}`,
    'npm install',
    command('test'),
    command('start'),
  ];
  print(`Wrote ${files.map(([path]) => path).join(', ')}.\n\nNext:\n  ${steps.filter(Boolean).join('\n  ')}`);
}
