import { is, Strategy, type InstrumentLike, type Rules, type StrategyOptions, type Timeline } from 'tenorline';
import { REBALANCE_RULES, rebalanceFault, scheduleRebalances, type RebalanceOptions } from './rebalancing.js';

export interface BasketOptions extends StrategyOptions, RebalanceOptions {
  /** Instruments or strategies. */
  readonly constituents: readonly InstrumentLike[];
  /** One for each constituent, used as given. Default: equal, adding up to 1. */
  readonly weights?: readonly number[];
}

/** Holds fixed weights, trading back to them at the close of each rebalance date. */
export class BasketStrategy extends Strategy<BasketOptions> {
  static override readonly optionRules: Rules = {
    ...REBALANCE_RULES,
    constituents: is.required(is.arrayOf(is.instrument, { minLength: 1 })),
    weights: is.arrayOf(is.number()),
  };

  protected override validate(): void {
    super.validate();
    const { constituents, weights = constituents } = this.options;
    const fault = rebalanceFault(this.options);
    if (fault) this.invalid(fault);
    if (weights.length !== constituents.length) {
      this.invalid(`there are ${constituents.length} constituents and ${weights.length} weights.`);
    }
  }

  protected override initialize(timeline: Timeline): void {
    const instruments = Object.freeze(this.options.constituents.map((one) => this.resolve(one)));
    const weights = Float64Array.from(this.options.weights ?? instruments.map(() => 1 / instruments.length));
    scheduleRebalances(timeline, this.calendar, this.options, ({ orders }) =>
      orders.targetWeights({ instruments, weights }, { type: 'close' }),
    );
  }
}
