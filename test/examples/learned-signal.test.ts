import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { main } from '../../examples/learned-signal.js';

it('trades each learned forecast after it is made, and writes the report', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'learned-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { futures, optimizer, strategy, report } = await main(folder);
  expect(optimizer.getFailures()).toEqual([]);
  expect(strategy.warnings).toEqual([]);
  expect(optimizer.getLiveSignals().map(({ date }) => date)).toEqual(Array(6).fill('2019-12-31'));

  const traded = optimizer.getPredictions().filter(({ live }) => !live);
  expect(traded.length).toBeGreaterThan(6 * 80);
  const daysAfter = (date, days) => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
  const held = (cid, date) => {
    const units = strategy.ledger.positions(date);
    return Math.sign((units[futures[cid].name] ?? 0) - (units[futures[cid].opposite().name] ?? 0));
  };
  expect(traded.map(({ cid, date }) => held(cid, daysAfter(date, 10)))).toEqual(
    traded.map(({ value }) => Math.sign(value)),
  );
  expect(held('ES', traded[0].date)).toBe(0);

  expect(readdirSync(folder).sort()).toEqual(['coefficients.svg', 'models.svg', 'report.html']);
  expect(readFileSync(report, 'utf8')).toContain('LEARNED TREND');
}, 60_000);
