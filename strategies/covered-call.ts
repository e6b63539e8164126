import type { Rules } from 'tenorline';
import {
  OptionRollingStrategy,
  STRIKE_RULES,
  type OptionLeg,
  type OptionRollingOptions,
  type StrikeOptions,
} from './derivatives/option-rolling.js';

/** `strikeType` defaults to 'SPOT', so a `strike` of 1.02 is 2% out of the money. */
export interface CoveredCallOptions extends Omit<OptionRollingOptions, 'deltaHedging'>, StrikeOptions {}

/**
 * Holds the underlyer and sells a call on each unit. By default it rolls monthly, into an at-the-money call that expires
 * at the next roll, on a spot notional equal to its value.
 */
export class CoveredCallStrategy extends OptionRollingStrategy<CoveredCallOptions> {
  static override readonly optionRules: Rules = STRIKE_RULES;

  protected override validate(): void {
    super.validate();
    if ((this.options as OptionRollingOptions).deltaHedging) this.invalid('a covered call cannot take "deltaHedging".');
  }

  protected override defaults() {
    return { targetType: 'SpotNotionalAsProportionOfNAV', rollingFrequencies: ['1M'], cover: 1 } as const;
  }

  protected override legs(): readonly OptionLeg[] {
    const { strike, strikeType = 'SPOT', deltaType } = this.options;
    return [{ optionType: 'CALL', strike, strikeType, deltaType, quantity: -1 }];
  }
}
