// A user's program: it runs wherever the package is installed, in Node and in a browser.
import { init, MarketData, Strategy, type Decision, type Timeline } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';

const dates = ['2024-03-04', '2024-03-05', '2024-03-06', '2024-03-07', '2024-03-08'];
init({
  market: new MarketData()
    .addBars('ACME', { dates, open: [99, 101, 103, 102, 106], close: [100, 102, 101, 105, 107] })
    .addFx('EURUSD', { dates, values: [1.25, 1.25, 1.25, 1.25, 2] }),
});
const stock = new Stock({ ticker: 'ACME', currency: 'USD', costs: {} });

class BuyAbove extends Strategy<{ stock: Stock; level: number }> {
  protected override initialize(timeline: Timeline): void {
    timeline.onBar(this.options.stock, ({ market, orders }: Decision) => {
      if (market.price(this.options.stock) > this.options.level) orders.targetUnits(this.options.stock, 5);
    });
  }
}

const shared = { startDate: dates[0], totalReturn: false };
const child = new BuyAbove({ ...shared, currency: 'USD', stock, level: 101 });
const basket = new BasketStrategy({ ...shared, currency: 'EUR', constituents: [child] });

// The child makes 5 × (107 − 103) dollars. The basket holds 1.25 of it, worth 1020 / 2 euros each at the end.
console.log(JSON.stringify([child.history().last(), basket.history().last(), basket.ledger.reconcile().ok]));
