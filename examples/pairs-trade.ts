// Heating oil against crude: sells the one that has run ahead, buys the other, and leaves when the gap closes.
// The market is synthetic: the prices are random.
import { pathToFileURL } from 'node:url';
import { init, is, param, Strategy, type Instrument, type Timeline } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { RollingZScore } from 'tenorline/signals';
import { RollingFutureStrategy } from 'tenorline/strategies';

export class PairsTrade extends Strategy<{ pair: [Instrument, Instrument]; window?: number; entry?: number }> {
  static override readonly optionRules = { pair: is.required(is.arrayOf(is.instrument, { minLength: 2 })) };
  @param({ default: 60, min: 10, max: 250, integer: true }) window!: number;
  @param({ default: 2, min: 0.5, max: 4, description: 'The z-score that opens a trade' }) entry!: number;

  protected override initialize(timeline: Timeline): void {
    const { pair } = this.options;
    const zScore = new RollingZScore({ window: this.window });
    let side = 0;
    timeline.onBar(pair, ({ market, orders }) => {
      const z = zScore.update(Math.log(market.price(pair[0]) / market.price(pair[1])));
      if (z === undefined) return;
      const wanted = Math.abs(z) > this.entry ? -Math.sign(z) : side * z >= 0 ? 0 : side;
      if (wanted === side) return;
      side = wanted;
      orders.targetWeights({ instruments: pair, weights: [0.5 * side, -0.5 * side] });
    });
  }
}

export function pairsTrade(): PairsTrade {
  const span = { startDate: '2022-01-03', endDate: '2023-12-29' };
  const [heatingOil, crude] = ['HO', 'CL'].map((contractCode) => new RollingFutureStrategy({ ...span, contractCode }));
  return new PairsTrade({ ...span, currency: 'USD', pair: [heatingOil, crude] });
}

export function main(print: (line: string) => void = console.log): PairsTrade {
  init({ market: demoMarket() });
  const strategy = pairsTrade();
  print(
    `Synthetic market: 1000 became ${strategy.history().last()!.toFixed(0)} in ${strategy.ledger.tradeCount} fills.`,
  );
  return strategy;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
