// Holds a 10-year Treasury, issued at par off the curve every three months.
// The demo market is synthetic. For real data: --data PATH
import { RollingBondStrategy } from 'tenorline/strategies';
import { initMarket, runIfMain, summarise, type ExampleOptions } from './support/data-option.js';

const REAL = { startDate: '1990-01-02', endDate: '2025-07-11' };
const DEMO = { startDate: '2005-01-03', endDate: '2024-12-31' };

export function main(options: ExampleOptions = {}): RollingBondStrategy {
  initMarket(options);
  const { period = options.data ? REAL : DEMO } = options;
  return summarise('10-year Treasury', new RollingBondStrategy({ currency: 'USD', tenor: '10Y', ...period }), options);
}

runIfMain(import.meta.url, main);
