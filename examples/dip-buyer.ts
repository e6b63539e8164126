// A strategy to be unit-tested: see dip-buyer.test.ts beside it.
import { is, param, Strategy, type Decision, type Instrument, type Timeline } from 'tenorline';

/** Buys after a day's fall of more than `dip`, and offers the shares at the price from before the fall. */
export class DipBuyer extends Strategy<{ stock: Instrument; dip?: number; shares?: number }> {
  static override readonly optionRules = { stock: is.required(is.instrument) };
  @param({ default: 0.05, min: 0.001, max: 0.5 }) dip!: number;
  @param({ default: 10, min: 1, integer: true }) shares!: number;

  protected override initialize(timeline: Timeline): void {
    timeline.onBar(this.options.stock, (decision) => this.decide(decision));
  }

  private decide({ market, portfolio, orders }: Decision): void {
    const { stock } = this.options;
    const history = market.history(stock);
    const before = history.at(-2);
    if (before === undefined || portfolio.expectedUnits(stock) !== 0) return;
    if (history.last()! < before * (1 - this.dip)) orders.trade(stock, this.shares, { takeProfit: before });
  }
}
