// Receives fixed on a 10-year dollar swap, rolled every six months, on a notional equal to the strategy's value.
// The demo market is synthetic. For real data: --data PATH
import { RollingSwapStrategy } from 'tenorline/strategies';
import { initMarket, runIfMain, summarise, type ExampleOptions } from './support/data-option.js';

export function main(options: ExampleOptions = {}): RollingSwapStrategy {
  initMarket(options);
  const { period = { startDate: options.data ? '2001-01-02' : '2005-01-03', endDate: '2011-12-20' } } = options;
  return summarise(
    '10-year USD receiver',
    new RollingSwapStrategy({ currency: 'USD', tenor: '10Y', ...period }),
    options,
  );
}

runIfMain(import.meta.url, main);
