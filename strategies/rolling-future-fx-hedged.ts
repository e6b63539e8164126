import { is, toDay, type Decision, type Rules, type Timeline } from 'tenorline';
import { AT_CLOSE, capitalIn, decisionTime } from './derivatives/rolling.js';
import { RollingFutureStrategy, type RollingFutureOptions } from './rolling-future.js';

export interface RollingFutureFXHedgedOptions extends RollingFutureOptions {
  /** The currency to hedge into. */
  readonly currency: string;
  /** The share of the value that may build up in the contracts' currency before it is exchanged. Default 0.02. */
  readonly cashRebalanceThreshold?: number;
  /** How far the weight of the contracts may drift from 1 before it is traded back. Default 0.02. */
  readonly exposureRebalanceThreshold?: number;
}

/** A rolling future whose cash is in another currency. Only its gains bear FX risk, so it exchanges them as they come. */
export class RollingFutureFXHedgedStrategy extends RollingFutureStrategy {
  static override readonly optionRules: Rules = {
    currency: is.required(is.currency),
    cashRebalanceThreshold: is.number({ min: 0 }),
    exposureRebalanceThreshold: is.number({ min: 0 }),
  };

  declare readonly options: Readonly<RollingFutureFXHedgedOptions>;

  constructor(options: RollingFutureFXHedgedOptions) {
    super(options);
  }

  protected override validate(): void {
    super.validate();
    const { contractCode, fixedContracts, exposureRebalanceThreshold } = this.options;
    if (this.currency === this.defaultCurrency()) this.invalid(`${contractCode} is in ${this.currency} already.`);
    if (fixedContracts !== undefined && exposureRebalanceThreshold !== undefined) {
      this.invalid('give "fixedContracts" or "exposureRebalanceThreshold", not both.');
    }
  }

  protected override initialize(timeline: Timeline): void {
    super.initialize(timeline);
    const { session } = this.env.market.contractSpec(this.options.contractCode);
    for (const day of this.calendar.days.between(toDay(timeline.firstTradeDate), toDay(timeline.endDate))) {
      timeline.at(decisionTime(this.env, day, session), (decision) => this.#rebalance(decision));
    }
  }

  #rebalance(decision: Decision): void {
    const { portfolio, orders } = decision;
    const { cashRebalanceThreshold = 0.02, exposureRebalanceThreshold = 0.02, fixedContracts } = this.options;
    const foreign = this.defaultCurrency();
    const open = orders.open();
    const cash = portfolio.cash(foreign);
    const exchanging = open.some(({ tag }) => tag === 'hedge');
    if (!exchanging && Math.abs(cash) > cashRebalanceThreshold * Math.abs(capitalIn(foreign, this, decision))) {
      orders.exchange(-cash, { buy: foreign, sell: this.currency }, { tag: 'hedge' });
    }
    // A roll sizes the contracts itself.
    if (fixedContracts !== undefined || open.some(({ tag }) => tag !== 'hedge')) return;
    const held = [...portfolio.positions];
    const weight =
      held.reduce((sum, [future]) => sum + portfolio.exposure(future), 0) / capitalIn(this.currency, this, decision);
    if (weight <= 0 || Math.abs(weight - 1) <= exposureRebalanceThreshold) return;
    for (const [future, units] of held) orders.targetUnits(future, units / weight, AT_CLOSE);
  }
}
