import { once } from 'node:events';
import { TenorlineError } from '../../base/errors.js';
import { checkOptions, is, isPlainObject } from '../../base/options.js';
import { TrackBuilder } from '../../panel/data/builder.js';
import { SPAN_RULES, spanOf } from '../../panel/data/filter.js';
import { isMetric, panelOf, type Panel } from '../../panel/data/panel.js';
import { EXTRAS, gridOf, onGrid, splitTicker, type Metric, type Track } from '../../panel/data/track.js';
import { isoDate, toDay, type DateLike } from '../../time/dates.js';
import { badReply, Connection } from './connection.js';

export interface JPMaQSOptions {
  readonly clientId: string;
  readonly clientSecret: string;
  /** Give both or neither. They must be https, or on this machine. Default: J.P. Morgan's. */
  readonly baseUrl?: string;
  readonly tokenUrl?: string;
  /** The OAuth audience. Default: that of DataQuery. */
  readonly resourceId?: string;
  /** Expressions, each a ticker and a metric, in one request. Default 20, the service's limit. */
  readonly batchSize?: number;
  /** Default 4. */
  readonly requestsPerSecond?: number;
  /** Further tries after a timeout, a lost connection, HTTP 429 or a server error. Default 5. */
  readonly retries?: number;
  /** The wait before the first of them, doubled each time; longer if the service asks. Default 1000. */
  readonly retryDelayMs?: number;
  /** For each request. Default 300000. */
  readonly timeoutMs?: number;
}

export interface JPMaQSRequest {
  readonly tickers?: readonly string[];
  /** Every combination of these two is added to `tickers`. */
  readonly cids?: readonly string[];
  readonly xcats?: readonly string[];
  /** Default ['value']. */
  readonly metrics?: readonly Metric[] | 'all';
  /** Default 2000-01-01. */
  readonly start?: DateLike;
  /** Default: the service's today. */
  readonly end?: DateLike;
  /** Called after each batch, with counts of expressions. */
  readonly onProgress?: (done: number, total: number) => void;
  readonly signal?: AbortSignal;
}

export interface JPMaQSResult {
  readonly panel: Panel;
  /** What was asked for but did not come. */
  readonly missing: { readonly ticker: string; readonly metric: Metric; readonly reason: string }[];
}

const SERVICE = {
  baseUrl: 'https://api-developer.jpmorgan.com/research/dataquery-authe/api/v2',
  tokenUrl: 'https://authe.jpmchase.com/as/token.oauth2',
  resourceId: 'JPMC:URI:RS-06785-DataQueryExternalApi-PROD',
};
const QUERY = {
  format: 'JSON',
  calendar: 'CAL_WEEKDAYS',
  frequency: 'FREQ_DAY',
  conversion: 'CONV_LASTBUS_ABS',
  'nan-treatment': 'NA_NOTHING',
  data: 'NO_REFERENCE_DATA',
};
const REQUESTS_AT_ONCE = 4;

/** A rule whose error does not quote the value. */
const unquoted = (expected: string, accepts: (value: string) => boolean) =>
  is.parsedBy(expected, (value: unknown) => {
    if (typeof value !== 'string' || !accepts(value))
      throw new TenorlineError('INVALID_OPTION', `it must be ${expected}.`);
  });
const isSecret = is.required(unquoted('a non-empty string', (text) => text.trim() !== ''));
const isAddress = unquoted('an https address, or an http one on this machine, without a password', (text) => {
  if (!URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  const local = ['localhost', '127.0.0.1', '[::1]'].includes(hostname);
  return !username && !password && (protocol === 'https:' || (protocol === 'http:' && local));
});
const RULES = {
  clientId: isSecret,
  clientSecret: isSecret,
  baseUrl: isAddress,
  tokenUrl: isAddress,
  resourceId: is.string,
  batchSize: is.integer({ min: 1, max: 20 }),
  requestsPerSecond: is.number({ min: 0.01 }),
  retries: is.integer({ min: 0 }),
  retryDelayMs: is.number({ min: 0 }),
  timeoutMs: is.number({ above: 0, max: 2 ** 31 - 1 }),
};
const namesLike = (expected: string, pattern: RegExp) =>
  is.arrayOf(is.satisfying(expected, (name) => typeof name === 'string' && pattern.test(name)));
const REQUEST_RULES = {
  ...SPAN_RULES,
  tickers: namesLike('a ticker such as "EUR_FXXR_NSA"', /^[^_,()\s]+_[^,()\s]+$/),
  cids: namesLike('a cid such as "EUR"', /^[^_,()\s]+$/),
  xcats: namesLike('a category such as "FXXR_NSA"', /^[^,()\s]+$/),
  metrics: is.either(is.oneOf('all'), is.arrayOf(isMetric, { minLength: 1 })),
  onProgress: is.function,
  signal: is.instanceOf(AbortSignal),
};

const expressionOf = (ticker: string, metric: Metric): string => `DB(JPMAQS,${ticker},${metric})`;

/** Adds the points `[['20240102', 1.5], …]` that have a value. */
function addPoints(builder: TrackBuilder, expression: string, points: unknown): void {
  if (!Array.isArray(points)) throw badReply(`for ${expression} holds no time series`);
  for (const point of points) {
    const [date, value] = (Array.isArray(point) ? point : []) as unknown[];
    try {
      const day = toDay(String(date).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
      if (value !== null) builder.add(day, 'reply', expression, (value ?? '') as number);
    } catch {
      throw badReply(`for ${expression} holds a point that is not a date and a number`);
    }
  }
}

/** A client for JPMaQS on J.P. Morgan's DataQuery API, signing in with OAuth client credentials. */
export class JPMaQSDownload {
  readonly #connection: Connection;
  readonly #batchSize: number;

  constructor(options: JPMaQSOptions) {
    if (typeof options !== 'object') {
      throw new TenorlineError(
        'INVALID_OPTION',
        'JPMaQSDownload: expected an options object with "clientId" and "clientSecret".',
      );
    }
    const {
      clientId,
      clientSecret,
      batchSize = 20,
      requestsPerSecond = 4,
    } = checkOptions('JPMaQSDownload', options, RULES);
    const { retries = 5, retryDelayMs = 1000, timeoutMs = 300_000 } = options;
    const { baseUrl = SERVICE.baseUrl, tokenUrl = SERVICE.tokenUrl, resourceId = SERVICE.resourceId } = options;
    if ((options.baseUrl === undefined) !== (options.tokenUrl === undefined)) {
      throw new TenorlineError('INVALID_OPTION', 'JPMaQSDownload: give both "baseUrl" and "tokenUrl", or neither.');
    }
    this.#batchSize = batchSize;
    const addresses = { baseUrl: baseUrl.replace(/\/+$/, ''), tokenUrl, resourceId };
    this.#connection = new Connection({
      clientId,
      clientSecret,
      ...addresses,
      requestsPerSecond,
      retries,
      retryDelayMs,
      timeoutMs,
    });
  }

  /** Signs in and asks the service whether it is up. Throws if either fails. */
  async checkConnection(): Promise<void> {
    await this.#connection.get('/services/heartbeat?data=NO_REFERENCE_DATA');
  }

  /** Every JPMaQS ticker, sorted. */
  async catalogue(): Promise<string[]> {
    const tickers = new Set<string>();
    for await (const { 'instrument-name': name } of this.#connection.instruments(
      '/group/instruments?group-id=JPMAQS',
    )) {
      if (typeof name !== 'string') throw badReply('lists an instrument without a name');
      tickers.add(name);
    }
    return [...tickers].sort();
  }

  /** For each expression its series, or why there is none. */
  async #fetchBatch(
    expressions: readonly string[],
    query: Record<string, string>,
    stop: AbortSignal,
  ): Promise<Map<string, Track | string>> {
    const search = new URLSearchParams([
      ...Object.entries(query),
      ...expressions.map((one): [string, string] => ['expressions', one]),
    ]);
    const found = new Map<string, Track | string>(expressions.map((one) => [one, 'The reply left it out.']));
    const builder = new TrackBuilder();
    for await (const { attributes } of this.#connection.instruments(
      `/expressions/time-series?${search.toString()}`,
      stop,
    )) {
      if (!Array.isArray(attributes) || !attributes.every(isPlainObject))
        throw badReply('has an instrument without attributes');
      for (const { expression, message, 'time-series': points } of attributes) {
        if (typeof expression !== 'string' || !found.has(expression)) continue;
        found.set(
          expression,
          typeof message === 'string' ? this.#connection.safe(message) : 'It has no value in these dates.',
        );
        addPoints(builder, expression, points ?? []);
      }
    }
    for (const track of builder.finish()) found.set(track.xcat, track);
    return found;
  }

  /** Fails as a whole if any request does. Tickers that the service lacks are listed in `missing`. */
  async download(request: JPMaQSRequest): Promise<JPMaQSResult> {
    const {
      cids = [],
      xcats = [],
      start = '2000-01-01',
      end,
      onProgress,
      signal,
    } = checkOptions('download', request, REQUEST_RULES);
    const tickers = [
      ...new Set([...(request.tickers ?? []), ...cids.flatMap((cid) => xcats.map((xcat) => `${cid}_${xcat}`))]),
    ];
    if (tickers.length === 0 || cids.length > 0 !== xcats.length > 0) {
      throw new TenorlineError('INVALID_OPTION', 'download: give "tickers", or both "cids" and "xcats".');
    }
    const metrics = [
      ...new Set<Metric>(request.metrics === 'all' ? ['value', ...EXTRAS] : (request.metrics ?? ['value'])),
    ];
    const [from, to] = spanOf({ start, end }).map((day) =>
      Number.isFinite(day) ? isoDate(day).replaceAll('-', '') : 'TODAY',
    );
    const waiting = tickers.flatMap((ticker) => metrics.map((metric) => expressionOf(ticker, metric)));
    const total = waiting.length;
    const found = new Map<string, Track | string>();

    const halt = new AbortController();
    const abort = (): void => halt.abort(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    const work = async (): Promise<void> => {
      while (waiting.length > 0 && !halt.signal.aborted) {
        const batch = await this.#fetchBatch(
          waiting.splice(0, this.#batchSize),
          { ...QUERY, 'start-date': from, 'end-date': to },
          halt.signal,
        );
        for (const [expression, outcome] of batch) found.set(expression, outcome);
        onProgress?.(found.size, total);
      }
    };
    const workers = Array.from({ length: REQUESTS_AT_ONCE }, () => work().catch((error: unknown) => halt.abort(error)));
    await Promise.race([Promise.all(workers), once(halt.signal, 'abort')]);
    signal?.removeEventListener('abort', abort);
    halt.signal.throwIfAborted();

    const missing: JPMaQSResult['missing'] = [];
    const tracks = tickers.map((ticker): Track => {
      const parts = new Map<Metric, Track>();
      for (const metric of metrics) {
        const outcome = found.get(expressionOf(ticker, metric))!;
        if (typeof outcome === 'string') missing.push({ ticker, metric, reason: outcome });
        else parts.set(metric, outcome);
      }
      const [cid, xcat] = splitTicker(ticker);
      const days = gridOf([...parts.values()]);
      const extras = EXTRAS.filter((name) => parts.has(name)).map(
        (name) => [name, onGrid(parts.get(name), days)] as const,
      );
      const values = onGrid(parts.get('value'), days);
      return {
        cid,
        xcat,
        days,
        values,
        extras: extras.length > 0 ? Object.fromEntries(extras) : undefined,
        hindsight: [],
      };
    });
    return { panel: panelOf(tracks), missing };
  }
}
