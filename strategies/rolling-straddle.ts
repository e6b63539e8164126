import { is, type Rules } from 'tenorline';
import { OptionRollingStrategy, type OptionLeg, type OptionRollingOptions } from './derivatives/option-rolling.js';

export interface RollingStraddleOptions extends OptionRollingOptions {
  /** Default 'FWD'. */
  readonly strikeType?: 'Price' | 'SPOT' | 'FWD' | 'DN';
  /** The strike, or a multiple of spot or the forward. Default: at the money. */
  readonly strike?: number;
}

/**
 * Buys a call and a put with one strike. By default it rolls monthly, into options that expire at the next roll, on a
 * spot notional equal to its value. A `targetQuantity` of -1 sells them.
 */
export class RollingStraddleStrategy extends OptionRollingStrategy<RollingStraddleOptions> {
  static override readonly optionRules: Rules = {
    strikeType: is.oneOf('Price', 'SPOT', 'FWD', 'DN'),
    strike: is.number({ above: 0 }),
  };

  protected override defaults() {
    return { targetType: 'SpotNotionalAsProportionOfNAV', rollingFrequencies: ['1M'] } as const;
  }

  protected override legs(): readonly OptionLeg[] {
    const { strike, strikeType = 'FWD' } = this.options;
    return (['CALL', 'PUT'] as const).map((optionType) => ({ optionType, strike, strikeType }));
  }
}
