import {
  Frame,
  is,
  Strategy,
  toDay,
  type Instrument,
  type InstrumentLike,
  type Rules,
  type StrategyOptions,
  type Timeline,
} from 'tenorline';
import { REBALANCE_RULES, rebalanceFault, scheduleRebalances, type RebalanceOptions } from './rebalancing.js';

export interface SignalOptions extends StrategyOptions, RebalanceOptions {
  /** Weights by date, a column for each instrument. A missing weight means no position. */
  readonly signal: Frame;
  /** The instrument of each column. Default: the one registered under the column's name. */
  readonly instrumentMapping?: Readonly<Record<string, InstrumentLike>>;
}

/** Trades at the close of each rebalance date to the last signal row dated before it. */
export class SignalStrategy extends Strategy<SignalOptions> {
  static override readonly optionRules: Rules = {
    ...REBALANCE_RULES,
    signal: is.required(is.instanceOf(Frame)),
    instrumentMapping: is.recordOf(is.instrument),
  };

  protected override validate(): void {
    super.validate();
    const fault = rebalanceFault(this.options);
    if (fault) this.invalid(fault);
  }

  protected override universe(): readonly Instrument[] {
    const { signal, instrumentMapping } = this.options;
    return signal.columns.map((column) => this.resolve(instrumentMapping?.[column] ?? column));
  }

  protected override initialize(timeline: Timeline): void {
    const { signal } = this.options;
    const instruments = this.universe();
    let row = -1;
    scheduleRebalances(timeline, this.calendar, this.options, ({ date, orders }) => {
      const today = toDay(date);
      while (row + 1 < signal.length && signal.index.day(row + 1) < today) row++;
      if (row < 0) return;
      const weights = signal.row(row);
      for (let i = 0; i < weights.length; i++) weights[i] ||= 0;
      orders.targetWeights({ instruments, weights }, { type: 'close' });
    });
  }
}
