// What a worker thread runs.
import { TenorlineError } from '../../base/errors.js';
import type { Dataset } from '../../market/dataset.js';
import { MarketData } from '../../market/market-data.js';
import type { Outcome, Task } from '../outcome.js';
import { Study } from '../study.js';

export interface ThreadData {
  readonly file: string;
  /** Their columns are on shared memory. */
  readonly datasets: readonly Dataset[];
  readonly description: string | undefined;
}

/** A fault is the thread's own, such as a file that will not load, and no variant's. */
export type ThreadReply = Outcome[] | { readonly fault: string };

/** Long enough that messages cost little, and short enough that results still come as they are made. */
const BATCH_MS = 50;

async function load({ file, datasets, description }: ThreadData): Promise<Study> {
  const shared = MarketData.fromDatasets(datasets, { description });
  const study = await Study.load(file, shared);
  if (study.env.market === shared || study.env.market.hash() === shared.hash()) return study;
  throw new TenorlineError('SWEEP_MISMATCH', 'it makes a market of its own, which is not the same each time.');
}

/** Loads the file, and gives the function that runs the first of some variants: as many as fit in a moment. */
export async function startThread(data: ThreadData): Promise<(tasks: readonly Task[]) => ThreadReply> {
  try {
    const study = await load(data);
    return (tasks) => {
      const until = performance.now() + BATCH_MS;
      const outcomes: Outcome[] = [];
      for (const task of tasks) if (!outcomes[0] || performance.now() < until) outcomes.push(study.evaluate(task));
      return outcomes;
    };
  } catch (error) {
    return () => ({ fault: (error as Error).message });
  }
}
