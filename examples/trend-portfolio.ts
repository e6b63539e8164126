import { param, Strategy, type Decision, type Instrument, type Timeline } from 'tenorline';
import { RollingFutureStrategy } from 'tenorline/strategies';

export interface TrendOptions {
  readonly markets?: string;
  readonly lookback?: number;
  readonly risk?: number;
}

/** Each month, long the futures markets that have risen and short those that have fallen, at equal risk. */
export default class TrendPortfolio extends Strategy<TrendOptions> {
  @param({ default: 'ES,TY,CL,NG,HO', description: 'Futures roots, with commas between' }) markets!: string;
  @param({ default: 252, min: 20, max: 500, step: 40, integer: true, description: 'Days of trend' }) lookback!: number;
  @param({ default: 0.04, min: 0.01, max: 0.2, description: 'Yearly volatility of each position' }) risk!: number;

  protected override universe(): Instrument[] {
    // Rolled in the portfolio's currency, a foreign future exposes only its gains to the exchange rate.
    const { env, currency, startDate, endDate } = this;
    return this.markets
      .split(',')
      .map((contractCode) => new RollingFutureStrategy({ env, currency, contractCode, startDate, endDate }));
  }

  protected override initialize(timeline: Timeline): void {
    const instruments = this.universe();
    timeline.every('EOM', (decision) => {
      const weights = instruments.map((instrument) => this.weightOf(instrument, decision));
      decision.orders.targetWeights({ instruments, weights });
    });
  }

  private weightOf(instrument: Instrument, { market }: Decision): number {
    const history = market.history(instrument);
    const change = history.change(this.lookback);
    if (change === undefined) return 0;
    const volatility = history.tail(64).returns().std() * Math.sqrt(252);
    return (Math.sign(change) * this.risk) / volatility;
  }
}
