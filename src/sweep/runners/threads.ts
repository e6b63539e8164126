import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { TenorlineError } from '../../base/errors.js';
import { remember } from '../../base/memo.js';
import type { Dataset } from '../../market/dataset.js';
import type { MarketData } from '../../market/market-data.js';
import type { Outcome, Runner, Task } from '../outcome.js';
import type { ThreadData, ThreadReply } from './thread.js';

const ENTRY = import.meta.url.endsWith('.js') ? './thread-entry.js' : './thread-from-source.mjs';

/** One copy of the market that every thread reads. Tables on the same dates go on sharing them. */
function onSharedMemory(market: MarketData): Dataset[] {
  const copies = new Map<Float64Array, Float64Array>();
  const share = (column: Float64Array): Float64Array =>
    remember(copies, column, () => {
      const copy = new Float64Array(new SharedArrayBuffer(column.byteLength));
      copy.set(column);
      return copy;
    });
  return market.datasets().map((dataset) => ({
    ...dataset,
    stamps: share(dataset.stamps),
    columns: Object.fromEntries(Object.entries(dataset.columns).map(([name, column]) => [name, share(column)])),
  }));
}

/** Threads that have each loaded a strategy's file. One that dies is replaced. */
export class ThreadPool {
  readonly #pool: Piscina<Task | undefined, ThreadReply | undefined>;

  constructor(
    private readonly file: string,
    market: MarketData,
    threads: number,
  ) {
    const workerData: ThreadData = { file, datasets: onSharedMemory(market), description: market.description };
    this.#pool = new Piscina({
      filename: fileURLToPath(new URL(ENTRY, import.meta.url)),
      minThreads: threads,
      maxThreads: threads,
      workerData,
      recordTiming: false,
    });
    // A thread that dies while idle takes no variant with it.
    this.#pool.on('error', () => {});
  }

  #fault(reason: string): TenorlineError {
    return new TenorlineError('INVALID_MODULE', `A worker thread could not load ${this.file}: ${reason}`);
  }

  /** Throws unless a thread can load the file. */
  async ready(): Promise<void> {
    const reply = await this.#pool.run(undefined).catch((error: unknown) => ({ fault: String(error) }));
    if (reply && 'fault' in reply) throw this.#fault(reply.fault);
  }

  async evaluate(task: Task): Promise<Outcome> {
    const reply = await this.#pool.run(task).catch((error: unknown) => ({
      error: { code: 'CRASHED', message: `Its thread died: ${String(error)}` },
    }));
    if ('fault' in reply!) throw this.#fault(reply.fault);
    return reply!;
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}

export function threadRunner(file: string, market: MarketData, threads: number): Runner {
  return async (tasks, done, signal) => {
    const size = Math.min(threads, tasks.length);
    const pool = new ThreadPool(file, market, size);
    let [next, stopped] = [0, false];
    const feed = async (): Promise<void> => {
      while (next < tasks.length && !stopped) {
        const task = tasks[next++];
        const outcome = await pool.evaluate(task);
        // Closing the pool fails what is still in it, and that is no variant's fault.
        if (!stopped) done(task, outcome);
      }
    };
    let abort!: () => void;
    const aborted = new Promise<void>((resolve) => (abort = resolve));
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      // Two to a thread, so that its next variant is waiting while the last is recorded.
      const finished = pool.ready().then(() => Promise.all(Array.from({ length: 2 * size }, feed)));
      await Promise.race([finished, aborted]);
      signal?.throwIfAborted();
    } finally {
      stopped = true;
      signal?.removeEventListener('abort', abort);
      await pool.close();
    }
  };
}
