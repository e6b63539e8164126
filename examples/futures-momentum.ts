// Each month, long the two futures markets with the best three months and short the two with the worst.
// The market is synthetic: the prices are random.
import { pathToFileURL } from 'node:url';
import { Frame, init } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { longShortDollarNeutral } from 'tenorline/signals';
import { RollingFutureStrategy, SignalStrategy } from 'tenorline/strategies';

const ROOTS = ['ES', 'TY', 'CL', 'HO', 'NG', 'GC'];

export function futuresMomentum(): SignalStrategy {
  const futures = ROOTS.map((contractCode) => new RollingFutureStrategy({ contractCode, startDate: '2022-01-03' }));
  const values = Frame.from(Object.fromEntries(futures.map((future, i) => [ROOTS[i], future.history()])));
  return new SignalStrategy({
    currency: 'USD',
    startDate: '2022-05-02',
    signal: values.ffill().returns(63),
    instrumentMapping: Object.fromEntries(futures.map((future, i) => [ROOTS[i], future])),
    allocationFunction: (signal) => longShortDollarNeutral(signal, { proportion: 1 / 3 }),
    rebalanceFrequency: 'SOM',
  });
}

export function main(print: (line: string) => void = console.log): SignalStrategy {
  init({ market: demoMarket() });
  const strategy = futuresMomentum();
  print(`Synthetic market: 1000 became ${strategy.history().last()!.toFixed(0)}. The latest weights:`);
  print(strategy.allocations.tail(1).toString());
  return strategy;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
