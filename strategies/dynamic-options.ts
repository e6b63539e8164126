import { is, toDay, type Decision, type InstrumentLike, type Rules, type Timeline } from 'tenorline';
import { EuropeanOption } from 'tenorline/instruments';
import {
  isLegs,
  OptionBook,
  OptionRollingStrategy,
  type OptionLeg,
  type OptionRollingOptions,
} from './derivatives/option-rolling.js';
import { AT_CLOSE, decisionTime } from './derivatives/rolling.js';

/** Give one of `legs`, `basketCreationMethod` and `trades`. With no roll dates, a basket is traded once. */
export interface DynamicOptionsOptions extends OptionRollingOptions {
  /** The same basket at each roll. */
  readonly legs?: readonly OptionLeg[];
  /** Chooses the basket on the morning of each roll. None leaves the strategy in cash. */
  readonly basketCreationMethod?: (decision: Decision) => readonly OptionLeg[];
  /** Options of your own making, each traded at the close of its date. */
  readonly trades?: readonly { readonly date: string; readonly option: InstrumentLike; readonly quantity: number }[];
}

const BASKET_OPTIONS = [
  'rollingFrequencies',
  'customRollDates',
  'maturity',
  'targetType',
  'targetQuantity',
  'closeOutAtRoll',
  'volatility',
  'dividendYield',
] as const;

/** Trades European options on one underlyer. By default it buys 1 basket: `targetType` 'Fixed', `targetQuantity` 1. */
export class DynamicOptionsStrategy extends OptionRollingStrategy<DynamicOptionsOptions> {
  static override readonly optionRules: Rules = {
    legs: isLegs,
    basketCreationMethod: is.function,
    trades: is.arrayOf(
      is.shape({ date: is.required(is.date), option: is.required(is.instrument), quantity: is.required(is.number()) }),
    ),
  };

  protected override validate(): void {
    super.validate();
    const { legs, basketCreationMethod, trades, startDate } = this.options;
    if ([legs, basketCreationMethod, trades].filter(Boolean).length !== 1) {
      this.invalid('give one of "legs", "basketCreationMethod" and "trades".');
    }
    const unused = trades && BASKET_OPTIONS.find((name) => this.options[name] !== undefined);
    if (unused) this.invalid(`"${unused}" does not apply to "trades".`);
    for (const { date, option } of trades ?? []) {
      if (!(this.resolve(option) instanceof EuropeanOption)) this.invalid(`${String(option)} is not a EuropeanOption.`);
      if (toDay(date) < toDay(startDate)) this.invalid(`the trade of ${date} is before "startDate".`);
    }
  }

  protected override legs(decision: Decision): readonly OptionLeg[] {
    const { legs = [], basketCreationMethod } = this.options;
    if (!basketCreationMethod) return legs;
    const chosen = basketCreationMethod(decision);
    return isLegs.accepts(chosen) ? chosen : this.invalid('"basketCreationMethod" must return an array of legs.');
  }

  protected override initialize(timeline: Timeline): void {
    const book = new OptionBook();
    for (const { date, option: given, quantity } of this.options.trades ?? []) {
      const option = this.resolve(given) as EuropeanOption;
      timeline.at(decisionTime(this.env, toDay(date), option.session), ({ orders }) => {
        book.options.set(option, undefined);
        orders.trade(option, quantity, AT_CLOSE);
      });
    }
    this.schedule(timeline, book);
  }
}
