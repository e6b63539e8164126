import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { blocksOf } from './pages.js';

const folder = mkdtempSync(join(tmpdir(), 'tenorline-docs-'));
afterAll(() => rmSync(folder, { recursive: true }));
for (const { file, text } of blocksOf('docs/tutorial.md', 'ts')) writeFileSync(join(folder, file), text);
writeFileSync(join(folder, 'DEMO.csv'), blocksOf('docs/tutorial.md', 'csv')[0].text);
writeFileSync(join(folder, 'readme.ts'), blocksOf('README.md', 'ts')[0].text);

async function runQuietly(file) {
  const before = process.cwd();
  for (const method of ['log', 'table']) vi.spyOn(console, method).mockImplementation(() => {});
  process.chdir(folder);
  try {
    return await import(/* @vite-ignore */ join(folder, file));
  } finally {
    process.chdir(before);
    vi.restoreAllMocks();
  }
}

describe("the tutorial's test", () => import(/* @vite-ignore */ join(folder, 'breakout.test.ts')));

it("runs the tutorial's backtest as its text says", async () => {
  const { strategy } = await runQuietly('backtest.ts');
  expect(strategy.ledger.trades()).toMatchObject([
    { date: '2024-03-08', units: 100, price: 106 },
    { date: '2024-03-11', units: -100, price: 102.6 },
  ]);
  expect(strategy.warnings).toEqual([expect.stringContaining('no USD rate')]);
  expect(existsSync(join(folder, 'report.html'))).toBe(true);
});

it("runs the README's strategy", async () => {
  const { trend } = await runQuietly('readme.ts');
  // The first month end with more than a year of history before it.
  expect(trend.ledger.trades()[0].date).toBe('2006-01-31');
  expect([trend.warnings, trend.ledger.reconcile().ok]).toEqual([[], true]);
});
