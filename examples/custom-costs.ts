// A cost model is a function from a trade to its cost. The market is synthetic: the prices are random.
import { pathToFileURL } from 'node:url';
import { init, type CostedTrade } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';

/** Half a cent a share, at least 1 and at most 1% of the trade; and a duty of 0.5% on purchases. */
export function commissionAndDuty({ units, notional }: CostedTrade): number {
  const commission = Math.min(Math.max(0.005 * Math.abs(units), 1), 0.01 * notional);
  return commission + (units > 0 ? 0.005 * notional : 0);
}

export function main(print: (line: string) => void = console.log): BasketStrategy[] {
  // For every Stock. One instrument, or one strategy, can take it as its "costs" option instead.
  init({ market: demoMarket() }).setCosts(Stock, commissionAndDuty);
  const constituents = ['ACME', 'BOLT', 'CRUX'].map((ticker) => new Stock({ ticker, currency: 'USD' }));
  const account = { currency: 'USD', startDate: '2023-01-03', initialCash: 100_000 };
  print('Synthetic market. What rebalancing costs:');
  return ['1BD', '1W-FRI', 'EOM'].map((rebalanceFrequency) => {
    const basket = new BasketStrategy({ ...account, constituents, rebalanceFrequency });
    print(`${rebalanceFrequency}: ${(-basket.ledger.totals().cost!).toFixed(0)}`);
    return basket;
  });
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
