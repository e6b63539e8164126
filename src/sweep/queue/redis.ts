// What coordinators and workers share: the connection, the names in Redis, and who is there.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Redis } from 'ioredis';
import { TenorlineError } from '../../base/errors.js';
import { is } from '../../base/options.js';
import { hashOf, type Identity } from '../identity.js';
import type { Task } from '../outcome.js';

/** Part of every name in Redis, so that two formats never meet. */
const PROTOCOL = 'tenorline-1';
const ANSWER_MS = 5000;
export const HEARTBEAT_MS = 1000;
const PRESENCE_MS = 5 * HEARTBEAT_MS;

export interface JobData extends Task {
  /** Of the code and the data. */
  readonly hash: string;
}

export interface Member {
  readonly name: string;
  readonly identity: Identity;
  readonly threads?: number;
}

export const isRedisUrl = is.parsedBy('a URL', (url: unknown) => {
  const { protocol, hostname } = typeof url === 'string' && URL.canParse(url) ? new URL(url) : ({} as Partial<URL>);
  if (/^rediss?:$/.test(protocol ?? '') && hostname) return;
  // The value is not quoted, since it may hold a password.
  throw new TenorlineError('INVALID_OPTION', 'expected a URL such as redis://HOST:PORT.');
});

/** Each version of the code and the data has a queue to itself, so that an abandoned sweep holds up no other. */
export const queueName = (identity: Identity): string => `${PROTOCOL}-${hashOf(identity)}`;

export async function loadQueuePackages(): Promise<typeof import('bullmq') & { Redis: typeof Redis }> {
  try {
    const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]);
    return { ...bullmq, Redis };
  } catch (cause) {
    const message = 'A sweep on a queue needs two more packages. Run: npm install bullmq ioredis';
    throw new TenorlineError('MISSING_PACKAGE', message, { cause });
  }
}

/** A connection that mends itself, and whose calls can be given a deadline. */
export class Link {
  readonly name = `${hostname()}:${process.pid}`;
  readonly #id = randomUUID();
  #lastError?: Error;

  private constructor(
    readonly redis: Redis,
    /** The host and port, without the password. */
    readonly address: string,
  ) {
    redis.on('error', (error: Error) => (this.#lastError = error));
    redis.on('ready', () => (this.#lastError = undefined));
  }

  static async open(url: string): Promise<Link> {
    const { Redis } = await loadQueuePackages();
    const retryStrategy = (attempt: number): number => Math.min(100 * attempt, 1000);
    const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy });
    const link = new Link(redis, new URL(url).host);
    try {
      await link.within(redis.connect().then(() => redis.ping()));
      return link;
    } catch (error) {
      redis.disconnect();
      throw error;
    }
  }

  /** The result of a call to Redis, or an error that says why there is none. */
  async within<T>(call: Promise<T>, milliseconds = ANSWER_MS): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds / 1000} s`)), milliseconds);
    });
    try {
      return await Promise.race([call, late]);
    } catch (cause) {
      const { message, code } = (this.#lastError ?? cause) as NodeJS.ErrnoException;
      throw new TenorlineError(
        'QUEUE_UNREACHABLE',
        `Cannot use Redis at ${this.address}: ${message.replace(/\.$/, '') || code}. Check that it is running, and the URL.`,
        { cause },
      );
    } finally {
      clearTimeout(timer);
    }
  }

  /** Says that this member is here, for the next few seconds, and lists those of the other role. */
  async meet(role: 'worker' | 'sweep', member: Omit<Member, 'name'>): Promise<Member[]> {
    const { redis } = this;
    const [own, others] = [role, role === 'worker' ? 'sweep' : 'worker'].map((one) => `${PROTOCOL}:${one}s`);
    const key = `${own}:${this.#id}`;
    const [keys] = await Promise.all([
      redis.smembers(others),
      redis.set(key, JSON.stringify({ ...member, name: this.name }), 'PX', PRESENCE_MS),
      redis.sadd(own, key),
      redis.pexpire(own, PRESENCE_MS),
    ]);
    const found = keys.length > 0 ? await redis.mget(keys) : [];
    const gone = keys.filter((_, i) => found[i] === null);
    if (gone.length > 0) await redis.srem(others, gone);
    return found.flatMap((json) => (json === null ? [] : (JSON.parse(json) as Member)));
  }
}
