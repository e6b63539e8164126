import { expect, it } from 'vitest';
import * as basket from './workloads/basket.js';
import * as daily from './workloads/daily.js';
import * as sma from './workloads/sma.js';
import * as sweep from './workloads/sweep.js';

// Final values that other backtesters reach on the same rules.
it.each([
  ['sma', sma, 100_000, 980124.170508],
  ['basket', basket, 260, 1071171.497507],
  ['daily', daily, 260, 1036985.457632],
  ['sweep', sweep, undefined, 209959666.455566],
])('the %s workload has its checksum', (_, workload, bars, checksum) => {
  expect(workload.prepare(bars)().checksum / checksum).toBeCloseTo(1, 9);
});
