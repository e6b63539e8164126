import { checkArgument, checkOptions, is } from '../base/options.js';
import { naming, type Model } from './model.js';
import { Optimizer } from './optimizer.js';
import {
  PREFERENCES,
  type CustomOptions,
  type Method,
  type Preference,
  type TailOptions,
  type TurnoverOptions,
} from './preferences.js';
import {
  REQUIREMENTS,
  type LabelLimitsOptions,
  type ParticipationOptions,
  type Range,
  type WeightLimitOptions,
} from './requirements.js';
import type { ByAsset, Sample, Varying } from './sample.js';
import { Steps } from './steps.js';
import type { Term } from './terms/term.js';
import type { LinearVector } from './terms/vector.js';

const ALL_METHODS = { ...PREFERENCES, ...REQUIREMENTS };
type MethodName = keyof typeof ALL_METHODS;
type OptionsOf = { [Name in MethodName]: (typeof ALL_METHODS)[Name] extends Method<infer Options> ? Options : never };
const METHODS: { [Name in MethodName]: Method<OptionsOf[Name]> } = ALL_METHODS;

/**
 * Chooses weights. The sum of the `prefer…` objectives is maximised, and every `require…` holds. Nothing is
 * constrained unless asked for, not even the sum of the weights. Each of these methods changes it and returns it.
 */
export class PortfolioOptimizer extends Optimizer {
  #steps = new Steps();

  #add<Name extends MethodName>(name: Name, options: OptionsOf[Name] & { readonly label?: string }): this {
    const { rules, check, apply }: Method<OptionsOf[Name]> = METHODS[name];
    checkOptions(name, options, rules);
    naming(name, () => check?.(options));
    this.#steps.set<OptionsOf[Name] & object>(this.#steps.freshLabel(options.label ?? name), options, rules, apply);
    return this;
  }

  /** Mean return less `riskAversion` (default 1) × variance, both per period. */
  preferMeanVariance(options: { readonly riskAversion?: Varying } = {}): this {
    return this.#add('preferMeanVariance', options);
  }

  /** Return per period, from the mean returns unless `expectedReturns` is given. */
  preferMaximumReturn(options: Preference & { readonly expectedReturns?: ByAsset } = {}): this {
    return this.#add('preferMaximumReturn', options);
  }

  preferMinimumVariance(options: Preference = {}): this {
    return this.#add('preferMinimumVariance', options);
  }

  /** A yearly mean return near `pctReturnTarget` percent (default 10). */
  preferTargetReturn(options: Preference & { readonly pctReturnTarget?: Varying } = {}): this {
    return this.#add('preferTargetReturn', options);
  }

  /** A smaller mean loss on the worst rows. */
  preferLowerCvar(options: Preference & TailOptions = {}): this {
    return this.#add('preferLowerCvar', options);
  }

  /** Lowers CVaR, which is never below VaR, and warns that it did. */
  preferLowerVar(options: Preference & TailOptions = {}): this {
    return this.#add('preferLowerVar', options);
  }

  /** Weights near those, summing to 1, at which each asset adds the same risk. */
  preferEqualRiskContribution(options: Preference = {}): this {
    return this.#add('preferEqualRiskContribution', options);
  }

  /** Weights near those, summing to 1, that go with one over volatility. */
  preferInverseVolWeighting(options: Preference = {}): this {
    return this.#add('preferInverseVolWeighting', options);
  }

  /** A small sum of squared weights. */
  preferMaximumDiversification(options: Preference = {}): this {
    return this.#add('preferMaximumDiversification', options);
  }

  /** A small sum of the weights' sizes. */
  preferWeightsL1Penalty(options: Preference = {}): this {
    return this.#add('preferWeightsL1Penalty', options);
  }

  /** A small sum of squared weights. */
  preferWeightsL2Penalty(options: Preference = {}): this {
    return this.#add('preferWeightsL2Penalty', options);
  }

  /** Charges `value` for each unit of weight bought or sold. */
  preferMinimumTurnover(options: Preference & TurnoverOptions = {}): this {
    return this.#add('preferMinimumTurnover', options);
  }

  /** Weights near the signal. */
  preferSignal(options: Preference = {}): this {
    return this.#add('preferSignal', options);
  }

  /** A sum of weights near `netLeverage` (default 1). */
  preferNetLeverage(options: Preference & { readonly netLeverage?: Varying } = {}): this {
    return this.#add('preferNetLeverage', options);
  }

  /** A sum of the weights' sizes near `grossLeverage` (default 1). The pull upwards is an approximation. */
  preferGrossLeverage(options: Preference & { readonly grossLeverage?: Varying } = {}): this {
    return this.#add('preferGrossLeverage', options);
  }

  /** Maximises `value` × a term of your own. Here `value` may be negative, to make a convex term small. */
  preferCustom(options: Preference & CustomOptions<Term>): this {
    return this.#add('preferCustom', options);
  }

  requireLongOnly(options: Record<string, never> = {}): this {
    return this.#add('requireLongOnly', options);
  }

  /** The weights sum to 1. */
  requireFullyInvested(options: Record<string, never> = {}): this {
    return this.#add('requireFullyInvested', options);
  }

  /** The weights sum to 0. */
  requireLongShortNeutral(options: Record<string, never> = {}): this {
    return this.#add('requireLongShortNeutral', options);
  }

  /** Limits the sum of the weights. */
  requireNetLeverage(options: Range): this {
    return this.#add('requireNetLeverage', options);
  }

  /** Limits the sum of the weights' sizes. A floor is an approximation unless long only. */
  requireGrossLeverage(options: Range): this {
    return this.#add('requireGrossLeverage', options);
  }

  /** Limits each weight. */
  requireWeightLimit(options: WeightLimitOptions): this {
    return this.#add('requireWeightLimit', options);
  }

  /** Limits the sum of a group's weights. */
  requireLabelLimits(options: LabelLimitsOptions): this {
    return this.#add('requireLabelLimits', options);
  }

  /** A ceiling on yearly volatility in percent (default 10), reached only if the objective pushes up to it. */
  requireTargetVolatility(options: { readonly pctVolTarget?: Varying } = {}): this {
    return this.#add('requireTargetVolatility', options);
  }

  /** A ceiling on the yearly volatility of the difference from a benchmark, in percent. */
  requireTrackingErrorUpperBound(options: { readonly annTePct: Varying; readonly benchmarkWeights: ByAsset }): this {
    return this.#add('requireTrackingErrorUpperBound', options);
  }

  /** A ceiling on half the summed distance from a benchmark's weights. */
  requireActiveShareUpperBound(options: { readonly upperBound: Varying; readonly benchmarkWeights: ByAsset }): this {
    return this.#add('requireActiveShareUpperBound', options);
  }

  /** No weight changes by more than `maxWeightChange` (default 0.05). */
  requireLimitedWeightsTurnover(options: TurnoverOptions & { readonly maxWeightChange?: Varying } = {}): this {
    return this.#add('requireLimitedWeightsTurnover', options);
  }

  /** No trade is more than a share of the asset's daily volume. */
  requireLimitedParticipation(options: ParticipationOptions): this {
    return this.#add('requireLimitedParticipation', options);
  }

  /** Each weight is within `tolerance` (default 0.1) of the signal. */
  requireSignalTolerance(options: { readonly tolerance?: Varying } = {}): this {
    return this.#add('requireSignalTolerance', options);
  }

  /** A ceiling on the mean loss on the worst rows: 0.02 is a loss of 2%. */
  requireCvar(options: TailOptions & { readonly maxValue: Varying }): this {
    return this.#add('requireCvar', options);
  }

  /** Caps CVaR, so VaR keeps the ceiling too, and warns that it did. */
  requireVar(options: TailOptions & { readonly maxValue: Varying }): this {
    return this.#add('requireVar', options);
  }

  /** Limits a term of your own, or each entry of a vector. */
  requireCustom(options: Range & CustomOptions<Term | LinearVector>): this {
    return this.#add('requireCustom', options);
  }

  /** Calls each function with this optimiser, so that one set of constraints can serve several. */
  addConstraints(constraints: ((optimizer: this) => unknown) | readonly ((optimizer: this) => unknown)[]): this {
    checkArgument('addConstraints', 'constraints', constraints, is.either(is.function, is.arrayOf(is.function)));
    for (const add of [constraints].flat()) add(this);
    return this;
  }

  override copy(): PortfolioOptimizer {
    const copy = new PortfolioOptimizer(this.settings);
    copy.#steps = this.#steps.copy();
    return copy;
  }

  /** @internal */
  override fill(model: Model, sample: Sample): void {
    this.#steps.apply(model, sample);
  }
}
