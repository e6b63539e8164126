import { describe, expect, it } from 'vitest';
import { Frame, init, TimeIndex } from 'tenorline';
import { deflatedSharpe, sharpeRatio } from 'tenorline/analytics';
import { mean, Random, standardDeviation } from 'tenorline/math';
import { backtestOverfitting, sweep } from 'tenorline/sweep';
import holder from './fixtures/holder.js';
import { randomMarket } from './fixtures/market.js';

const frameOf = (columns) =>
  new Frame({ index: TimeIndex.ofDays(columns[0].map((_, day) => day)), columns: { ...columns } });

function noise(seed, trials, rows) {
  const random = new Random(seed);
  return Array.from({ length: trials }, () => Array.from({ length: rows }, () => 0.01 * random.normal()));
}

/** The procedure as the paper states it, one split at a time. */
function byDefinition(columns, blocks) {
  const size = columns[0].length / blocks;
  const logits = [];
  for (let mask = 0; mask < 2 ** blocks; mask++) {
    if (mask.toString(2).replaceAll('0', '').length !== blocks / 2) continue;
    const [inside, outside] = [1, 0].map((side) =>
      columns
        .map((column) => column.filter((_, row) => ((mask >> Math.floor(row / size)) & 1) === side))
        .map((returns) => mean(returns) / standardDeviation(returns)),
    );
    const chosen = outside[inside.indexOf(Math.max(...inside))];
    const rank = outside.filter((sharpe) => sharpe <= chosen).length / (columns.length + 1);
    logits.push({ logit: Math.log(rank / (1 - rank)), chosen });
  }
  return {
    probability: mean(logits.map(({ logit }) => Number(logit < 0))),
    probabilityOfLoss: mean(logits.map(({ chosen }) => Number(chosen < 0))),
    splits: logits.length,
  };
}

describe('backtestOverfitting', () => {
  it.each([2, 6, 10])('agrees with the definition on %i blocks', (blocks) => {
    const columns = noise(blocks, 8, 60);
    expect(backtestOverfitting(frameOf(columns), { blocks })).toEqual(byDefinition(columns, blocks));
  });

  it('is 1 when the halves swap winners, 0 when one always wins, and a half when all are alike', () => {
    const of = (...columns) => backtestOverfitting(frameOf(columns), { blocks: 2 }).probability;
    expect(of([1, 2, -1, -2], [-1, -2, 1, 2])).toBe(1);
    expect(of([1, 2, 1, 2], [-1, 2, -1, 2])).toBe(0);
    expect(of([0, 0, 0, 0], [0, 0, 0, 0])).toBe(0.5);
  });

  it('averages a half on noise', () => {
    const runs = Array.from({ length: 200 }, (_, seed) =>
      backtestOverfitting(frameOf(noise(seed, 9, 64)), { blocks: 8 }),
    );
    const shares = runs.map(({ probability }) => probability);
    expect(Math.abs(mean(shares) - 0.5)).toBeLessThan((3 * standardDeviation(shares)) / Math.sqrt(200));
  });

  it('refuses gaps, too little data and an odd number of blocks', () => {
    const gappy = frameOf([
      [1, 2, 3, 4],
      [1, NaN, 3, 4],
    ]);
    expect(() => backtestOverfitting(gappy, { blocks: 2 })).toThrow(/"1" has no return on 1970-01-02/);
    expect(() => backtestOverfitting(gappy)).toThrow(/32 rows/);
    expect(() => backtestOverfitting(gappy, { blocks: 3 })).toThrow(/"blocks" must be one of/);
  });
});

describe('the verdict of a sweep', () => {
  function sweepStocks(seed, drifts, { rate = undefined, ...options } = {}) {
    init({ market: randomMarket({ seed, drifts, days: 1000, rate }) });
    return sweep({ strategy: holder, grid: { stock: drifts.map((_, i) => i) }, options, blocks: 10 });
  }
  const flat = (count) => new Array(count).fill(0);

  it('is luck on pure noise, however good the winner looks', async () => {
    const overfitting = [];
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const { luck, best } = await sweepStocks(seed, flat(25));
      expect(best.score).toBeGreaterThan(0.5);
      expect(luck).toMatchObject({ verdict: 'luck', trials: 25, observations: 999 });
      overfitting.push(luck.overfitting.probability);
    }
    expect(mean(overfitting)).toBeGreaterThan(0.3);
  });

  it.each([1, 2, 3])('is an edge where one is planted (seed %i)', async (seed) => {
    // A yearly Sharpe ratio of 0.0025 / 0.01 × √252 = 4.
    const result = await sweepStocks(seed, flat(25).with(11, 0.0025));
    expect(result.best.params).toEqual({ stock: 11 });
    expect(result.luck.verdict).toBe('edge');
    expect(result.luck.deflatedSharpe).toBeGreaterThan(0.95);
    expect(result.luck.overfitting.probability).toBeLessThan(0.05);
  });

  it('is mixed when every variant has the same edge and the winner does not last', async () => {
    const results = [];
    for (const seed of [1, 2, 3, 4]) results.push((await sweepStocks(seed, flat(8).fill(0.002))).luck);
    for (const { verdict, overfitting } of results)
      expect(verdict).toBe(overfitting.probability < 0.5 ? 'edge' : 'mixed');
    expect(results.map(({ verdict }) => verdict)).toContain('mixed');
  });

  it('does not take interest on cash for an edge, and agrees with the measures of the strategy itself', async () => {
    const options = { totalReturn: true, weight: 0.01 };
    const { luck, best, variants } = await sweepStocks(1, flat(6), { rate: 0.05, ...options });
    expect(sharpeRatio(best.history)).toBeGreaterThan(10);
    expect(luck.verdict).toBe('luck');
    const winner = holder({ ...best.params, ...options });
    expect(best.score).toBe(sharpeRatio(winner));
    expect(luck.deflatedSharpe).toBeCloseTo(deflatedSharpe(winner, { trialSharpes: variants.map((v) => v.score) }), 9);
  });

  it('is unknown on too few dates', async () => {
    init({ market: randomMarket({ drifts: [0, 0], days: 20 }) });
    const { luck } = await sweep({ strategy: holder, grid: { stock: [0, 1] } });
    expect(luck).toMatchObject({ verdict: 'unknown', deflatedSharpe: NaN, overfitting: { probability: NaN } });
  });
});
