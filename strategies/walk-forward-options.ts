import {
  Environment,
  is,
  type CalendarLike,
  type DateLike,
  type Rules,
  type Series,
  type Strategy,
  type TenorLike,
} from 'tenorline';

/** The values to try, by parameter name. */
export type ParameterSpace = Readonly<Record<string, readonly unknown[]>>;

/** One value for each parameter of a space. */
export type Variation<Space extends ParameterSpace> = { readonly [Name in keyof Space]: Space[Name][number] };

/** Gives the daily values of each variation, in order. `sweepRunner` in 'tenorline/sweep' makes one. */
export type WalkForwardRunner = (variations: readonly object[], extraOptions: object) => Promise<readonly Series[]>;

export interface WalkForwardOptions<Space extends ParameterSpace = ParameterSpace, Extra extends object = object> {
  /** Makes the strategy of one variation, from its parameters and the extra options. */
  readonly strategyGenerator: (options: NoInfer<Variation<Space> & Extra>) => Strategy;
  readonly parameterSpace: Space;
  /** Leaves out the variations for which it is false. */
  readonly where?: (params: NoInfer<Variation<Space>>) => boolean;
  /** Scores a variation's daily values over one lookback, as `sharpeRatio` does. NaN rules it out on that date. */
  readonly fittingMetric: (history: Series) => number;
  /** Default 'highest'. */
  readonly prefer?: 'highest' | 'lowest';
  /** A tenor such as '12M' or '60BD'; or a frequency such as '2W-MON' or 'EOM', to look back one period of it. */
  readonly fittingLookback: TenorLike;
  /** A frequency such as '2W' or 'EOM', or the dates themselves. */
  readonly fittingFrequency: string | readonly DateLike[];
  /** Given to the generator with every variation. */
  readonly extraStrategyOptions?: Extra;
  /** Of the fitting dates and of business days in the lookback. Default: that of the first variation. */
  readonly calendar?: CalendarLike;
  /** Default: the current one. */
  readonly env?: Environment;
}

export interface FittingRange {
  /** The first fitting date. Default: the latest of the variations' start dates. */
  readonly start?: DateLike;
  /** No fit comes after it. Default, and at the latest: the earliest of their last dates. */
  readonly end?: DateLike;
}

export interface DelayOptions {
  /** Calendar days from a fit to the switch. Default 1. With 0, a switch trades at the close that it was chosen on. */
  readonly delay?: number;
}

/** The choice of one fitting date. */
export interface Fit<Params = object> {
  readonly date: string;
  /** The date of the first value that the winner was scored on. */
  readonly from: string;
  readonly params: Params;
  /** The name of the winning strategy. */
  readonly strategy: string;
  readonly score: number;
  /** Every variation's, in the order of `strategyVariations`. */
  readonly scores: readonly number[];
}

export const TENOR_TEXT = /^[+-]?\d+(BD|D|W|M|Y)$/;

const isLookback = is.satisfying('a tenor above zero such as "12M", or a frequency such as "2W-MON"', (value) =>
  typeof value === 'string' && !TENOR_TEXT.test(value)
    ? is.frequency.accepts(value)
    : is.tenor.accepts(value) &&
      parseInt(typeof value === 'string' ? value : String((value as { count: number }).count)) > 0,
);

export const WALK_FORWARD_RULES: Rules = {
  strategyGenerator: is.required(is.function),
  parameterSpace: is.required(is.recordOf(is.arrayOf(is.anything, { minLength: 1 }))),
  where: is.function,
  fittingMetric: is.required(is.function),
  prefer: is.oneOf('highest', 'lowest'),
  fittingLookback: is.required(isLookback),
  fittingFrequency: is.required(is.either(is.arrayOf(is.date, { minLength: 1 }), is.frequency)),
  extraStrategyOptions: is.recordOf(is.anything),
  calendar: is.calendar,
  env: is.instanceOf(Environment),
};
