import { MarketData, toDay } from 'tenorline';
import { describe, expect, it } from 'vitest';
import { lacksShared, readColumns, sharedPath } from '../support/shared.js';

it("takes a user's market by rule, with a table for the exceptions", () => {
  const spec = new MarketData()
    .addContractSpec({
      root: 'XX',
      currency: 'USD',
      multiplier: 10,
      lastTrade: { day: { weekday: 'FRI', n: 2 } },
      expiries: [{ contract: '2024-06', lastTrade: '2024-06-03' }],
    })
    .contractSpec('XX');
  expect(['2024-03', '2024-06'].map((contract) => spec.expiry(contract).lastTrade)).toEqual([
    '2024-03-08',
    '2024-06-03',
  ]);
});

describe.skipIf(lacksShared())('the built-in futures markets', () => {
  const market = new MarketData();
  const rows = (name) => {
    const columns = readColumns(sharedPath('data/market/futures', name));
    return columns.root.map((_, i) =>
      Object.fromEntries(Object.entries(columns).map(([field, cells]) => [field, cells[i]])),
    );
  };

  it('have the published terms', () => {
    for (const { root, currency, multiplier, tick, sector } of rows('contracts.csv')) {
      expect(market.contractSpec(root).options).toMatchObject({
        currency,
        sector,
        multiplier: Number(multiplier),
        tickSize: Number(tick),
      });
    }
  });

  // The rules are today's, and know neither one-off decisions nor the days next to holidays that were once skipped.
  const EXCEPTIONS = {
    CL: '2007-05 2007-08 2007-12 2008-01 2008-04 2011-12 2012-12',
    GC: '2021-12',
    HG: '2021-12',
    HO: '2007-01 2010-04 2011-10 2012-01 2012-04 2012-11 2017-01',
    NG: '2008-06 2008-12 2009-12 2010-12 2011-01 2012-11 2015-12',
  };

  it('have the published dates from 2007 on, bar a few that are out by days', () => {
    const off = {};
    for (const row of rows('expiries.csv').filter(({ contract }) => contract >= '2007')) {
      const ours = market.contractSpec(row.root).expiry(row.contract);
      const gaps = ['lastTrade', 'firstNotice'].map((field) =>
        row[field] ? Math.abs(toDay(ours[field]) - toDay(row[field])) : 0,
      );
      expect(Math.max(...gaps)).toBeLessThanOrEqual(4);
      if (Math.max(...gaps) > 0) off[row.root] = `${off[row.root] ?? ''} ${row.contract}`.trim();
    }
    expect(off).toEqual(EXCEPTIONS);
  });
});
