// FX carry: each month, long the forward of the currency with the highest implied rate and short that with the lowest.
// The demo market is synthetic. For real data: --data PATH
import { FXCurveMarket, Strategy, type Timeline } from 'tenorline';
import { RollingFXForwardStrategy } from 'tenorline/strategies';
import { initMarket, runIfMain, summarise, type ExampleOptions } from './support/data-option.js';

export class Carry extends Strategy<{ currencies: readonly string[] }> {
  protected override initialize(timeline: Timeline): void {
    const { env, currency, startDate, endDate } = this;
    const { currencies } = this.options;
    const fx = new FXCurveMarket({ market: env.market });
    // With no interest inside them, the rolling forwards earn only the carry and the move in spot.
    const instruments = currencies.map(
      (longCurrency) =>
        new RollingFXForwardStrategy({ env, currency, longCurrency, startDate, endDate, totalReturn: false }),
    );
    timeline.every('EOM', ({ orders }) => {
      const rates = currencies.map((code) => fx.impliedDepo({ currency: code, tenor: '1M' }));
      const weights = rates.map((rate) => Number(rate === Math.max(...rates)) - Number(rate === Math.min(...rates)));
      orders.targetWeights({ instruments, weights });
    });
  }
}

export function main(options: ExampleOptions = {}): Carry {
  initMarket(options);
  // Daily yen rates in the real data start in August 2021.
  const { period = { startDate: options.data ? '2021-09-01' : '2015-01-02', endDate: '2024-12-31' } } = options;
  return summarise('FX carry', new Carry({ currency: 'USD', currencies: ['EUR', 'GBP', 'JPY'], ...period }), options);
}

runIfMain(import.meta.url, main);
