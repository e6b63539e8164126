// Gets each variant's outcome, from the results file or from a runner.
import { availableParallelism } from 'node:os';
import { TenorlineError } from '../base/errors.js';
import { hashOf, hashOfCode, identityOf, type Identity } from './identity.js';
import { requirePortable, type RunnerOptions, type SweepProgress } from './options.js';
import { withSharedDates, type Outcome, type Runner, type Task } from './outcome.js';
import { openProgress } from './progress.js';
import type { Findings } from './result.js';
import { ResultsFile } from './results-file.js';
import { inProcessRunner } from './runners/in-process.js';
import { describeParams, invalidSweep, keyOf, type Params } from './space.js';
import type { Study } from './study.js';

export interface RunOptions extends Omit<RunnerOptions, 'results'> {
  /** A function names the file after a hash of all that must match for it to be resumed. */
  readonly results?: string | ((hash: string) => string);
}

/** Below this, starting threads takes longer than most sweeps do. */
const LARGE_SWEEP = 16;

function chooseRunner({ file }: Study, count: number, options: RunOptions): 'process' | 'threads' | 'queue' {
  const { queue, threads, workerWait, retryFailed, results } = options;
  const large = file !== undefined && count >= LARGE_SWEEP && availableParallelism() > 1;
  const { runner = queue ? 'queue' : threads || large ? 'threads' : 'process' } = options;
  if (runner !== 'process' && file === undefined) {
    invalidSweep('threads and workers load the strategy themselves, so give its "file" in place of "strategy".');
  }
  if ((runner === 'queue') !== (queue !== undefined)) invalidSweep('the runner "queue" and a "queue" URL go together.');
  if (workerWait !== undefined && runner !== 'queue') invalidSweep('"workerWait" needs a "queue".');
  if (threads !== undefined && runner !== 'threads') {
    invalidSweep(`"threads" does not go with the runner "${runner}". On a queue, each worker sets its own.`);
  }
  if (retryFailed && results === undefined) invalidSweep('"retryFailed" needs a "results" file.');
  return runner;
}

async function identify({ file, definition, env }: Study): Promise<Identity> {
  const code = file ? await hashOfCode(file) : hashOf(Function.prototype.toString.call(definition.exported));
  return identityOf(code, env.market);
}

/** No hash sees what a function has closed over or a file reads as it loads, so the busiest stored variant is run again. */
function requireSameResults(study: Study, stored: ReadonlyMap<Task, Outcome>, path: string): void {
  const trades = ([, outcome]: [Task, Outcome]): number => ('error' in outcome ? -1 : outcome.figures.tradeCount);
  const [busiest] = [...stored].sort((a, b) => trades(b) - trades(a));
  if (!busiest || study.repeats(...busiest)) return;
  throw new TenorlineError(
    'SWEEP_MISMATCH',
    `${path} cannot be resumed: ${describeParams(busiest[0].params)} now gives another result. Name another file, or delete it.`,
  );
}

export async function runVariants(
  study: Study,
  variants: readonly Params[],
  fixed: object,
  options: RunOptions,
): Promise<Findings> {
  const { timeLimit, results, retryFailed, queue, workerWait = 60, threads = availableParallelism(), signal } = options;
  const { market } = study.env;
  const kind = chooseRunner(study, variants.length, options);
  if (study.file) requirePortable(fixed, 'the option');
  signal?.throwIfAborted();
  // Loaded now, so that no variant is timed on it or cut off in the middle of it.
  if (timeLimit !== undefined) market.datasets();

  const warnings: string[] = [];
  const { onWarning: warn = (message: string) => console.warn(message) } = options;
  const identity = results || queue ? await identify(study) : undefined;
  const runners: Record<typeof kind, () => Runner | Promise<Runner>> = {
    process: () => inProcessRunner(study),
    threads: async () => (await import('./runners/threads.js')).threadRunner(study.file!, market, threads),
    queue: async () =>
      (await import('./queue/coordinator.js')).queueRunner({ url: queue!, identity: identity!, workerWait, warn }),
  };

  const positions = new Map<Task, number>(variants.map((params, i) => [{ params, options: fixed, timeLimit }, i]));
  const outcomes = new Map<Task, Outcome>();
  const dates = new Map<string, Float64Array>();
  let failed = 0;
  const keep = (task: Task, outcome: Outcome): void => {
    outcomes.set(task, withSharedDates(outcome, dates));
    if ('error' in outcome) failed++;
  };

  let file: ResultsFile | undefined;
  try {
    if (results) {
      const whole = { ...identity!, options: hashOf(keyOf(fixed)) };
      const path = typeof results === 'string' ? results : results(hashOf(whole));
      file = await ResultsFile.open(path, { identity: whole, market: market.description });
      const unused = new Map(file.contents.entries);
      for (const task of positions.keys()) {
        const outcome = unused.get(keyOf(task.params))?.outcome;
        unused.delete(keyOf(task.params));
        if (outcome && !(retryFailed && 'error' in outcome)) keep(task, outcome);
      }
      requireSameResults(study, outcomes, path);
      warnings.push(...file.contents.warnings);
      if (unused.size > 0) {
        warnings.push(
          `${path} holds ${unused.size} other variants. They were tries too, which the test for luck leaves out.`,
        );
      }
    }
    const resumed = outcomes.size;
    const pending = [...positions.keys()].filter((task) => !outcomes.has(task));
    if (pending.length > 0) {
      const run = await runners[kind]();
      const state = (): SweepProgress => ({
        done: outcomes.size,
        failed,
        total: variants.length,
      });
      const progress = await openProgress(options.progress, state());
      const done = (task: Task, outcome: Outcome): void => {
        file?.append({ position: positions.get(task)!, params: task.params, outcome });
        keep(task, outcome);
        progress.show(state());
      };
      await run(pending, done, signal).finally(() => progress.stop());
    }
    const runs = [...positions.keys()].map((task) => ({ params: task.params, outcome: outcomes.get(task)! }));
    return { runs, market: market.description, resumed, warnings };
  } finally {
    file?.close();
  }
}
