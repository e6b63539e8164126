import { Console } from 'node:console';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { summary } from '../analytics/summary.js';
import { TenorlineError } from '../base/errors.js';
import { declarationsOf } from '../engine/instrument/params.js';
import { Strategy } from '../engine/strategy.js';
import { manifestOf, verifyRun } from '../io/results/manifest.js';
import { envelope, writeResults, type OutputFormat } from '../io/results/writers.js';
import type { StrategyDefinition } from '../io/user-module.js';
import { isoDate, toDay } from '../time/dates.js';
import type { RunFlags } from './flags.js';
import { print, tell, warn } from './output.js';
import { openStrategy, prepareRun, type PreparedRun } from './prepare-run.js';

export interface RunCommandFlags extends RunFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly outFormat?: OutputFormat;
  readonly report?: string;
  readonly verify?: string;
  readonly params?: boolean;
}

export type DemoFlags = Omit<RunCommandFlags, 'data'>;

const PROGRESS_STEPS = 200;

async function buildWithProgress(strategy: Strategy): Promise<void> {
  if (!process.stderr.isTTY || strategy.built) return void strategy.build();
  const { SingleBar } = await import('cli-progress');
  const [first, last] = [toDay(strategy.startDate), toDay(strategy.endDate)];
  const bar = new SingleBar({ format: '{bar} {percentage}% {date}', clearOnComplete: true, linewrap: true });
  bar.start(last - first + 1, 0, { date: strategy.startDate });
  try {
    const simulation = strategy.start();
    for (let day = first; day < last; day += Math.ceil((last - first) / PROGRESS_STEPS)) {
      simulation.advanceTo(isoDate(day));
      bar.update(day - first + 1, { date: isoDate(day) });
    }
    strategy.build();
  } finally {
    bar.stop();
  }
}

function listParams({ name, params }: StrategyDefinition): void {
  if (Object.keys(params).length === 0) return print(`${name} declares no parameters.`);
  for (const [key, { default: usual, min, max, choices, description }] of Object.entries(params)) {
    const range =
      choices?.join(', ') ??
      [min !== undefined && `from ${min}`, max !== undefined && `to ${max}`].filter(Boolean).join(' ');
    print([`${key}=${usual ?? '(required)'}`.padEnd(24), description, range && `(${range})`].filter(Boolean).join(' '));
  }
}

/** A factory is free to pass over what it is given, and a class that declares nothing takes any name. */
function checkFlagsWereUsed({ definition, settings }: PreparedRun, strategy: Strategy, flags: RunFlags): void {
  const used = { start: strategy.startDate, end: strategy.endDate, currency: strategy.currency };
  for (const flag of ['start', 'end', 'currency'] as const) {
    if (flags[flag] === undefined || flags[flag] === used[flag]) continue;
    const fault = `--${flag} is ${flags[flag]}, but ${definition.name} made a strategy with ${used[flag]}`;
    throw new TenorlineError('INVALID_OPTION', `${fault}. Pass the options that it is given on to the strategy.`);
  }
  let code = '';
  for (
    let type: unknown = definition.exported;
    typeof type === 'function' && type !== Strategy;
    type = Object.getPrototypeOf(type)
  ) {
    code += Function.prototype.toString.call(type);
  }
  const words = new Set(code.match(/[\w$]+/g));
  const { rules } = declarationsOf(strategy.constructor);
  for (const name of Object.keys(settings.params ?? {})) {
    if (words.has(name) || Object.hasOwn(definition.params, name) || (name in rules && name in strategy.options))
      continue;
    warn(`${definition.name} does not mention "${name}", so --set ${name} may have no effect.`);
  }
}

/** What a strategy logs must not spoil the JSON. */
async function withLogsOnStderr<T>(work: () => Promise<T>): Promise<T> {
  const usual = globalThis.console;
  globalThis.console = new Console(process.stderr);
  try {
    return await work();
  } finally {
    globalThis.console = usual;
  }
}

export async function runCommand(file: string, flags: RunCommandFlags): Promise<void> {
  if (flags.outFormat && flags.out === undefined)
    throw new TenorlineError('INVALID_OPTION', '--out-format needs --out.');
  if (flags.params) return listParams((await openStrategy(file, flags, warn)).definition);
  const build = async (): Promise<Strategy> => {
    const prepared = await prepareRun(file, flags, warn);
    const strategy = prepared.definition.create(prepared.env, prepared.settings);
    checkFlagsWereUsed(prepared, strategy, flags);
    await buildWithProgress(strategy);
    return strategy;
  };
  const strategy = await (flags.json ? withLogsOnStderr(build) : build());
  const { warnings, env } = strategy;
  warnings.forEach(warn);
  const figures = summary(strategy);
  if (flags.json) {
    const history = [...strategy.history()].map(([date, value]) => ({ date, value }));
    const manifest = manifestOf(strategy);
    print(JSON.stringify({ ...envelope('results'), manifest, summary: figures, warnings, history }, null, 2));
  } else {
    const data = env.market.description ?? flags.data;
    print(`${data === undefined ? '' : `Data: ${data}\n`}${figures.toString()}`);
  }
  if (flags.verify !== undefined) {
    const { repeats, differences } = verifyRun(flags.verify, strategy);
    if (!repeats)
      throw new TenorlineError('RUN_DIFFERS', `The run does not repeat ${flags.verify}. ${differences.join(' ')}`);
    differences.forEach(warn);
    tell(`The run repeats ${flags.verify} exactly.`);
  }
  if (flags.out !== undefined)
    tell(`Wrote ${(await writeResults(flags.out, strategy, { format: flags.outFormat })).join(', ')}`);
  if (flags.report !== undefined) {
    await (await import('../report/index.js')).writeReport(flags.report, strategy);
    tell(`Wrote ${flags.report}`);
  }
}

export function demoCommand(flags: DemoFlags): Promise<void> {
  const example = new URL(`../../examples/trend-portfolio${extname(fileURLToPath(import.meta.url))}`, import.meta.url);
  return runCommand(fileURLToPath(example), flags);
}
