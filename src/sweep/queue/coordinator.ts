// Hands variants to workers through Redis. A job's id comes from its content, so a restart finds the same jobs.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Queue } from 'bullmq';
import { TenorlineError } from '../../base/errors.js';
import { differences, hashOf, type Identity } from '../identity.js';
import { decodeOutcome, type Outcome, type Runner, type StoredOutcome, type Task } from '../outcome.js';
import { keyOf } from '../space.js';
import { HEARTBEAT_MS, Link, loadQueuePackages, queueName, type JobData } from './redis.js';

export interface QueueSettings {
  readonly url: string;
  readonly identity: Identity;
  /** Seconds without a matching worker after which the sweep stops. */
  readonly workerWait: number;
  readonly warn: (message: string) => void;
}

const POLL_MS = 50;
const OUTAGE_MS = 10_000;
/** How long Redis keeps a result that no coordinator has collected. */
const KEEP = { age: 7 * 86_400 };

const jobIdOf = ({ params, options, timeLimit }: Task): string =>
  `v${hashOf([keyOf(params), keyOf(options), timeLimit])}`;

function outcomeOf({ returnvalue, failedReason }: Job<JobData, StoredOutcome>): Outcome {
  if (returnvalue) return decodeOutcome(returnvalue);
  return { error: { code: 'CRASHED', message: `No worker could finish it: ${failedReason}` } };
}

/** Keeps count of the workers, and gives up when there has been none for too long. */
class Roster {
  threads = 0;
  #said = new Set<string>();
  #checked = -Infinity;
  #lastSeen = performance.now();

  constructor(
    private readonly link: Link,
    private readonly settings: QueueSettings,
  ) {}

  async check(): Promise<void> {
    const { identity, workerWait, warn } = this.settings;
    if (performance.now() - this.#checked < HEARTBEAT_MS) return;
    const workers = await this.link.within(this.link.meet('sweep', { identity }), OUTAGE_MS);
    this.#checked = performance.now();
    this.threads = 0;
    const refusals: string[] = [];
    for (const worker of workers) {
      const changed = differences(identity, worker.identity);
      if (changed) refusals.push(`Worker ${worker.name} refuses this sweep: it differs in its ${changed}.`);
      else this.threads += worker.threads ?? 1;
    }
    const waiting =
      this.threads === 0 ? [`No worker at ${this.link.address} has this code and data. Waiting for one.`] : [];
    for (const finding of [...refusals, ...waiting]) if (!this.#said.has(finding)) warn(finding);
    this.#said = new Set([...refusals, ...waiting]);
    if (this.threads > 0) this.#lastSeen = this.#checked;
    if (this.#checked - this.#lastSeen <= workerWait * 1000) return;
    const remedy = 'Start `tenorline worker FILE --queue URL` with the same file and data.';
    const fault = `No worker at ${this.link.address} has taken this sweep for ${workerWait} s.`;
    throw new TenorlineError('NO_WORKERS', [fault, ...refusals, remedy].join(' '));
  }
}

async function coordinate(
  link: Link,
  queue: Queue<JobData, StoredOutcome>,
  settings: QueueSettings,
  ...[tasks, done, signal]: Parameters<Runner>
): Promise<void> {
  const hash = hashOf(settings.identity);
  const roster = new Roster(link, settings);
  const open = new Map<string, Task>();
  const call = <T>(calls: Promise<T>[]): Promise<T[]> => link.within(Promise.all(calls), OUTAGE_MS);
  for (let next = 0; next < tasks.length || open.size > 0;) {
    signal?.throwIfAborted();
    await roster.check();
    // Only enough are queued to keep the workers busy, which bounds the memory that Redis needs.
    for (; next < tasks.length && open.size < 64 + 8 * roster.threads; next++) {
      open.set(jobIdOf(tasks[next]), tasks[next]);
    }
    const watched = [...open];
    const jobs = await call(watched.map(([id]) => queue.getJob(id)));
    // A job is missing if it is new, or if Redis has lost it.
    const missing = watched.filter((_, i) => !jobs[i]);
    const finished = jobs.flatMap((job) => (job?.finishedOn ? [job] : []));
    for (const job of finished) {
      done(open.get(job.id!)!, outcomeOf(job));
      open.delete(job.id!);
    }
    await call<unknown>([
      // Removed only once it is recorded, so that a result is always in one place or the other.
      ...finished.map((job) => queue.remove(job.id!)),
      ...missing.map(([jobId, task]) =>
        queue.add('variant', { ...task, hash }, { jobId, removeOnComplete: KEEP, removeOnFail: KEEP }),
      ),
    ]);
    if (finished.length < watched.length / 4) await sleep(POLL_MS);
  }
}

export function queueRunner(settings: QueueSettings): Runner {
  return async (...work) => {
    const { Queue } = await loadQueuePackages();
    const link = await Link.open(settings.url);
    const queue = new Queue<JobData, StoredOutcome>(queueName(settings.identity), {
      connection: link.redis,
      streams: { events: { maxLen: 1 } },
    });
    // The link hears the same errors, and reports them with the call that they hold up.
    queue.on('error', () => {});
    try {
      await coordinate(link, queue, settings, ...work);
    } finally {
      link.redis.disconnect();
      await queue.close().catch(() => {});
    }
  };
}
