import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadMarket } from 'tenorline/io';
import { readSweep, startWorker, sweep } from 'tenorline/sweep';
import { hashOfCode, identityOf } from '../../src/sweep/identity.js';
import { queueName } from '../../src/sweep/queue/redis.js';
import { lacks, projectRoot } from '../support/shared.js';
import { randomMarket, START } from './fixtures/market.js';
import { exactly, fixture, jsonLines, scratchFolder, storedParams } from './support.js';

const file = fixture('momentum.ts');
const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 20 });
const linesIn = (path) => (existsSync(path) ? jsonLines(path) : []);
const keys = (variants) => variants.map(({ lookback, size }) => `${lookback} ${size}`).sort();

async function listen() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: server.address().port };
}

async function freePort() {
  const { server, port } = await listen();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function kill(child, signal = 'SIGKILL') {
  if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, 'exit');
}

async function startRedis(port, folder) {
  const args = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', folder];
  const server = spawn('redis-server', args.map(String));
  let log = '';
  server.stdout.on('data', (text) => (log += text));
  await until(() => log.includes('Ready to accept') || server.exitCode !== null);
  if (server.exitCode !== null) throw new Error(`Redis did not start: ${log}`);
  return server;
}

/** A process of the `tenorline` command, which ends with the test. */
function command(args, env = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/cli/bin.ts', ...args], {
    cwd: projectRoot,
    env: { ...process.env, ...env },
  });
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  onTestFinished(() => kill(child));
  const waitFor = (condition) =>
    until(() => {
      if (child.exitCode !== null) throw new Error(`It ended early: ${said}`);
      return condition(said);
    });
  return { child, waitFor };
}

describe('a Redis that cannot be reached', () => {
  const options = { file, market: randomMarket(), options: { startDate: START } };

  it('is an error that names the address and not the password', async () => {
    const port = await freePort();
    const queue = `redis://:sesame@127.0.0.1:${port}`;
    for (const start of [
      () => sweep({ ...options, queue }),
      () => startWorker({ file, market: options.market, queue }),
    ]) {
      const error = await start().catch((error) => error);
      expect(error.code).toBe('QUEUE_UNREACHABLE');
      expect(error.message).toMatch(`Cannot use Redis at 127.0.0.1:${port}: connect ECONNREFUSED`);
      expect(error.message).not.toMatch('sesame');
    }
  });

  it('is an error when something listens and never answers', async () => {
    const { server, port } = await listen();
    server.on('connection', (socket) => socket.resume());
    onTestFinished(() => void server.close());
    await expect(sweep({ ...options, queue: `redis://127.0.0.1:${port}` })).rejects.toThrow('no answer in 5 s');
  });
});

describe.skipIf(lacks(!spawnSync('redis-server', ['--version']).error, 'redis-server'))('a sweep on a queue', () => {
  let folder, data, market, port, queue, redis, worker;
  const workerSaid = [];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenorline-queue-'));
    const rows = [...randomMarket().bars('S0').column('close')].map((row) => row.join());
    writeFileSync((data = join(folder, 'S0.csv')), ['date,close', ...rows, ''].join('\n'));
    market = loadMarket(data);
    redis = await startRedis((port = await freePort()), folder);
    queue = `redis://127.0.0.1:${port}`;
    worker = await startWorker({ file, market, queue, threads: 1, lease: 3, onWarning: (w) => workerSaid.push(w) });
  });

  afterAll(async () => {
    await worker?.close();
    if (redis) await kill(redis);
    rmSync(folder, { recursive: true, force: true });
  });

  /** A sweep of sixteen variants that log their runs, and its result in this process. */
  async function logged() {
    const [log, results] = ['runs.jsonl', 'results.jsonl'].map((name) => join(scratchFolder(), name));
    const options = { startDate: START, endDate: market.lastDate, log, pause: 100 };
    const expected = await sweep({ file, market, options, runner: 'process' });
    return { log, results, options, expected, all: keys(expected.variants.map(({ params }) => params)) };
  }

  it('gets each result once, bit for bit, when one of two workers is killed', async () => {
    const { log, results, options, expected, all } = await logged();
    const doomed = command(['worker', file, '--data', data, '--queue', queue, '--threads', '1', '--lease', '3'], {
      STICK_AT: '2',
    });
    await doomed.waitFor((said) => said.includes('Waiting for sweeps'));
    const running = sweep({ file, market, options, queue, results });
    const stuck = await doomed.waitFor(() => linesIn(log).find((run) => run.stuck));
    await kill(doomed.child);

    expect(exactly(await running)).toEqual(exactly(expected));
    expect(keys(storedParams(results))).toEqual(all);
    expect(keys(linesIn(log))).toEqual([...all, ...keys([stuck])].sort());
  });

  it('gets each result once, running nothing twice, when the coordinator is killed and started again', async () => {
    const { log, results, options, expected, all } = await logged();
    const flags = ['--data', data, '--queue', queue, '--results', results, '--no-heatmap'];
    const first = command(['sweep', file, ...flags, '--set', `log=${log}`, '--set', 'pause=100']);
    await first.waitFor(() => linesIn(results).length >= 4);
    await kill(first.child);
    const kept = storedParams(results).length;
    expect(kept).toBeLessThan(16);
    // Some results now wait in Redis, with nobody to collect them.
    await until(() => linesIn(log).length >= Math.min(16, kept + 3));

    const result = await sweep({ file, market, options, queue, results });
    expect(result.resumed).toBe(kept);
    expect(exactly(result)).toEqual(exactly(expected));
    expect(exactly(await readSweep(results))).toEqual(exactly(expected));
    expect(keys(storedParams(results))).toEqual(all);
    expect(keys(linesIn(log))).toEqual(all);
  });

  it('records failures and time limits as the other runners do', async () => {
    const grid = { fault: ['throw', 'hang', 'none'] };
    const result = await sweep({ file, market, options: { startDate: START }, grid, queue, timeLimit: 2 });
    expect(result.variants.map(({ error }) => error?.code)).toEqual(['ERROR', 'TIME_LIMIT', undefined]);
  });

  it('is refused by a worker with other data, and both sides say why', async () => {
    const [before, heard] = [worker.completed, []];
    const other = sweep({
      file,
      market: randomMarket({ seed: 2 }),
      options: { startDate: START },
      queue,
      workerWait: 1.5,
      onWarning: (text) => heard.push(text),
    });
    await expect(other).rejects.toThrow(/No worker .* refuses this sweep: it differs in its market data\./);
    await until(() => workerSaid.some((text) => /Refusing the sweep .* differs in its market data/.test(text)));
    expect(heard.join()).toMatch(/refuses this sweep.*Waiting for one/);
    expect(worker.completed).toBe(before);
  });

  it('sends parameters and a hash, and a worker refuses a job with another hash', async () => {
    const connection = new Redis(queue, { maxRetriesPerRequest: null });
    const jobs = new Queue(queueName(identityOf(await hashOfCode(file), market)), { connection });
    onTestFinished(() => jobs.close().then(() => connection.disconnect()));
    await jobs.pause();
    const options = { startDate: START };
    const running = sweep({ file, market, options, grid: { lookback: [7] }, queue });
    const { data: sent } = await until(async () => (await jobs.getWaiting())[0]);
    expect(sent).toEqual({ params: { lookback: 7 }, options, hash: expect.stringMatching(/^[\da-f]{32}$/) });

    const { id } = await jobs.add('variant', { ...sent, hash: 'another' });
    await jobs.resume();
    expect((await running).ranked).toHaveLength(1);
    expect(await until(async () => (await jobs.getJob(id)).failedReason)).toMatch(/refuses it/);
  });

  it('goes on when Redis restarts and loses its jobs', async () => {
    const { results, options, expected, all } = await logged();
    const running = sweep({ file, market, options, queue, results });
    await until(() => linesIn(results).length >= 4);
    await kill(redis);
    redis = await startRedis(port, folder);
    expect(exactly(await running)).toEqual(exactly(expected));
    expect(keys(storedParams(results))).toEqual(all);
  });
});
