import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { demoMarket } from 'tenorline/demo';
import { loadMarket } from 'tenorline/io';
import { expect, it, onTestFinished, vi } from 'vitest';
import { momentum } from '../../examples/panel-momentum.js';
import { main } from '../../examples/panel-tour.js';
import { lacksShared, sharedPath } from '../support/shared.js';

it('tours a simulated panel, finds what was planted in it, and draws every chart', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tour-'));
  const quiet = ['log', 'table'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  onTestFinished(() => [rmSync(folder, { recursive: true }), ...quiet.map((spy) => spy.mockRestore())]);
  const { panel, hedges, relation, pnl } = await main(folder);
  expect(panel.hindsight).toEqual([]);
  // FX returns load 0.3 on a factor that is 0.9 of equity returns, whose own part is 0.5.
  expect(hedges.series('AUD_FXXR_HR').last()).toBeCloseTo((0.3 * 0.9) / (0.9 ** 2 + 0.5 ** 2), 1);
  expect(relation.mixedEffectsTest().pValue).toBeLessThan(0.001);
  const { Proportionate, 'Long only': long } = pnl.evaluatePnls();
  expect(Proportionate.stDevPct).toBeCloseTo(10, 9);
  expect(Proportionate.sharpe).toBeGreaterThan(long.sharpe + 1);
  const files = readdirSync(folder);
  expect(files).toHaveLength(14);
  for (const file of files) {
    const svg = readFileSync(join(folder, file), 'utf8');
    expect(svg, file).toMatch(/class="mark-(line|rect|symbol) role-mark[^>]*><path/);
    expect(svg, file).not.toMatch(/NaN|undefined/);
  }
}, 60_000);

function checkMomentum(market) {
  const { panel, strategy, statistics } = momentum(market);
  expect(panel.hindsight).toEqual([]);
  expect(strategy.warnings).toEqual([]);
  expect(statistics.NET.tradedMonths).toBe(100);
  expect(Math.abs(statistics.NET.stDevPct - 10)).toBeLessThan(2);
  expect(statistics.GROSS.returnPct).toBeGreaterThan(statistics.NET.returnPct + 0.01);
}

it('trades a momentum panel near its volatility target, and pays for it', () => checkMomentum(demoMarket()), 60_000);
it.skipIf(lacksShared())(
  'does the same on real futures',
  () => checkMomentum(loadMarket(sharedPath('data/market'))),
  60_000,
);
