import { is, Strategy, TenorlineError, toDay, type Rules, type StrategyOptions, type Timeline } from 'tenorline';
import type { FXForward } from 'tenorline/instruments';
import {
  cashSettledForward,
  FORWARD_ROLL_RULES,
  forwardRollFault,
  forwardRolls,
  gapIn,
  isForwardTenor,
  isOpenOn,
  type ForwardRollOptions,
} from './derivatives/forward-rolls.js';
import { decisionTime, whenStruck } from './derivatives/rolling.js';

export interface RollingFXForwardOptions extends StrategyOptions, ForwardRollOptions {
  /** Bought forward against the strategy's currency. */
  readonly longCurrency: string;
  /** 'ON', 'TN', 'SN', a tenor from spot, or a frequency of delivery dates such as '3M_IMM' or 'EOM'. Default '1M'. */
  readonly forwardTenor?: string;
  /** A forward that settles before the next roll is an error, not a warning. Default false. */
  readonly raiseErrorIfCashSettled?: boolean;
}

/** Keeps its cash in its own currency and buys another one forward. Each new notional is its value at the roll. */
export class RollingFXForwardStrategy extends Strategy<RollingFXForwardOptions> {
  static override readonly optionRules: Rules = {
    ...FORWARD_ROLL_RULES,
    longCurrency: is.required(is.currency),
    forwardTenor: isForwardTenor,
    raiseErrorIfCashSettled: is.boolean,
  };

  protected override validate(): void {
    super.validate();
    const fault = forwardRollFault(this.options);
    if (fault) this.invalid(fault);
    if (this.options.longCurrency === this.currency) this.invalid(`"longCurrency" must differ from ${this.currency}.`);
  }

  protected override defaultName(): string {
    return super.defaultName().replace(' ', ` LONG ${this.options.longCurrency} `);
  }

  protected override initialize(timeline: Timeline): void {
    const { env, options } = this;
    const pair = { under: options.longCurrency, over: this.currency };
    const rolls = forwardRolls(env, timeline, pair, options.forwardTenor ?? '1M', options);
    const gap = gapIn(rolls, timeline.endDate);
    if (gap && options.raiseErrorIfCashSettled)
      throw new TenorlineError('INVALID_OPTION', `${this.name}: ${gap} Roll more often.`);
    if (gap) this.warn(gap);
    let held: FXForward | undefined;
    for (const roll of rolls) {
      timeline.at(decisionTime(env, toDay(roll.tradeDate)), ({ orders }) => {
        const how = whenStruck(held !== undefined);
        if (held && isOpenOn(held, roll.tradeDate)) orders.targetUnits(held, 0, how);
        held = cashSettledForward(env, pair, roll);
        orders.targetWeight(held, 1, how);
      });
    }
  }
}
