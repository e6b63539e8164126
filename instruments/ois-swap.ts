import { is, type Rules } from 'tenorline';
import { Swap, type SwapOptions, type SwapTerms } from './pricing/swap.js';
import { conventions, isLag, overnightIndex } from './pricing/terms.js';

/** Both in business days. */
export interface OISParams {
  /** By which each fixing comes before the day that it applies to. Default 0. */
  readonly fixingLag?: number;
  /** From a period's end to its payment. */
  readonly payDelay?: number;
}

export interface OISSwapOptions extends SwapOptions {
  readonly oisParams?: OISParams;
}

/** Receives a fixed rate against a compounded overnight one, both yearly, on a notional of 1. Sell it to pay fixed. */
export class OISSwap extends Swap<OISSwapOptions> {
  static override readonly optionRules: Rules = { oisParams: is.shape({ fixingLag: isLag, payDelay: isLag }) };

  protected override terms(): SwapTerms {
    const { oisParams, fixesIndex } = this.options;
    const ois = conventions(this.env, this.currency, 'ois');
    const fixed = { frequency: 'A', dayCount: ois.dayCount, payDelay: oisParams?.payDelay ?? ois.payDelay } as const;
    const floating = { ...fixed, index: overnightIndex(ois, oisParams?.fixingLag, fixesIndex) };
    return { calendar: ois.calendar, spotLag: ois.spotLag, fixed, floating, projection: `${this.currency} OIS` };
  }
}
