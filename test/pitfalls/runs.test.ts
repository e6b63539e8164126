import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { init } from 'tenorline';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { buyInEuros, contestedRun, EURO_MARKET } from './scenarios.js';

let folder;
let bundle;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'tenorline-'));
  const outfile = join(folder, 'scenarios.mjs');
  const entryPoints = [fileURLToPath(new URL('scenarios.ts', import.meta.url))];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', target: 'es2023' });
  bundle = JSON.stringify(pathToFileURL(outfile).href);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** The JSON of one of the scenarios, from a fresh process. */
function inProcess(scenario, { env = {}, prelude = '' } = {}) {
  const code = `${prelude}; console.log(JSON.stringify(await (await import(${bundle})).${scenario}()))`;
  const options = { env: { ...process.env, ...env }, encoding: 'utf8' };
  return execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', code], options).trim();
}

describe('R1: the same input gives the same output', () => {
  const here = () => JSON.stringify(contestedRun());

  it('fills the order that was placed first', () => {
    const outcome = ([{ orders }]) => orders.map(({ instrument, status }) => `${instrument} ${status}`);
    expect(outcome(contestedRun('b', 'Ä'))).toEqual(['b filled', 'Ä rejected']);
    expect(outcome(contestedRun('Ä', 'b'))).toEqual(['Ä filled', 'b rejected']);
  });

  it('twice in one process', () => expect(here()).toBe(here()));

  it('in a fresh process', () => expect(inProcess('contestedRun')).toBe(here()));

  it('in a worker thread', async () => {
    const send = `require('node:worker_threads').parentPort.postMessage(JSON.stringify(contestedRun()))`;
    const [answer] = await once(
      new Worker(`import(${bundle}).then(({ contestedRun }) => ${send})`, { eval: true }),
      'message',
    );
    expect(answer).toBe(here());
  });

  it.each([
    ['Pacific/Kiritimati', 'sv_SE.UTF-8', 'sv-SE'],
    ['America/Los_Angeles', 'ar_EG.UTF-8', 'ar-EG'],
  ])('in %s under %s', (TZ, LC_ALL, locale) => {
    const prelude = `const { locale, timeZone } = Intl.DateTimeFormat().resolvedOptions(); console.log(locale, timeZone)`;
    expect(inProcess('contestedRun', { env: { TZ, LC_ALL }, prelude })).toBe(`${locale} ${TZ}\n${here()}`);
  });
});

it.each([
  ['2025-01-15', 'America/New_York'],
  ['2025-07-15', 'Australia/Sydney'],
])('T2: local times that occur never or twice do not depend on a clock at %s in %s', (today, TZ) => {
  const prelude = `const now = Date.parse('${today}');
    globalThis.Date = class extends Date {
      constructor(...parts) { super(...(parts.length ? parts : [now])); }
      static now() { return now; }
    }`;
  const fired = JSON.parse(inProcess('oddLocalTimes', { env: { TZ }, prelude }));
  expect(fired).toEqual(['2024-03-10T07:30:00Z', '2024-11-03T05:30:00Z']);
});

it('R2: nothing survives a run', () => {
  const env = testEnvironment(EURO_MARKET);
  const hash = env.market.hash();
  expect(buyInEuros()).toBeWorth(1320);
  expect(buyInEuros({ direction: 'short', currency: 'EUR' }).build().built).toBe(true);
  expect(buyInEuros()).toBeWorth(1320);
  contestedRun();
  init({ market: env.market, ignoreTradingCosts: true });
  expect(buyInEuros()).toBeWorth(1320);
  expect(env.market.hash()).toBe(hash);
});

it('R3: memory is given back', () => {
  const [early, late] = JSON.parse(inProcess('memoryUse'));
  expect(late.value).toBe(early.value);
  expect(late.listeners).toBe(early.listeners);
  expect(late.bytes / early.bytes).toBeLessThan(1.1);
});
