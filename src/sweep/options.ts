import { is, isPlainObject, type Rules } from '../base/options.js';
import { Environment } from '../engine/instrument/environment.js';
import type { Strategy } from '../engine/strategy.js';
import { MarketData } from '../market/market-data.js';
import { isRedisUrl } from './queue/redis.js';
import { RANKING_RULES, type RankingOptions } from './result.js';
import { invalidSweep, type Grid, type GridParams } from './space.js';
import { Study } from './study.js';

export interface SweepProgress {
  /** Failed and resumed variants included. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
}

/** Where and how the variants run. */
export interface RunnerOptions {
  /** Default: 'queue' with a `queue`; 'threads' with `threads`, or for a file and 16 variants or more; else 'process'. */
  readonly runner?: 'process' | 'threads' | 'queue';
  /** Default: one for each core. */
  readonly threads?: number;
  /** A Redis URL, at which workers wait. */
  readonly queue?: string;
  /** Seconds to go on without a worker that has the same code and data. Default 60. */
  readonly workerWait?: number;
  /** Seconds for each variant. Default: none. */
  readonly timeLimit?: number;
  /** A file that each result is appended to, and that the same sweep later resumes from. */
  readonly results?: string;
  /** Runs the variants that the results file has as failed again. Default false. */
  readonly retryFailed?: boolean;
  /** A bar on standard error, if that is a terminal; or your own listener. Default true. */
  readonly progress?: boolean | ((progress: SweepProgress) => void);
  /** Hears that a queue has no worker, or of one that refuses the sweep. Default: it goes to standard error. */
  readonly onWarning?: (message: string) => void;
  /** Stops the sweep, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface SweepOptions<G extends Grid = Grid, Fixed extends object = object>
  extends RankingOptions, RunnerOptions {
  /** A class or a factory, which runs in this process. Give this or `file`. */
  readonly strategy?:
    | (new (options: never) => Strategy)
    | ((
        options: NoInfer<GridParams<G> & Fixed> & { readonly env: Environment; readonly currency: string },
      ) => Strategy);
  /** For `strategy`. Default: the current one. */
  readonly env?: Environment;
  /** A module whose default export is the class or the factory. It can run anywhere. */
  readonly file?: string | URL;
  /** For `file`, unless that calls `init` with a market of its own. */
  readonly market?: MarketData;
  /** The same for every variant, such as `startDate`. With `file`, only what JSON can hold. */
  readonly options?: Fixed;
  /** Default: every declared parameter that has a range or choices and is not among `options`. */
  readonly grid?: G;
  /** Leaves out the variants for which it is false. */
  readonly where?: (params: NoInfer<GridParams<G>>) => boolean;
  /** Draws this many variants at random in place of the whole grid. */
  readonly samples?: number;
  /** Of the random search. Default 1. */
  readonly seed?: number;
}

export const isFile = is.either(is.string, is.instanceOf(URL));

export const RUNNER_RULES: Rules = {
  runner: is.oneOf('process', 'threads', 'queue'),
  threads: is.integer({ min: 1, max: 1024 }),
  queue: isRedisUrl,
  workerWait: is.number({ above: 0 }),
  timeLimit: is.number({ above: 0, max: 1e6 }),
  results: is.string,
  retryFailed: is.boolean,
  progress: is.either(is.boolean, is.function),
  onWarning: is.function,
  signal: is.instanceOf(AbortSignal),
};

export const FILE_RULES: Rules = { file: isFile, market: is.instanceOf(MarketData), options: is.recordOf(is.anything) };

export const SWEEP_RULES: Rules = {
  ...RANKING_RULES,
  ...RUNNER_RULES,
  ...FILE_RULES,
  strategy: is.function,
  env: is.instanceOf(Environment),
  grid: is.recordOf(is.either(is.list, is.satisfying('a range', isPlainObject))),
  where: is.function,
  samples: is.integer({ min: 1, max: 1e6 }),
  seed: is.integer(),
};

function isJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isJson);
  if (isPlainObject(value)) return Object.values(value).every((one) => one === undefined || isJson(one));
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Refuses what would not reach a thread or another machine as it is. */
export function requirePortable(options: object, what: string): void {
  const name = Object.entries(options).find(([, value]) => value !== undefined && !isJson(value))?.[0];
  if (name === undefined) return;
  invalidSweep(`${what} "${name}" is not plain JSON, so it cannot be sent to a worker. Make it in the file instead.`);
}

export async function studyOfFile(file: string | URL, market: MarketData | undefined): Promise<Study> {
  const study = await Study.load(file, market);
  if (market && study.env.market !== market) {
    invalidSweep(`${study.file} calls init with a market of its own. Drop that or "market".`);
  }
  if (!market && study.env.market.lastDate === undefined)
    invalidSweep(`give a "market", since ${study.file} has none.`);
  return study;
}
