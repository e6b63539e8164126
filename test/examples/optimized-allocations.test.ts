import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { main } from '../../examples/optimized-allocations.js';

it('holds a capped minimum-variance portfolio that is calmer than equal weights, and draws the frontier', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'frontier-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { strategy, optimizer, returns, volatility, chart } = await main(folder, () => {});
  const weights = optimizer.solvedWeights();
  expect(weights.length).toBeGreaterThanOrEqual(59);
  for (let row = 0; row < weights.length; row++) {
    expect(weights.row(row).reduce((a, b) => a + b)).toBeCloseTo(1, 7);
    expect(weights.row(row).every((weight) => weight >= 0 && weight < 0.5 + 1e-8)).toBe(true);
  }
  const equal = returns
    .slice(strategy.startDate)
    .fill(0)
    .reduceRows((row) => row.reduce((a, b) => a + b) / row.length);
  expect(volatility).toBeLessThan(0.7 * equal.std() * Math.sqrt(252));
  expect(readFileSync(chart, 'utf8')).toContain('Best Sharpe ratio');
});
