// Takes variants from Redis and runs them on threads, which leaves this one free to renew their leases.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkOptions, is } from '../../base/options.js';
import { MarketData } from '../../market/market-data.js';
import { differences, hashOf, hashOfCode, identityOf, type Identity } from '../identity.js';
import { isFile, studyOfFile } from '../options.js';
import { encodeOutcome, type StoredOutcome } from '../outcome.js';
import type { ThreadPool } from '../runners/threads.js';
import type { Study } from '../study.js';
import { HEARTBEAT_MS, isRedisUrl, Link, loadQueuePackages, queueName, type JobData } from './redis.js';

export interface SweepWorkerOptions {
  /** The strategy's file: the same text as the sweep's, though it may lie elsewhere. */
  readonly file: string | URL;
  /** The same data as the sweep's, unless the file brings its own. */
  readonly market?: MarketData;
  /** A Redis URL. */
  readonly queue: string;
  /** Default: one for each core. */
  readonly threads?: number;
  /** Seconds for which a worker may be silent before its variants go to another. Default 15. */
  readonly lease?: number;
  /** Hears of sweeps that are refused and of a lost connection. Default: they go to standard error. */
  readonly onWarning?: (message: string) => void;
}

export interface SweepWorker {
  /** How many variants it has run. */
  readonly completed: number;
  /** Finishes the variants in hand, then stops. */
  close(): Promise<void>;
}

type Serving = Omit<SweepWorkerOptions, 'file' | 'market'>;

const RULES = {
  queue: is.required(isRedisUrl),
  threads: is.integer({ min: 1, max: 1024 }),
  lease: is.number({ min: 0.5, max: 86_400 }),
  onWarning: is.function,
};
/** A variant whose worker dies more often than this is recorded as failed, so that it cannot kill them all. */
const MOST_DEATHS = 2;

/** Tells sweeps that this worker is there, and says once of each other sweep why it is refused. */
async function announce(
  link: Link,
  member: { identity: Identity; threads: number },
  warn: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  let said: string[] = [];
  while (!signal.aborted) {
    const findings = await link.within(link.meet('worker', member)).then(
      (sweeps) =>
        sweeps.flatMap(({ name, identity }) => {
          const changed = differences(member.identity, identity);
          return changed ? `Refusing the sweep of ${name}: it differs in its ${changed}.` : [];
        }),
      () => [`Redis at ${link.address} does not answer. Waiting for it to come back.`],
    );
    if (!signal.aborted) for (const finding of findings) if (!said.includes(finding)) warn(finding);
    said = findings;
    await sleep(HEARTBEAT_MS, undefined, { signal }).catch(() => {});
  }
}

export async function serve(study: Study, options: Serving): Promise<SweepWorker> {
  const { queue, threads = availableParallelism(), lease = 15 } = checkOptions('startWorker', options, RULES);
  const { onWarning = (message: string) => console.warn(message) } = options;
  const { Worker, UnrecoverableError } = await loadQueuePackages();
  const threadRunners = await import('../runners/threads.js');
  const link = await Link.open(queue);
  let pool: ThreadPool | undefined;
  let identity: Identity;
  try {
    identity = identityOf(await hashOfCode(study.file!), study.env.market);
    await (pool = new threadRunners.ThreadPool(study.file!, study.env.market, threads)).ready();
  } catch (error) {
    link.redis.disconnect();
    await pool?.close();
    throw error;
  }
  const ownHash = hashOf(identity);
  let completed = 0;
  const worker = new Worker<JobData, StoredOutcome>(
    queueName(identity),
    async ({ data: { hash, ...task } }) => {
      if (hash !== ownHash) throw new UnrecoverableError(`${link.name} refuses it, since its code or data differs.`);
      const [outcome] = await pool.evaluate([task]);
      completed++;
      return encodeOutcome(outcome);
    },
    {
      connection: link.redis,
      concurrency: threads,
      lockDuration: Math.ceil(lease * 1000),
      stalledInterval: Math.ceil(lease * 500),
      maxStalledCount: MOST_DEATHS,
    },
  );
  // A lost connection is reported by the heartbeat, and a lost lease only means that another worker runs the variant.
  worker.on('error', () => {});
  const stop = new AbortController();
  void announce(link, { identity, threads }, onWarning, stop.signal);
  const close = async (): Promise<void> => {
    stop.abort();
    await worker.close(link.redis.status !== 'ready');
    link.redis.disconnect();
    await pool.close();
  };
  let closing: Promise<void> | undefined;
  return {
    get completed() {
      return completed;
    },
    close: () => (closing ??= close()),
  };
}

/** Serves every sweep of this code and data on a queue, until it is closed. */
export async function startWorker(options: SweepWorkerOptions): Promise<SweepWorker> {
  const rules = { ...RULES, file: is.required(isFile), market: is.instanceOf(MarketData) };
  const { file, market, ...serving } = checkOptions('startWorker', options, rules);
  return serve(await studyOfFile(file, market), serving);
}
