import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { currentEnvironment, init, MarketData, Strategy } from 'tenorline';
import { parameterHeatmap } from 'tenorline/report';
import { sweep, sweepRunner } from 'tenorline/sweep';
import holder from './fixtures/holder.js';
import { randomMarket, START } from './fixtures/market.js';
import { exactly, fixture, scratchFolder, storedParams } from './support.js';

const file = fixture('momentum.ts');
const market = randomMarket({ drifts: [0, 0.002, -0.002], rate: 0.03 });
const options = { startDate: START };
const stocks = { stock: [0, 1, 2] };
const order = (result) => result.ranked.map(({ params }) => params.stock);

beforeEach(() => void init({ market }));

describe('ranking', () => {
  it('is by any figure or function, from either end, and leaves nothing registered', async () => {
    const result = await sweep({ strategy: holder, grid: stocks, metric: 'finalValue' });
    expect(currentEnvironment().names()).toEqual([]);
    expect(order(result)).toEqual([1, 0, 2]);
    expect(result.best.history.values).toEqual(holder({ stock: 1 }).history().values);
    expect(order(result.rank({ metric: 'finalValue', prefer: 'lowest' }))).toEqual([2, 0, 1]);
    expect(order(result.rank({ metric: (history) => -history.last() }))).toEqual([2, 0, 1]);
    expect(order(result.rank({ metric: () => Infinity }))).toEqual([0, 1, 2]);
  });

  it('leaves a variant with no score unranked, and says so', async () => {
    const result = await sweep({ strategy: holder, grid: { stock: [2], weight: [0, 1] } });
    expect(result.ranked.map(({ params }) => params.weight)).toEqual([1]);
    expect(result.warnings).toEqual(['1 of the variants have no sharpeRatio, and are not ranked.']);
    const broken = result.rank({ metric: (history) => history.nothing.there });
    expect(() => broken.best).toThrow(/no winner.*The metric threw for stock=2, weight=0: TypeError/);
  });

  it("covers a class's declared ranges, ranks by its own measure, and gives the default environment back", async () => {
    const env = currentEnvironment();
    const result = await sweep({ file, market, options, metric: 'costs', prefer: 'lowest', runner: 'process' });
    expect(currentEnvironment()).toBe(env);
    expect(env.names()).toEqual([]);
    expect(result.variants).toHaveLength(8 * 2);
    expect(result.best.params.size).toBe(0.5);
    expect(result.best.score).toBe(Math.min(...result.variants.map(({ figures }) => figures.costs)));
  });

  it('loads a file afresh for each market, even for two sweeps at once', async () => {
    const on = async (data) => (await sweep({ file, market: data, options, grid: { lookback: [5] } })).best.score;
    const markets = [market, randomMarket({ seed: 2 })];
    const inTurn = [await on(markets[0]), await on(markets[1])];
    expect(inTurn[0]).not.toBe(inTurn[1]);
    expect(await Promise.all(markets.map(on))).toEqual(inTurn);
  });
});

describe('warnings', () => {
  it('name a parameter that nothing reads, periods that differ and a search that ran out', async () => {
    const grid = { stock: [0], wieght: [1, 2], startDate: [START, '2015-06-01'] };
    const { warnings, luck } = await sweep({ strategy: holder, grid, samples: 9 });
    expect(warnings).toEqual([
      'The search found only 4 distinct variants.',
      '"wieght" made no difference to any variant. Check that the strategy reads it.',
      'The variants start on dates from 2015-01-05 to 2015-06-01, so their scores cover different periods.',
    ]);
    expect(luck.observations).toBe(299 - 21 * 5);
  });

  it('say when the winner does not repeat itself', async () => {
    let calls = 0;
    const result = await sweep({ strategy: ({ stock }) => holder({ stock, weight: 1 / ++calls }), grid: stocks });
    expect(result.warnings.join()).toMatch(/another result when it was run again/);
  });
});

describe('failures', () => {
  it('are recorded while the rest go on, the same in process and on threads', async () => {
    const grid = { fault: ['throw', 'hang', 'none'], lookback: { min: 5, max: 14, step: 1 } };
    const where = ({ fault, lookback }) => fault === 'none' || lookback === 5;
    const common = { file, market, options, timeLimit: 2, where };
    const seen = [];
    const here = await sweep({ ...common, grid, progress: (progress) => seen.push(progress) });
    expect(here.failed.map(({ error }) => error)).toEqual([
      { code: 'ERROR', message: 'RangeError: out of luck' },
      { code: 'TIME_LIMIT', message: 'It ran past its time limit of 2 s.' },
    ]);
    expect(here.ranked).toHaveLength(10);
    expect(seen.map(({ done }) => done)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    expect(seen.at(-1)).toEqual({ done: 12, failed: 2, total: 12 });

    // The one that ends its thread is sent along with another, which must not take the blame.
    const threads = await sweep({ ...common, grid: { ...grid, fault: ['exit', ...grid.fault] }, threads: 2 });
    const [crashed, ...variants] = threads.variants;
    expect(crashed.error).toEqual({ code: 'CRASHED', message: expect.stringMatching(/code: 3/) });
    // The figure `onOwnMemory` would differ if a thread had a copy of the market.
    expect(exactly({ luck: threads.luck, variants })).toEqual(exactly(here));
  });

  it('do not include the variants in hand when a sweep on threads is stopped', async () => {
    const results = join(scratchFolder(), 'results.jsonl');
    const stop = new AbortController();
    const stopping = { results, threads: 1, signal: stop.signal, progress: () => stop.abort(new Error('enough')) };
    await expect(sweep({ file, market, options, grid: { fault: ['none', 'hang'] }, ...stopping })).rejects.toThrow(
      'enough',
    );
    expect(storedParams(results)).toEqual([{ fault: 'none' }]);
  });

  it('leave no half-run strategy behind when the time limit cuts in', async () => {
    let endless = true;
    class Stuck extends Strategy {
      initialize(timeline) {
        timeline.at('2015-06-01', () => {
          while (endless);
        });
      }
    }
    const env = currentEnvironment();
    const shared = new Stuck({ currency: 'USD', startDate: START });
    const result = await sweep({ strategy: () => shared, grid: { x: [1] }, timeLimit: 0.2 });
    expect(() => result.best).toThrow('1 failed, first x=1: It ran past its time limit of 0.2 s.');
    endless = false;
    expect(currentEnvironment()).toBe(env);
    expect(shared.history().length).toBe(300);
  });

  it.each([
    [{}, /either "strategy" or "file"/],
    [{ strategy: holder, grid: stocks, metric: 'sharpRatio' }, /Did you mean "sharpeRatio"/],
    [{ strategy: holder, grid: stocks, threads: 2 }, /give its "file"/],
    [{ strategy: holder, grid: stocks, market }, /"market" goes with "file"/],
    [{ strategy: holder, grid: stocks, options: { stock: 1 } }, /both in the grid and among the fixed/],
    [{ strategy: holder, grid: stocks, seed: 1 }, /give "samples" too/],
    [{ strategy: holder, grid: stocks, timelimit: 1 }, /Did you mean "timeLimit"/],
    [{ strategy: holder, grid: stocks, retryFailed: true }, /needs a "results" file/],
    [{ file }, /give a "market"/],
    [{ file, market, env: init({ market: new MarketData() }) }, /cannot be sent to a worker/],
    [{ file, market, options: { startDate: new Date(0) } }, /"startDate" is not plain JSON/],
    [{ file, market, grid: { lookback: [5, 50] } }, /"lookback" must be a whole number, at least 5 and at most 40/],
    [{ file, market, grid: { lookbak: {} } }, /Did you mean "lookback"/],
    [{ file, market, runner: 'queue' }, /a "queue" URL/],
    [{ file, market, queue: 'redis://' }, /redis:\/\/HOST:PORT/],
    [{ file: fixture('self-sweeping.ts'), market }, /starts a sweep of itself/],
    [{ file: fixture('nothing.ts'), market }, /no such file/],
  ])('of the options stop the sweep before it starts (%#)', (given, message) =>
    expect(sweep(given)).rejects.toThrow(message),
  );

  it("stop walk-forward's runner, which may not drop a variant", async () => {
    const run = sweepRunner({ file, market });
    await expect(run([{ fault: 'none' }, { fault: 'throw' }], options)).rejects.toThrow('fault=throw: RangeError');
  });
});

describe('the heatmap', () => {
  const scored = (variants, prefer = 'highest') => ({ metric: 'score', prefer, variants });
  const cube = [10, 2].flatMap((a) =>
    [1, 2, 3].flatMap((b) => [0, 1].map((c) => ({ params: { a, b, c }, score: a * b + c }))),
  );
  const cell = (chart, row, column) => chart.spec.data.values.find((one) => one.row === row && one.column === column);

  it('pools the parameters that it does not show', () => {
    expect(parameterHeatmap(scored(cube)).title).toBe('mean score by b and a');
    expect(cell(parameterHeatmap(scored(cube)), '10', '3').value).toBe(30.5);
    expect(cell(parameterHeatmap(scored(cube), { x: 'c', y: 'b', aggregate: 'best' }), '3', '1').value).toBe(31);
    expect(cell(parameterHeatmap(scored(cube, 'lowest'), { aggregate: 'best' }), '10', '3').value).toBe(30);
    expect(parameterHeatmap(scored(cube)).spec.encoding.y.scale.domain).toEqual(['2', '10']);
    expect(() => parameterHeatmap(scored(cube), { x: 'd' })).toThrow(/one of "b", "a", "c"/);
  });

  it('puts the many values of a random search into bands', () => {
    const chart = parameterHeatmap(scored(Array.from({ length: 32 }, (_, x) => ({ params: { x }, score: x }))));
    expect(chart.spec.data.values).toHaveLength(8);
    expect(cell(chart, 'all', '4 to 7').value).toBe(5.5);
  });
});
