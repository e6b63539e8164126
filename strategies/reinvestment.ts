import { is, Strategy, type InstrumentLike, type Rules, type StrategyOptions, type Timeline } from 'tenorline';

export interface ReinvestmentOptions extends StrategyOptions {
  readonly underlyer: InstrumentLike;
  /** Buys this many at first, rather than as many as the strategy is worth. */
  readonly initialShares?: number;
}

/** Buys one instrument once, then more of it with each dividend or coupon, at the close of the day it is paid. */
export class ReinvestmentStrategy extends Strategy<ReinvestmentOptions> {
  static override readonly optionRules: Rules = { underlyer: is.required(is.instrument), initialShares: is.number() };

  /** That of the underlyer. */
  protected override defaultCurrency(): string {
    return this.resolve(this.options.underlyer).currency;
  }

  protected override initialize(timeline: Timeline): void {
    const underlyer = this.resolve(this.options.underlyer);
    const { initialShares } = this.options;
    timeline.at(timeline.firstTradeDate, ({ orders }) =>
      initialShares === undefined
        ? orders.targetWeight(underlyer, 1, { type: 'close' })
        : orders.trade(underlyer, initialShares, { type: 'close' }),
    );
    timeline.onPayment(({ market, orders }, { amount, currency }) => {
      if (!market.isTradable(underlyer)) return;
      orders.tradeValue(underlyer, amount * market.fx(currency, underlyer.currency), {
        type: 'close',
        sizing: 'execution',
      });
    });
  }
}
