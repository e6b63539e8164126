import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { sweepTrend } from '../../examples/sweep.js';
import { scratchFolder, storedParams } from '../sweep/support.js';

it('sweeps the trend portfolio, keeps the results and draws them', async () => {
  const folder = scratchFolder();
  const result = await sweepTrend(folder, { where: ({ lookback, markets }) => lookback <= 120 && markets === 'ES,TY' });
  expect(result.ranked).toHaveLength(3);
  expect(result.luck.overfitting.splits).toBe(12_870);
  expect(String(result)).toMatch('Synthetic');
  expect(storedParams(join(folder, 'trend-sweep.jsonl'))).toHaveLength(3);
  expect(readFileSync(join(folder, 'trend-heatmap.svg'), 'utf8')).toMatch(`>${result.best.score.toFixed(2)}<`);
});

it('walks the lookback forward, trading only when the winner changes', async () => {
  vi.spyOn(console, 'log').mockImplementation(() => {});
  const { optimizer, walkForward } = await import('../../examples/walk-forward.js');
  const winners = optimizer.report().map(({ params }) => params.lookback);
  expect(winners).toHaveLength(7 * 4);
  const switches = winners.filter((lookback, i) => i > 0 && lookback !== winners[i - 1]).length;
  expect(switches).toBeGreaterThan(0);
  expect(walkForward.ledger.tradeCount).toBe(1 + 2 * switches);
  expect(walkForward.ledger.totals().cost).toBeLessThan(0);
});
