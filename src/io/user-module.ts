// A user's strategy file, as the command line and the workers of a sweep load it.
import { statSync } from 'node:fs';
import { register } from 'node:module';
import { extname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { quote, TenorlineError } from '../base/errors.js';
import { suggest } from '../base/spelling.js';
import { withEnvironment, type Environment } from '../engine/instrument/environment.js';
import { declarationsOf, type ParamSpec, type ParamSpecs, type ParamValue } from '../engine/instrument/params.js';
import type { StrategyOptions } from '../engine/running/settings.js';
import { Strategy } from '../engine/strategy.js';

/** What a factory is called with, while `env` is the default environment. */
export type FactoryOptions<Params extends object = object> = Params & {
  readonly env: Environment;
  readonly currency: string;
  readonly startDate: string;
  readonly endDate?: string;
};

/** Plain data, so that it can be sent to another thread or machine. */
export interface RunSettings {
  /** The strategy's own parameters, and any other option such as `initialCash`. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Default 'USD'. */
  readonly currency?: string;
  readonly startDate: string;
  /** Default: the environment's date. */
  readonly endDate?: string;
}

export interface StrategyDefinition {
  /** The name of the class or the function. */
  readonly name: string;
  /** What `@param`, `static params` or a factory's `params` property declares. */
  readonly params: ParamSpecs;
  /** The class or the function itself. */
  readonly exported: object;
  /** A new strategy in `env`, not yet built. */
  create(env: Environment, settings: RunSettings): Strategy;
}

export interface ImportOptions {
  /** Runs the file's top level again, even if it has been imported before. */
  readonly fresh?: boolean;
}

let hooks: Promise<void> | undefined;
let freshLoads = 0;

/** Hooks that are registered first have the first word on a file's format. In a checkout, ours need tsx to load. */
async function registerHooks(): Promise<void> {
  const tsx = await import('tsx/esm/api');
  const extension = extname(new URL(import.meta.url).pathname);
  if (extension !== '.ts') register(`./resolve-hooks${extension}`, import.meta.url);
  tsx.register();
  // The last have the first word on a name, which a tsconfig's "paths" could send to another copy.
  register(`./resolve-hooks${extension}?outer`, import.meta.url);
  process.setSourceMapsEnabled(true);
}

/** Imports a .ts or .js file so that 'tenorline' in it is this copy of the framework. */
export async function importUserFile(
  pathOrUrl: string | URL,
  { fresh = false }: ImportOptions = {},
): Promise<Record<string, unknown>> {
  const file = String(pathOrUrl).startsWith('file:') ? fileURLToPath(pathOrUrl) : String(pathOrUrl);
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new TenorlineError('MISSING_FILE', `${file}: there is no such file.`);
  }
  if (!/\.([cm]?js|m?ts)$/.test(file)) {
    throw new TenorlineError('INVALID_MODULE', `${file}: a strategy must be in a .ts or .js file.`);
  }
  await (hooks ??= registerHooks());
  const url = pathToFileURL(resolve(file)).href + (fresh ? `?load=${++freshLoads}` : '');
  try {
    return (await import(/* @vite-ignore */ url)) as Record<string, unknown>;
  } catch (cause) {
    if (cause instanceof TenorlineError) throw cause;
    const reason = cause instanceof Error ? cause.message.trim() : String(cause);
    throw new TenorlineError('INVALID_MODULE', `${file} could not be loaded: ${reason}`, { cause });
  }
}

/** From a Strategy subclass or a factory. `source` names it in errors. */
export function defineStrategy(exported: unknown, source: string): StrategyDefinition {
  const isSubclass = typeof exported === 'function' && exported.prototype instanceof Strategy;
  if (typeof exported !== 'function' || (!isSubclass && /^class\b/.test(Function.prototype.toString.call(exported)))) {
    const found = exported === undefined ? 'there is none' : `it is ${quote(exported)}`;
    throw new TenorlineError(
      'INVALID_MODULE',
      `${source}: the default export must be a Strategy subclass, or a function that returns a strategy; ` +
        `${typeof exported === 'function' ? 'it is a class that does not extend Strategy' : found}.`,
    );
  }
  const { params: specs } = declarationsOf(exported);
  const create = (env: Environment, { params, currency = 'USD', startDate, endDate }: RunSettings): Strategy => {
    const options = { currency, startDate, ...(endDate !== undefined && { endDate }), ...params, env };
    const made = withEnvironment(env, () =>
      isSubclass
        ? new (exported as new (options: StrategyOptions) => Strategy)(options)
        : (exported as (options: FactoryOptions) => unknown)(withDefaults(source, exported, options)),
    );
    if (made instanceof Strategy) return made as Strategy;
    const hint = made instanceof Promise ? ' It cannot be async: await at the top level of the file instead.' : '';
    throw new TenorlineError('INVALID_MODULE', `${source}: the factory gave ${quote(made)}, not a strategy.${hint}`);
  };
  return { name: exported.name.replace(/^(\w+_)?default$/, '') || source, params: specs, exported, create };
}

/** Checks and fills a factory's declared parameters, as a constructor does for a class. */
function withDefaults(source: string, factory: object, options: FactoryOptions): FactoryOptions {
  const { params, rules } = declarationsOf(factory);
  const filled: Record<string, unknown> = { ...options };
  for (const [name, spec] of Object.entries(params)) {
    const value = (filled[name] ??= spec.default);
    if (value !== undefined && rules[name].accepts(value)) continue;
    throw new TenorlineError(
      'INVALID_OPTION',
      `${source}: option "${name}" must be ${rules[name].expected}, got ${quote(value)}.`,
    );
  }
  const known = [...Object.keys(params), ...Object.keys(declarationsOf(Strategy).rules)];
  const unknown = Object.keys(params).length > 0 && Object.keys(filled).find((name) => !known.includes(name));
  if (!unknown) return filled as FactoryOptions;
  throw new TenorlineError('INVALID_OPTION', `${source}: unknown option "${unknown}". ${suggest(unknown, known)}`);
}

/** The default export of a file. Call `init` first, since the file may construct instruments as it loads. */
export async function loadStrategy(file: string, options?: ImportOptions): Promise<StrategyDefinition> {
  const exported = (await importUserFile(file, options)).default;
  // CommonJS that was compiled from a module keeps its default export one level down.
  const inner =
    typeof exported === 'object' && exported !== null && 'default' in exported ? exported.default : exported;
  return defineStrategy(inner, file);
}

/** Text typed on a command line as the value of a parameter: JSON where it is JSON, unless text is declared. */
export function parseParam(text: string, spec?: ParamSpec): unknown {
  const choice: ParamValue | undefined = spec?.choices?.find((one) => String(one) === text);
  if (choice !== undefined) return choice;
  if (typeof spec?.default === 'string') return text;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
