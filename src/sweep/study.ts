// The strategy of a sweep with the environment it runs in, and the running of one variant.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createContext, Script } from 'node:vm';
import { cashEarned } from '../analytics/cash-rate.js';
import { valuationTimes } from '../analytics/sources.js';
import { summary } from '../analytics/summary.js';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, is } from '../base/options.js';
import { Environment, swapEnvironment, withEnvironment } from '../engine/instrument/environment.js';
import { abandonRuns, type Strategy } from '../engine/strategy.js';
import { loadStrategy, type RunSettings, type StrategyDefinition } from '../io/user-module.js';
import type { MarketData } from '../market/market-data.js';
import { valuesOf } from '../series/series.js';
import { withHindsight } from '../time/clock.js';
import { sameHistory, type Failure, type Outcome, type Task } from './outcome.js';

type Measure = (strategy: Strategy) => Record<string, number>;

const isFigures = is.recordOf(is.satisfying('a number', (value) => typeof value === 'number'));

/** The figures of `summary` that every variant has. */
export const FIGURES = [
  'sharpeRatio',
  'sortinoRatio',
  'calmarRatio',
  'probabilisticSharpe',
  'valueRet',
  'geoRet',
  'arithmeticRet',
  'pnl',
  'finalValue',
  'vol',
  'maxDrawdown',
  'maxDrawdownAmount',
  'worstMonth',
  'varDown',
  'cvarDown',
  'positiveShare',
  'skew',
  'kurtosis',
  'tradeCount',
] as const;

let timed: { script: Script; context: { run?: () => unknown } } | undefined;

/** Stops `run` wherever it is, even in an endless loop. No `finally` block inside it then runs. */
function withTimeLimit<T>(seconds: number, run: () => T): T {
  const { script, context } = (timed ??= { script: new Script('run()'), context: createContext({}) });
  context.run = run;
  try {
    return script.runInContext(context, { timeout: Math.ceil(seconds * 1000), displayErrors: false }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    abandonRuns();
    throw new TenorlineError('TIME_LIMIT', `It ran past its time limit of ${seconds} s.`);
  } finally {
    context.run = undefined;
  }
}

function failureOf(error: unknown): Failure {
  if (error instanceof TenorlineError) return { code: error.code, message: error.message };
  return { code: 'ERROR', message: String(error) };
}

/** As in an import, 'x.js' stands for 'x.ts' until it is compiled. */
function pathOf(file: string | URL): string {
  const path = String(file).startsWith('file:') ? fileURLToPath(file) : resolve(String(file));
  const source = path.replace(/\.(m?)js$/, '.$1ts');
  return !existsSync(path) && existsSync(source) ? source : path;
}

let loading: Promise<unknown> = Promise.resolve();
let pathLoading: string | undefined;

export class Study {
  /** Kept alive: a collection that finds no run takes their shapes, and all the code compiled for them. */
  readonly #latest: Strategy[] = [];

  constructor(
    readonly definition: StrategyDefinition,
    readonly env: Environment,
    /** The absolute path of the strategy's file, which threads and workers need. */
    readonly file?: string,
  ) {}

  /** Runs the file's top level with `market` as the default, as every thread and worker does. */
  static load(file: string | URL, market?: MarketData): Promise<Study> {
    const path = pathOf(file);
    // Another sweep may want the same file at the same time, so the caller is what tells the two apart.
    if (path === pathLoading && new Error().stack?.includes(basename(path))) {
      throw new TenorlineError(
        'INVALID_MODULE',
        `${path} starts a sweep of itself as it loads, which would never end. Put the strategy in a file of its own.`,
      );
    }
    const load = async (): Promise<Study> => {
      const outer = swapEnvironment(new Environment({ market }));
      pathLoading = path;
      try {
        const definition = await loadStrategy(path, { fresh: true });
        // The file may have called init itself.
        return new Study(definition, swapEnvironment(outer)!, path);
      } finally {
        pathLoading = undefined;
        swapEnvironment(outer);
      }
    };
    // One at a time, since there is only one default.
    return (loading = loading.then(load, load));
  }

  get #exported(): { measure?: Measure } {
    return this.definition.exported;
  }

  /** Whether its variants have figures of their own. */
  get measures(): boolean {
    return this.#exported.measure !== undefined;
  }

  /** A new strategy, in a scope of its own that goes when it does. */
  #create({ params, options }: Task): Strategy {
    return this.definition.create(this.env.scope(), { params: { ...options, ...params } } as RunSettings);
  }

  /** Never throws. */
  evaluate(task: Task): Outcome {
    const { timeLimit } = task;
    const run = (): Outcome => this.#outcomeOf(this.#create(task));
    try {
      // These two also put the default environment and the clock back after a run that was cut off.
      return withEnvironment(this.env, () =>
        withHindsight(() => (timeLimit === undefined ? run() : withTimeLimit(timeLimit, run))),
      );
    } catch (error) {
      return { error: failureOf(error) };
    }
  }

  /** False if a variant that finished gives another history now. */
  repeats(task: Task, earlier: Outcome): boolean {
    if ('error' in earlier) return true;
    const now = this.evaluate(task);
    return 'error' in now ? now.error.code === 'TIME_LIMIT' : sameHistory(now, earlier);
  }

  #outcomeOf(strategy: Strategy): Outcome {
    const history = strategy.dailyHistory();
    this.#latest[0] = strategy;
    const earned = cashEarned(strategy);
    const measures = summary(strategy);
    const own = withEnvironment(strategy.env, () => this.#exported.measure?.(strategy) ?? {});
    return {
      stamps: history.index.stamps,
      values: valuesOf(history),
      cash: earned && valuationTimes(strategy, history.index).map(earned),
      figures: {
        ...Object.fromEntries(FIGURES.map((name) => [name, measures[name] ?? NaN])),
        ...checkArgument('measure', 'its result', own, isFigures),
      },
      warnings: strategy.warnings,
    };
  }
}
