// Every client here is given the addresses of a mock on loopback.
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { JPMaQSDownload } from 'tenorline/io';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';

const [ID, SECRET] = ['client-4711', 's3cret/+ value'];
const POINTS = { value: [1.5, null, 2.5], grading: [1, null, 2.1], eop_lag: [3, null, 5], mop_lag: [18, null, 20] };

beforeEach(() => {
  const real = fetch;
  vi.stubGlobal('fetch', (url, init) =>
    new URL(url).hostname === '127.0.0.1' ? real(url, init) : expect.unreachable(url),
  );
});
afterEach(() => vi.unstubAllGlobals());

function instrumentFor(expression) {
  const [, ticker, metric] = expression.slice(0, -1).split(',');
  const series = ticker.endsWith('NONE') ? null : POINTS[metric].map((value, n) => [`2024010${n + 2}`, value]);
  return { attributes: [{ expression, 'time-series': series, ...(!series && { message: 'FAILED - unknown' }) }] };
}

/** Pages hold three instruments. `interfere` may answer a request itself, by returning true. */
async function mock({ interfere = () => false, expiresIn = 3600, ...options } = {}) {
  const log = { tokens: 0, requests: [] };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://127.0.0.1');
    const send = (status, body, headers) =>
      !!response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
    const form = new URLSearchParams(Buffer.concat(await request.toArray()).toString());
    if (pathname !== '/token') log.requests.push({ query, time: performance.now() });
    if (interfere({ pathname, send, request, count: log.requests.length })) return;
    if (pathname === '/token') {
      const known =
        form.get('grant_type') === 'client_credentials' &&
        form.get('client_id') === ID &&
        form.get('client_secret') === SECRET;
      return known
        ? send(200, { access_token: `token-${++log.tokens}`, expires_in: expiresIn })
        : send(401, { error: form.toString() });
    }
    if (!/^Bearer token-\d+$/.test(request.headers.authorization)) return send(401, {});
    const all = pathname.endsWith('/instruments')
      ? [...'DCBA'].map((cid) => ({ 'instrument-name': `${cid}_X` }))
      : query.getAll('expressions').map(instrumentFor);
    const from = Number(query.get('page'));
    const next = new URLSearchParams(query);
    next.set('page', from + 3);
    const links = [
      { self: request.url },
      { next: from + 3 < all.length ? `${pathname.replace('/api', '')}?${next}` : null },
    ];
    send(200, { links, instruments: all.slice(from, from + 3) });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const settings = {
    clientId: ID,
    clientSecret: SECRET,
    requestsPerSecond: 1000,
    retryDelayMs: 1,
    retries: 2,
    ...options,
  };
  return { log, client: new JPMaQSDownload({ ...settings, baseUrl: `${origin}/api`, tokenUrl: `${origin}/token` }) };
}

const ONE = { tickers: ['AUD_X'] };

it('downloads in batches and pages under one token, and reports what is missing', async () => {
  const { client, log } = await mock({ batchSize: 5 });
  const progress = [];
  const request = {
    cids: ['AUD', 'CAD'],
    xcats: ['FX_XR'],
    tickers: ['USD_NONE', 'AUD_FX_XR'],
    metrics: 'all',
    start: '2024-01-02',
  };
  const { panel, missing } = await client.download({ ...request, onProgress: (...counts) => progress.push(counts) });
  expect(panel.tickers).toEqual(['AUD_FX_XR', 'CAD_FX_XR']);
  expect([...panel.rows()].slice(2)).toEqual([
    { real_date: '2024-01-02', cid: 'CAD', xcat: 'FX_XR', value: 1.5, grading: 1, eop_lag: 3, mop_lag: 18 },
    { real_date: '2024-01-04', cid: 'CAD', xcat: 'FX_XR', value: 2.5, grading: 2.1, eop_lag: 5, mop_lag: 20 },
  ]);
  expect(missing).toEqual(
    Object.keys(POINTS).map((metric) => ({ ticker: 'USD_NONE', metric, reason: 'FAILED - unknown' })),
  );
  expect(log.requests.map(({ query }) => query.getAll('expressions').length).sort()).toEqual([2, 5, 5, 5, 5]);
  expect(log.requests[0].query.get('start-date')).toBe('20240102');
  expect([log.tokens, progress.length, progress.at(-1)]).toEqual([1, 3, [12, 12]]);
});

it('lists the catalogue over all its pages', async () => {
  const { client } = await mock();
  await client.checkConnection();
  expect(await client.catalogue()).toEqual(['A_X', 'B_X', 'C_X', 'D_X']);
});

it('sends no more requests a second than it may', async () => {
  const { client, log } = await mock({ batchSize: 1, requestsPerSecond: 25 });
  const start = performance.now();
  await client.download({ ...ONE, metrics: 'all' });
  // Signing in and three requests go before the fourth, each with a turn of 40 ms.
  expect(log.requests[3].time - start).toBeGreaterThan(150);
});

it.each([
  ['a server error', ({ send }) => send(503, 'busy')],
  ['a reply that is cut short', ({ send }) => send(200, '{"instr')],
  ['a lost connection', ({ request }) => !!request.socket.destroy()],
  ['a token that was withdrawn', ({ send }) => send(401, {})],
])('recovers from %s', async (_, fail) => {
  const { client, log } = await mock({
    interfere: (call) => call.pathname !== '/token' && call.count === 1 && fail(call),
  });
  expect((await client.download(ONE)).panel.length).toBe(2);
  expect(log.requests).toHaveLength(2);
});

it('waits as long as the service asks', async () => {
  const { client, log } = await mock({
    interfere: ({ count, send }) => count === 1 && send(429, {}, { 'Retry-After': '0.15' }),
  });
  await client.download(ONE);
  expect(log.requests[1].time - log.requests[0].time).toBeGreaterThan(140);
});

it('renews a token that has run out', async () => {
  const { client, log } = await mock({ expiresIn: 1e-6 });
  await client.download(ONE);
  await client.download(ONE);
  expect(log.tokens).toBe(2);
});

const onData = (answer) => ({ interfere: (call) => call.pathname !== '/token' && answer(call) });
const echo = ({ headers }) => `${headers.authorization} ${ID} ${SECRET} ${encodeURIComponent(SECRET)}`;

it.each([
  ['refused to sign in (HTTP 401)', { clientSecret: `wrong ${SECRET}` }],
  ['after 3 tries (HTTP 500)', onData(({ send, request }) => send(500, echo(request)))],
  [
    'HTTP 400: Bearer [hidden] [hidden] [hidden] [hidden]',
    onData(({ send, request }) => send(400, { errors: [{ description: echo(request) }] })),
  ],
  ['entitled to JPMaQS', onData(({ send }) => send(401, {}))],
  ['no reply in 30 ms', { timeoutMs: 30, retries: 0, interfere: () => true }],
  ['HTTP 307', onData(({ send }) => send(307, '', { Location: '/elsewhere' }))],
  ['outside the service', onData(({ send }) => send(200, { instruments: [], links: [{ next: 'elsewhere' }] }))],
  ['read already', onData(({ send }) => send(200, { instruments: [], links: [{ next: '/again' }] }))],
  ['no list of instruments', onData(({ send }) => send(200, {}))],
  [
    'not a date and a number',
    onData(({ send }) =>
      send(200, {
        instruments: [{ attributes: [{ expression: 'DB(JPMAQS,AUD_X,value)', 'time-series': [['20240102', 'x']] }] }],
      }),
    ),
  ],
])('fails with "%s", and shows no secret', async (message, options) => {
  const { client } = await mock(options);
  const error = await client.download(ONE).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(inspect([error, client], { depth: 9, showHidden: true }) + JSON.stringify(client)).not.toMatch(
    /s3cret|4711|token-\d/,
  );
});

it('stops when it is told to', async () => {
  const stop = new AbortController();
  const { client, log } = await mock(onData(() => !stop.abort(new Error('enough'))));
  await expect(client.download({ ...ONE, signal: stop.signal })).rejects.toThrow('enough');
  expect(log.requests).toHaveLength(1);
});

it('refuses bad settings before any request, without quoting them', async () => {
  const local = { clientId: ID, clientSecret: SECRET, baseUrl: 'http://127.0.0.1', tokenUrl: 'http://127.0.0.1' };
  expect(() => new JPMaQSDownload({ ...local, clientSecret: 12345 })).toThrow(
    /"clientSecret": it must be a non-empty string\.$/,
  );
  expect(() => new JPMaQSDownload({ ...local, tokenUrl: 'http://me:s3cret@127.0.0.1' })).toThrow(
    /without a password\.$/,
  );
  expect(() => new JPMaQSDownload({ ...local, tokenUrl: undefined })).toThrow('or neither');
  const { client, log } = await mock();
  await expect(client.download({ cids: ['AUD'] })).rejects.toThrow('both "cids" and "xcats"');
  await expect(client.download({ tickers: ['AUD_X,value)'] })).rejects.toThrow('must be a ticker');
  expect(log).toEqual({ tokens: 0, requests: [] });
});
