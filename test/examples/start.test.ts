import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { start } from '../../examples/start.js';
import { lacksShared, sharedPath } from '../support/shared.js';

const out = mkdtempSync(join(tmpdir(), 'tenorline-start-'));
afterAll(() => rmSync(out, { recursive: true, force: true }));

async function run(data, roots) {
  const lines = [];
  const { strategy, reconciled, report } = await start({ data, out }, (line) => lines.push(line));
  const page = readFileSync(report, 'utf8');
  const { cost, interest } = strategy.ledger.totals();
  expect(reconciled).toBe(true);
  expect(lines.join('\n')).toMatch(/Sharpe ratio[^]*arning[^]*The ledger reconciles/);
  expect(lines.at(-1)).toBe(`Report: ${join(out, 'report.html')}`);
  for (const root of roots) expect(page).toContain(`<td>${root}</td>`);
  expect(page).toContain('unexplained on any day is under 0.01 USD');
  expect(cost).toBeLessThan(0);
  expect(interest).not.toBeUndefined();
  return { printed: lines.join('\n'), page };
}

it('runs the trend portfolio on the demo market, and says that it is synthetic', async () => {
  const { printed, page } = await run(undefined, ['ES', 'FESX', 'TY', 'FGBL', 'CL', 'HO', 'NG', 'GC']);
  for (const text of [printed, page]) expect(text).toContain('Synthetic demo market');
});

it.skipIf(lacksShared())('runs it on real futures', async () => {
  const { printed, page } = await run(sharedPath('data', 'market'), ['ES', 'TY', 'CL', 'NG', 'HO']);
  for (const text of [printed, page]) expect(text).toContain('2007-01-03 to 2017-07-28');
  expect(printed).not.toContain('Synthetic');
});
