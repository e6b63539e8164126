import { once } from 'node:events';
import { basename, extname, join, resolve } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import type { Environment } from '../engine/instrument/environment.js';
import type { ParamSpec } from '../engine/instrument/params.js';
import type { MarketFileOptions } from '../io/options.js';
import { runDates } from '../io/run-dates.js';
import { parseParam, type StrategyDefinition } from '../io/user-module.js';
import { SWEEP_RULES, type RunnerOptions, type SweepOptions } from '../sweep/options.js';
import { serve, type SweepWorkerOptions } from '../sweep/queue/worker.js';
import type { RankingOptions } from '../sweep/result.js';
import type { Grid } from '../sweep/space.js';
import { Study } from '../sweep/study.js';
import { sweepStudy } from '../sweep/sweep.js';
import type { RunFlags } from './flags.js';
import { print, tell, warn } from './output.js';
import { openStrategy, prepareRun } from './prepare-run.js';

export interface SweepFlags
  extends RunFlags, RankingOptions, Omit<RunnerOptions, 'results'>, Pick<SweepOptions, 'samples' | 'seed'> {
  /** The text after each `--grid name=`. */
  readonly grid?: Readonly<Record<string, string>>;
  readonly top?: number;
  readonly json?: boolean;
  readonly heatmap?: string | false;
  readonly results?: string | false;
}

export interface WorkerFlags extends MarketFileOptions, Pick<SweepWorkerOptions, 'queue' | 'threads' | 'lease'> {
  readonly data?: string;
}

const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const RANGE = new RegExp(`^(${NUMBER}):(${NUMBER})(?::(${NUMBER}))?$`, 'i');

function invalidFlag(message: string): never {
  throw new TenorlineError('INVALID_OPTION', message);
}

/** The texts of a list. One in JSON may hold commas, as in ["ES,TY","CL"]. */
function itemsOf(text: string): string[] {
  const list = parseParam(text);
  return Array.isArray(list) ? list.map(String) : text.split(',').map((item) => item.trim());
}

function parseAxis(text: string, spec: ParamSpec | undefined): Grid[string] {
  if (text === '') return {};
  const range = typeof spec?.default === 'string' ? null : RANGE.exec(text);
  if (!range) return itemsOf(text).map((item) => parseParam(item, spec)) as Grid[string];
  const [min, max, step] = range.slice(1).map((part) => (part === undefined ? undefined : Number(part)));
  return { min, max, step };
}

interface PreparedSweep {
  readonly env: Environment;
  readonly definition: StrategyDefinition;
  readonly grid: Grid | undefined;
  readonly options: Readonly<Record<string, unknown>>;
}

/** Dates that are not given are those that all the variants' prices share, so that their scores can be compared. */
async function prepareSweep(file: string, flags: SweepFlags): Promise<PreparedSweep> {
  const { grid: axes, set = {} } = flags;
  const texts = Object.entries(axes ?? {});
  const both = texts.find(([name]) => name in set);
  if (both) invalidFlag(`"${both[0]}" is in both --grid and --set.`);
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
  // They are found from trial strategies, which need a value for each parameter.
  const firsts = texts.flatMap(([name, text]) => (text ? [[name, RANGE.exec(text)?.[1] ?? itemsOf(text)[0]]] : []));
  const withFirsts = { ...flags, set: { ...set, ...(Object.fromEntries(firsts) as Record<string, string>) } };
  const { env, definition, settings } = await prepareRun(file, withFirsts, warnOnce);
  const specs = definition.params;
  const grid = axes && Object.fromEntries(texts.map(([name, text]) => [name, parseAxis(text, specs[name])]));

  let { startDate, endDate = env.date } = settings;
  const given = {
    startDate: (flags.start ?? set.startDate) && startDate,
    endDate: (flags.end ?? set.endDate) && endDate,
  };
  for (const name of Object.keys(grid ?? specs).filter((name) => !(name in set))) {
    const values: readonly unknown[] = Array.isArray(grid?.[name]) ? grid[name] : (specs[name]?.choices ?? []);
    // Only text can name another instrument.
    for (const value of values.filter((one) => typeof one === 'string')) {
      try {
        const params = { ...settings.params, [name]: value };
        const dates = runDates(definition, env, { ...settings, ...given, params }, warnOnce);
        if (dates.startDate > startDate) startDate = dates.startDate;
        if (dates.endDate < endDate) endDate = dates.endDate;
      } catch {
        // Its variants fail in the sweep, and are reported there.
      }
    }
  }
  if (startDate > endDate) invalidFlag("The variants' prices share no dates. Choose --start and --end.");
  const all = { currency: settings.currency, startDate, endDate, ...settings.params };
  const options = Object.fromEntries(Object.entries(all).filter(([name]) => !(axes && name in axes)));
  return { env, definition, grid, options };
}

export async function sweepCommand(file: string, flags: SweepFlags): Promise<void> {
  const { top, json, heatmap, results } = flags;
  if (top === 0) invalidFlag('--top must be at least 1.');
  if (heatmap && !/\.(html|svg|json)$/i.test(heatmap)) invalidFlag('--heatmap must end in .html, .svg or .json.');
  const { env, definition, grid, options } = await prepareSweep(file, flags);

  const stem = join('out', basename(file, extname(file)));
  const resultsPath = (hash: string): string => {
    const path = results || `${stem}-${hash.slice(0, 8)}.jsonl`;
    tell(`Results are kept in ${path}. The same command resumes from it.`);
    return path;
  };
  const { samples, seed, metric, prefer, blocks, runner, threads, queue, workerWait, timeLimit, retryFailed } = flags;
  const search = { grid, samples, seed, metric, prefer, blocks, options };
  const running = { runner, threads, queue, workerWait, timeLimit, retryFailed, onWarning: warn };
  const result = await sweepStudy(new Study(definition, env, resolve(file)), {
    ...checkOptions('sweep', { ...search, ...running }, SWEEP_RULES),
    results: results === false ? undefined : resultsPath,
  });

  if (result.resumed > 0) tell(`${result.resumed} of the variants were there already.`);
  print(json ? JSON.stringify(result, null, 2) : result.toString({ top }));
  // Throws if there is no winner, so that the command fails.
  void result.best;
  if (heatmap !== false) tell(`Heatmap: ${await result.heatmap().save(heatmap ?? `${stem}-heatmap.html`)}`);
}

export async function workerCommand(file: string, flags: WorkerFlags): Promise<void> {
  const { queue, threads, lease } = flags;
  const { env, definition } = await openStrategy(file, flags, warn);
  const study = new Study(definition, env, resolve(file));
  const worker = await serve(study, { queue, threads, lease, onWarning: warn });
  tell(`Waiting for sweeps of ${file} at ${new URL(queue).host}. Ctrl-C stops it.`);
  const stopped = new AbortController();
  await Promise.race(['SIGINT', 'SIGTERM'].map((name) => once(process, name, { signal: stopped.signal })));
  // With the listeners gone, a second signal ends the process at once.
  stopped.abort();
  tell('Finishing the variants in hand.');
  await worker.close();
  tell(`Ran ${worker.completed} variants.`);
}
