import type { CouponFrequency, DayCount, IndexTenor, Rules } from 'tenorline';
import { Swap, type SwapOptions, type SwapTerms } from './pricing/swap.js';
import { conventions, iborIndex, isCouponFrequency, isDayCount, isIndexTenor } from './pricing/terms.js';

/** Each defaults to the currency's convention. */
export interface InterestRateSwapOptions extends SwapOptions {
  readonly indexTenor?: IndexTenor;
  readonly fixedFrequency?: CouponFrequency;
  readonly fixedDaycount?: DayCount;
}

/** Receives a fixed rate against an IBOR index on a notional of 1. Sell it to pay fixed. */
export class InterestRateSwap extends Swap<InterestRateSwapOptions> {
  static override readonly optionRules: Rules = {
    indexTenor: isIndexTenor,
    fixedFrequency: isCouponFrequency,
    fixedDaycount: isDayCount,
  };

  protected override terms(): SwapTerms {
    const ibor = conventions(this.env, this.currency, 'ibor');
    const { indexTenor = ibor.indexTenor, fixedFrequency, fixedDaycount, fixesIndex } = this.options;
    return {
      calendar: ibor.calendar,
      spotLag: ibor.spotLag,
      fixed: { frequency: fixedFrequency ?? ibor.fixedFrequency, dayCount: fixedDaycount ?? ibor.fixedDaycount },
      floating: { frequency: indexTenor, dayCount: ibor.dayCount, index: iborIndex(ibor, indexTenor, fixesIndex) },
      projection: `${this.currency} IBOR ${indexTenor}`,
    };
  }
}
