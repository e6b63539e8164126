import { once } from 'node:events';
import { basename, extname, join, resolve } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import type { ParamSpec } from '../engine/instrument/params.js';
import { openData } from '../io/open-data.js';
import { MARKET_FILE_RULES, pickOptions, type MarketFileOptions } from '../io/options.js';
import { parseParam } from '../io/user-module.js';
import { SWEEP_RULES, type RunnerOptions, type SweepOptions } from '../sweep/options.js';
import { serve, type SweepWorkerOptions } from '../sweep/queue/worker.js';
import type { RankingOptions } from '../sweep/result.js';
import type { Grid } from '../sweep/space.js';
import { Study } from '../sweep/study.js';
import { sweepStudy } from '../sweep/sweep.js';
import type { RunFlags } from './flags.js';
import { prepareRun } from './prepare-run.js';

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

const note = (message: string): void => console.error(message);
const warn = (message: string): void => console.error(`Warning: ${message}`);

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

export async function sweepCommand(file: string, flags: SweepFlags): Promise<void> {
  const { grid: axes, set = {}, top, json, heatmap, results } = flags;
  if (top === 0) invalidFlag('--top must be at least 1.');
  if (heatmap && !/\.(html|svg|json)$/i.test(heatmap)) invalidFlag('--heatmap must end in .html, .svg or .json.');
  const texts = Object.entries(axes ?? {});
  const both = texts.find(([name]) => name in set);
  if (both) invalidFlag(`"${both[0]}" is in both --grid and --set.`);
  // The dates are found from a trial strategy, which needs a value for each parameter.
  const trial = texts.flatMap(([name, text]) => (text ? [[name, RANGE.exec(text)?.[1] ?? itemsOf(text)[0]]] : []));
  const withTrial = { ...flags, set: { ...set, ...(Object.fromEntries(trial) as Record<string, string>) } };
  const { env, definition, settings } = await prepareRun(file, withTrial, warn);
  const { params, ...dates } = settings;
  const fixed = Object.entries({ ...dates, ...params }).filter(([name]) => !axes || !(name in axes));

  const stem = join('out', basename(file, extname(file)));
  const resultsPath = (hash: string): string => {
    const path = results || `${stem}-${hash.slice(0, 8)}.jsonl`;
    note(`Results are kept in ${path}. The same command resumes from it.`);
    return path;
  };
  const { samples, seed, metric, prefer, blocks, runner, threads, queue, workerWait, timeLimit, retryFailed } = flags;
  const grid =
    axes && Object.fromEntries(texts.map(([name, text]) => [name, parseAxis(text, definition.params[name])]));
  const search = { grid, samples, seed, metric, prefer, blocks, options: Object.fromEntries(fixed) };
  const running = { runner, threads, queue, workerWait, timeLimit, retryFailed, onWarning: warn };
  const result = await sweepStudy(new Study(definition, env, resolve(file)), {
    ...checkOptions('sweep', { ...search, ...running }, SWEEP_RULES),
    results: results === false ? undefined : resultsPath,
  });

  if (result.resumed > 0) note(`${result.resumed} of the variants were there already.`);
  console.log(json ? JSON.stringify(result, null, 2) : result.toString({ top }));
  // Throws if there is no winner, so that the command fails.
  void result.best;
  if (heatmap !== false) note(`Heatmap: ${await result.heatmap().save(heatmap ?? `${stem}-heatmap.html`)}`);
}

export async function workerCommand(file: string, flags: WorkerFlags): Promise<void> {
  const { data, queue, threads, lease } = flags;
  const options = pickOptions(flags, MARKET_FILE_RULES);
  if (data === undefined && Object.keys(options).length > 0) invalidFlag('The flags for reading files need --data.');
  const market = openData({ path: data, options }, warn);
  const study = await Study.load(file, market);
  if (data !== undefined && study.env.market !== market) {
    invalidFlag(`${file} calls init with a market of its own. Drop that or --data.`);
  }
  const worker = await serve(study, { queue, threads, lease, onWarning: warn });
  note(`Waiting for sweeps of ${file} at ${new URL(queue).host}. Ctrl-C stops it.`);
  const stopped = new AbortController();
  await Promise.race(['SIGINT', 'SIGTERM'].map((name) => once(process, name, { signal: stopped.signal })));
  // With the listeners gone, a second signal ends the process at once.
  stopped.abort();
  note('Finishing the variants in hand.');
  await worker.close();
  note(`Ran ${worker.completed} variants.`);
}
