// The constraints of a PortfolioOptimizer.
import { checkArgument, is } from '../base/options.js';
import { Frame } from '../series/frame.js';
import { checkLimits, type Limits } from './model.js';
import {
  AMOUNT,
  CUSTOM_RULES,
  cvar,
  TAIL_RULES,
  trades,
  warnOfVar,
  type CustomOptions,
  type Method,
  type TailOptions,
  type TurnoverOptions,
} from './preferences.js';
import { isByAsset, type ByAsset, type Sample, type Varying } from './sample.js';
import { isVarying, type StepContext } from './steps.js';
import { Term } from './terms/term.js';
import { LinearVector, type Entries } from './terms/vector.js';

export type Range = Limits<Varying>;

export interface WeightLimitOptions extends Range {
  /** The assets that it applies to. Default all. */
  readonly labelIdentifiers?: readonly string[];
}

export interface LabelLimitsOptions extends WeightLimitOptions {
  /** Sums the sizes of the weights. Default false. */
  readonly grossWeight?: boolean;
}

export interface ParticipationOptions extends TurnoverOptions {
  /** The portfolio's value, in the currency of the volumes. */
  readonly aum: Varying;
  /** Money traded in a day. An asset that has none cannot be traded. */
  readonly medianDailyVolumeUsd: ByAsset;
  /** Default 10. */
  readonly maxParticipationPct?: Varying;
}

const RANGE_RULES = { minValue: isVarying(), maxValue: isVarying() };
const WEIGHT_LIMIT_RULES = { ...RANGE_RULES, labelIdentifiers: is.arrayOf(is.string, { minLength: 1 }) };
const BENCHMARK_RULES = { benchmarkWeights: is.required(isByAsset) };

const fixed = (terms: (weights: LinearVector) => Term | Term[], limits: Limits): Method<object> => ({
  rules: {},
  apply: (_, { label, model, sample }) => model.require(label, terms(sample.weights), limits),
});

const within = (change: LinearVector, most: number, { label, model }: StepContext): void =>
  model.require(label, change.entries(), { minValue: -most, maxValue: most });

const active = (sample: Sample, benchmark: Entries): LinearVector =>
  sample.weights.minus(sample.asBenchmark(benchmark));

function capVolatility(weights: LinearVector, yearlyPct: number, { label, model, sample }: StepContext): void {
  model.require(label, weights.quadForm(sample.covariance), {
    maxValue: (yearlyPct / 100) ** 2 / sample.periodsPerYear,
  });
}

/** A floor of zero or less on a sum of sizes always holds. */
const binding = (floor: number | undefined): number | undefined =>
  floor !== undefined && floor > 0 ? floor : undefined;

const requireNetLeverage: Method<Range> = {
  rules: RANGE_RULES,
  check: checkLimits,
  apply: (limits, { label, model, sample }) => model.require(label, sample.weights.sum(), limits),
};

const requireGrossLeverage: Method<Range> = {
  rules: RANGE_RULES,
  check: checkLimits,
  apply({ minValue, maxValue }, { label, model, sample }) {
    if (maxValue !== undefined) model.require(label, sample.weights.sumAbs(), { maxValue });
    if (minValue === undefined) return;
    const impose = (gross: Term): void => model.require(`${label} (its floor, on fixed signs)`, gross, { minValue });
    model.grossFloors.push({ label, level: minValue, impose });
  },
};

const requireWeightLimit: Method<WeightLimitOptions> = {
  rules: WEIGHT_LIMIT_RULES,
  check: checkLimits,
  apply: ({ labelIdentifiers, ...limits }, { label, model, sample: { weights, assets } }) =>
    model.require(label, weights.select(labelIdentifiers ?? assets).entries(), limits),
};

const requireLabelLimits: Method<LabelLimitsOptions> = {
  rules: { ...WEIGHT_LIMIT_RULES, grossWeight: is.boolean },
  check: checkLimits,
  apply({ labelIdentifiers, grossWeight, minValue, maxValue }, { label, model, sample }) {
    const group = sample.weights.select(labelIdentifiers ?? sample.assets);
    if (grossWeight) model.require(label, group.sumAbs(), { minValue: binding(minValue), maxValue });
    else model.require(label, group.sum(), { minValue, maxValue });
  },
};

const requireTargetVolatility: Method<{ readonly pctVolTarget?: Varying }> = {
  rules: { pctVolTarget: AMOUNT },
  apply: ({ pctVolTarget = 10 }, context) => capVolatility(context.sample.weights, pctVolTarget, context),
};

const requireTrackingErrorUpperBound: Method<{ readonly annTePct: Varying; readonly benchmarkWeights: ByAsset }> = {
  rules: { ...BENCHMARK_RULES, annTePct: is.required(AMOUNT) },
  apply: ({ annTePct, benchmarkWeights }, context) =>
    capVolatility(active(context.sample, benchmarkWeights), annTePct, context),
};

const requireActiveShareUpperBound: Method<{ readonly upperBound: Varying; readonly benchmarkWeights: ByAsset }> = {
  rules: { ...BENCHMARK_RULES, upperBound: is.required(AMOUNT) },
  apply: ({ upperBound, benchmarkWeights }, { label, model, sample }) =>
    model.require(label, active(sample, benchmarkWeights).sumAbs(), { maxValue: 2 * upperBound }),
};

const requireLimitedWeightsTurnover: Method<TurnoverOptions & { readonly maxWeightChange?: Varying }> = {
  rules: { initialWeights: isByAsset, maxWeightChange: AMOUNT },
  apply: ({ initialWeights, maxWeightChange = 0.05 }, context) =>
    within(trades(context.sample, initialWeights), maxWeightChange, context),
};

const requireLimitedParticipation: Method<ParticipationOptions> = {
  rules: {
    aum: is.required(isVarying({ above: 0 })),
    initialWeights: isByAsset,
    medianDailyVolumeUsd: is.required(is.either(is.recordOf(is.number({ min: 0 })), is.instanceOf(Frame))),
    maxParticipationPct: AMOUNT,
  },
  apply({ aum, initialWeights, medianDailyVolumeUsd, maxParticipationPct = 10 }, { label, model, sample }) {
    const changes = trades(sample, initialWeights).entries();
    sample.byAsset(medianDailyVolumeUsd).forEach((volume, i) => {
      const most = (volume * maxParticipationPct) / 100 / aum;
      model.require(label, changes[i], { minValue: -most, maxValue: most });
    });
  },
};

const requireSignalTolerance: Method<{ readonly tolerance?: Varying }> = {
  rules: { tolerance: AMOUNT },
  apply: ({ tolerance = 0.1 }, context) =>
    within(context.sample.weights.minus(context.sample.signal), tolerance, context),
};

const requireCvar: Method<TailOptions & { readonly maxValue: Varying }> = {
  rules: {
    ...TAIL_RULES,
    maxValue: is.required(isVarying()),
    minValue: is.satisfying('left out, since a floor on a loss is not convex', (value) => value === undefined),
  },
  apply: ({ percentile, maxValue }, { label, model, sample }) =>
    model.require(label, cvar(sample, percentile), { maxValue }),
};

const requireVar: typeof requireCvar = {
  ...requireCvar,
  apply(options, context) {
    warnOfVar(context);
    requireCvar.apply(options, context);
  },
};

const requireCustom: Method<Range & CustomOptions<Term | LinearVector>> = {
  rules: { ...RANGE_RULES, ...CUSTOM_RULES },
  check: checkLimits,
  apply({ fn, minValue, maxValue }, { label, model, sample }) {
    const result = fn(sample.weights, sample);
    checkArgument('fn', 'its result', result, is.either(is.instanceOf(Term), is.instanceOf(LinearVector)));
    model.require(label, result instanceof Term ? result : result.entries(), { minValue, maxValue });
  },
};

export const REQUIREMENTS = {
  requireLongOnly: fixed((weights) => weights.entries(), { minValue: 0 }),
  requireFullyInvested: fixed((weights) => weights.sum(), { minValue: 1, maxValue: 1 }),
  requireLongShortNeutral: fixed((weights) => weights.sum(), { minValue: 0, maxValue: 0 }),
  requireNetLeverage,
  requireGrossLeverage,
  requireWeightLimit,
  requireLabelLimits,
  requireTargetVolatility,
  requireTrackingErrorUpperBound,
  requireActiveShareUpperBound,
  requireLimitedWeightsTurnover,
  requireLimitedParticipation,
  requireSignalTolerance,
  requireCvar,
  requireVar,
  requireCustom,
};
