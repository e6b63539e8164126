// The DataQuery API's OAuth, rate limit, retries and paging.
import { setTimeout as sleep } from 'node:timers/promises';
import { TenorlineError } from '../../base/errors.js';
import { isPlainObject } from '../../base/options.js';

export interface ConnectionSettings {
  readonly clientId: string;
  readonly clientSecret: string;
  readonly baseUrl: string;
  readonly tokenUrl: string;
  readonly resourceId: string;
  readonly requestsPerSecond: number;
  readonly retries: number;
  readonly retryDelayMs: number;
  readonly timeoutMs: number;
}

type Json = Record<string, unknown>;

const LONGEST_WAIT_MS = 120_000;
const isPassing = (status: number): boolean => status === 408 || status === 429 || status >= 500;

export const badReply = (fault: string): TenorlineError =>
  new TenorlineError('INVALID_RESPONSE', `DataQuery's reply ${fault}.`);

function parsed(text: string): Json | undefined {
  try {
    const json: unknown = JSON.parse(text);
    return isPlainObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** Errors carry no cause and quote no header or body as it came, since those may hold a secret. */
export class Connection {
  readonly #settings: ConnectionSettings;
  readonly #secrets = new Set<string>();
  #token?: Promise<{ readonly text: string; readonly renewAt: number }>;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(settings: ConnectionSettings) {
    this.#settings = settings;
    this.#secrets.add(settings.clientSecret).add(settings.clientId);
  }

  /** Text from the service, short and without any secret that it echoes. */
  safe(text: string): string {
    const spellings = [...this.#secrets].flatMap((secret) => [
      secret,
      encodeURIComponent(secret),
      new URLSearchParams({ s: secret }).toString().slice(2),
    ]);
    const longestFirst = spellings.sort((a, b) => b.length - a.length);
    return longestFirst
      .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text)
      .replace(/\s+/g, ' ')
      .slice(0, 200);
  }

  /** Resolves when the rate limit allows one more request. */
  #waitForTurn(): Promise<unknown> {
    const turn = this.#turn;
    this.#turn = turn.then(() => sleep(1000 / this.#settings.requestsPerSecond));
    return turn;
  }

  /** The first reply that trying again would not change. */
  async #send(what: string, url: string, prepare: () => RequestInit | Promise<RequestInit>, stop?: AbortSignal) {
    const { retries, retryDelayMs, timeoutMs } = this.#settings;
    for (let attempt = 0; ; attempt++) {
      const request = await prepare();
      await this.#waitForTurn();
      stop?.throwIfAborted();
      const halt = new AbortController();
      const abort = (): void => halt.abort();
      const timer = setTimeout(abort, timeoutMs);
      stop?.addEventListener('abort', abort);
      let fault: string;
      let wait = retryDelayMs * 2 ** attempt;
      try {
        // A redirect is not followed: it would take the credentials to another address.
        const response = await fetch(url, { ...request, redirect: 'manual', signal: halt.signal });
        const { status, headers } = response;
        const body = parsed(await response.text());
        if (!isPassing(status) && (status !== 200 || body)) return { status, body: body ?? {} };
        fault = status === 200 ? 'a reply that is not JSON' : `HTTP ${status}`;
        wait = Math.max(wait, 1000 * Number(headers.get('retry-after')) || 0);
      } catch (error) {
        const code = (error as { cause?: { code?: unknown } }).cause?.code;
        fault = halt.signal.aborted
          ? `no reply in ${timeoutMs} ms`
          : `no connection${typeof code === 'string' ? `, ${code}` : ''}`;
      } finally {
        clearTimeout(timer);
        stop?.removeEventListener('abort', abort);
      }
      stop?.throwIfAborted();
      if (attempt === retries) {
        throw new TenorlineError(
          'DOWNLOAD_FAILED',
          `DataQuery failed on ${what} after ${attempt + 1} tries (${fault}). Try again later.`,
        );
      }
      await sleep(Math.min(wait, LONGEST_WAIT_MS), undefined, { signal: stop });
    }
  }

  async #signIn(): Promise<{ text: string; renewAt: number }> {
    const { tokenUrl, clientId, clientSecret, resourceId } = this.#settings;
    const form = {
      grant_type: 'client_credentials',
      client_id: clientId,
      client_secret: clientSecret,
      aud: resourceId,
    };
    const { status, body } = await this.#send('signing in', tokenUrl, () => ({
      method: 'POST',
      body: new URLSearchParams(form),
    }));
    if (status !== 200) {
      throw new TenorlineError(
        'NOT_AUTHORIZED',
        `DataQuery refused to sign in (HTTP ${status}). Check "clientId" and "clientSecret".`,
      );
    }
    const { access_token: text, expires_in: seconds } = body;
    if (typeof text !== 'string' || !/^[!-~]+$/.test(text)) throw badReply('to signing in holds no token');
    this.#secrets.add(text);
    return { text, renewAt: performance.now() + 0.9 * 1000 * (Number(seconds) || Infinity) };
  }

  /** Requests that find the same token stale share one new one. */
  async #currentToken(refused?: string): Promise<string> {
    const known = this.#token;
    const token = await known;
    if (token && token.text !== refused && performance.now() < token.renewAt) return token.text;
    if (this.#token === known) {
      this.#token = this.#signIn().catch((error: unknown) => {
        this.#token = undefined;
        throw error;
      });
    }
    return (await this.#token)?.text ?? this.#currentToken();
  }

  /** `path` follows the base address. A token that is refused is renewed once. */
  async get(path: string, stop?: AbortSignal): Promise<Json> {
    const what = this.safe(path.split('?')[0]);
    for (let refused: string | undefined, token = ''; ; refused = token) {
      const authorize = async (): Promise<RequestInit> => {
        token = await this.#currentToken(token === refused ? refused : undefined);
        return { headers: { Authorization: `Bearer ${token}`, Accept: 'application/json' } };
      };
      const { status, body } = await this.#send(what, this.#settings.baseUrl + path, authorize, stop);
      if (status === 200) return body;
      if (status === 204) return { instruments: [] };
      if (status === 401 && refused === undefined) continue;
      if (status === 401 || status === 403) {
        throw new TenorlineError(
          'NOT_AUTHORIZED',
          `DataQuery refused ${what} (HTTP ${status}). Check that the account is entitled to JPMaQS.`,
        );
      }
      const { description } = ((Array.isArray(body.errors) ? body.errors[0] : body.info) ?? body) as Json;
      const reason = typeof description === 'string' ? `: ${this.safe(description)}` : '';
      throw new TenorlineError('DOWNLOAD_FAILED', `DataQuery refused ${what} (HTTP ${status}${reason}).`);
    }
  }

  /** The `instruments` of every page. */
  async *instruments(first: string, stop?: AbortSignal): AsyncGenerator<Json> {
    const seen = new Set<string>();
    for (let path: string | undefined = first; path !== undefined;) {
      if (seen.size === seen.add(path).size) throw badReply('links to a page that was read already');
      const { instruments, links, info } = await this.get(path, stop);
      // "No content" may also come as a note in a reply of status 200.
      if (instruments === undefined && isPlainObject(info) && String(info.code) === '204') return;
      if (!Array.isArray(instruments) || !instruments.every(isPlainObject))
        throw badReply('has no list of instruments');
      yield* instruments;
      const next = (Array.isArray(links) ? links : []).filter(isPlainObject).find((link) => link.next)?.next;
      if (next !== undefined && (typeof next !== 'string' || !next.startsWith('/')))
        throw badReply('links to a page outside the service');
      path = next;
    }
  }
}
