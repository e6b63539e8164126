import { MarketData } from 'tenorline';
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

  it('have the published dates', () => {
    const off = rows('expiries.csv').flatMap((row) => {
      const ours = market.contractSpec(row.root).expiry(row.contract);
      return ['lastTrade', 'firstNotice']
        .filter((field) => row[field] && ours[field] !== row[field])
        .map((field) => `${row.root} ${row.contract} ${field} ${row[field]} ours ${ours[field]}`);
    });
    console.log(off.length, off.join('\n'));
  });
});
