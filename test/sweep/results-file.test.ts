import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { init } from 'tenorline';
import { readSweep, sweep } from 'tenorline/sweep';
import { hashOfCode } from '../../src/sweep/identity.js';
import holder from './fixtures/holder.js';
import { randomMarket } from './fixtures/market.js';
import { exactly, fixture, jsonLines, scratchFolder, storedParams } from './support.js';

const market = randomMarket({ drifts: [0, 0, 0, 0], days: 50, rate: 0.02 });
const grid = { stock: [0, 1, 2, 3] };
const all = grid.stock.map((stock) => ({ stock }));
let results;
const run = (options = {}) => sweep({ strategy: holder, grid, options: { totalReturn: true }, results, ...options });

beforeEach(() => {
  init({ market });
  results = join(scratchFolder(), 'new folder', 'results.jsonl');
});

describe('resuming', () => {
  it('goes on from where a sweep was stopped', async () => {
    const stop = new AbortController();
    const progress = ({ done }) => done === 2 && stop.abort(new Error('enough'));
    await expect(run({ signal: stop.signal, progress })).rejects.toThrow('enough');
    expect(jsonLines(results)[0]).toMatchObject({ format: 'tenorline-sweep', version: 1 });
    expect((await readSweep(results)).variants).toHaveLength(2);
    const resumed = await run();
    expect(resumed.resumed).toBe(2);
    expect(storedParams(results)).toEqual(all);
    expect(exactly(resumed)).toEqual(exactly(await run({ results: undefined })));
    expect(exactly(await readSweep(results))).toEqual(exactly(resumed));
  });

  it('gives the same file again, wherever it was torn', async () => {
    await run();
    const whole = readFileSync(results);
    const ends = [...whole.keys()].filter((at) => whole[at] === 10);
    for (const length of [0, 1, 30, ...ends.flatMap((end) => [end - 50, end, end + 1])]) {
      writeFileSync(results, whole.subarray(0, length));
      await run();
      expect(readFileSync(results).equals(whole), `torn at ${length}`).toBe(true);
    }
  });

  it.each([
    [2, 'the dates', 0],
    [4, 'a variant', 3],
  ])('runs again what a changed byte in line %i, %s, has spoilt', async (number, _, kept) => {
    const first = await run();
    const lines = readFileSync(results, 'utf8').split('\n');
    writeFileSync(results, lines.with(number - 1, lines[number - 1].replace('AA', 'AB')).join('\n'));
    const second = await run();
    expect(second.resumed).toBe(kept);
    expect(second.warnings.join()).toMatch(`damaged lines, which are left out: ${number}.`);
    expect(exactly(second)).toEqual(exactly(first));
    expect(exactly(await readSweep(results))).toEqual(exactly(first));
  });

  it('takes a file that has been through a Windows editor', async () => {
    await run();
    writeFileSync(results, `\ufeff${readFileSync(results, 'utf8').replaceAll('\n', '\r\n')}\r\n`);
    expect(await run()).toMatchObject({ resumed: 4, warnings: [] });
  });

  it('keeps failures unless it is told to try them again', async () => {
    let broken = true;
    const strategy = ({ stock }) => holder({ stock: broken && stock === 2 ? 99 : stock });
    expect((await run({ strategy })).failed).toHaveLength(1);
    broken = false;
    expect((await run({ strategy })).failed).toHaveLength(1);
    expect(await run({ strategy, retryFailed: true })).toMatchObject({ failed: [], resumed: 3 });
    expect((await readSweep(results)).failed).toEqual([]);
  });

  it('runs only what a wider grid adds, and says when a narrower one hides tries', async () => {
    await run({ grid: { stock: [1, 2] } });
    expect((await run()).resumed).toBe(2);
    expect((await run({ grid: { stock: [3] } })).warnings.join()).toMatch(/holds 3 other variants/);
  });
});

describe('a file is left alone', () => {
  async function expectRefusal(options, message) {
    const before = readFileSync(results);
    await expect(run(options)).rejects.toThrow(message);
    expect(readFileSync(results).equals(before)).toBe(true);
  }

  it('if the code, the data, the options or the environment has changed', async () => {
    await run();
    await expectRefusal({ strategy: (options) => holder(options) }, /differs in its code, so/);
    await expectRefusal({ options: {} }, /differs in its fixed options, so/);
    init({ market }).setCosts('S0', { bps: 50 });
    await expectRefusal({}, /stock=0 now gives another result/);
    init({ market: randomMarket({ drifts: [0, 0, 0, 0], days: 50, rate: 0.03 }) });
    await expectRefusal({}, /differs in its market data, so/);
  });

  it.each([
    ['date,close\n', /is not the results file of a sweep/],
    ['notes with no line end', /is not the results file of a sweep/],
    ['{"format":"tenorline-sweep","version":2}\n', /format version 2.*Upgrade/],
    ['{"format":"tenorline-sweep","version":1}\n', /damaged first line/],
  ])('if it holds %j', async (text, message) => {
    writeFileSync((results = join(scratchFolder(), 'other')), text);
    await expectRefusal({}, message);
  });
});

it('reads a file of version 1', async () => {
  const result = await readSweep(fixture('version-1.jsonl'), { metric: 'finalValue' });
  // It bought 10 units at 100 with no costs, and the price went to 110.
  expect(result.best).toMatchObject({ params: { stock: 0 }, score: 1100 });
  expect([...result.best.history]).toEqual([
    ['2015-01-05', 1000],
    ['2015-01-06', 1000],
    ['2015-01-07', 1100],
  ]);
  expect(result.failed).toMatchObject([{ params: { stock: 1 }, error: { code: 'MISSING_DATA' } }]);
  await expect(readSweep(fixture('nothing.jsonl'))).rejects.toThrow(/Cannot read the results file/);
});

it('hashes code by the text of a file and its imports, wherever they lie and however their lines end', async () => {
  const hashOf = (helper) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'helper.ts'), helper);
    writeFileSync(join(folder, 'main.ts'), "import 'tenorline';\nexport { default } from './helper.js';\n");
    return hashOfCode(join(folder, 'main.ts'));
  };
  const hash = await hashOf('export default 1;\n');
  expect(await hashOf('export default 1;\r\n')).toBe(hash);
  expect(await hashOf('export default 2;\n')).not.toBe(hash);
});
