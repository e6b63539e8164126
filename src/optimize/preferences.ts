// The objectives of a PortfolioOptimizer. Each gives the term that is maximised, before its `value`.
import { checkArgument, is, type Rules } from '../base/options.js';
import { equalRiskWeights, inverseVolatilityWeights } from './risk-weights.js';
import { isByAsset, type ByAsset, type Sample, type TermData, type Varying } from './sample.js';
import { isVarying, type Current, type StepContext } from './steps.js';
import { Term } from './terms/term.js';
import type { Entries, LinearVector } from './terms/vector.js';

export interface Preference {
  /** How much it counts among the objectives, zero or more. Default 1. */
  readonly value?: Varying;
}

export interface TailOptions {
  /** The share of the worst rows, in percent. Default 5. */
  readonly percentile?: Varying;
}

export interface TurnoverOptions {
  /** Default: the weights before this solve. */
  readonly initialWeights?: ByAsset;
}

export interface CustomOptions<Result> {
  /** Builds the term from the weights. */
  readonly fn: (weights: LinearVector, data: TermData) => Result;
  /** Its name in errors and results. */
  readonly label?: string;
}

/** The options of one method, and what it does to a model. */
export interface Method<Options> {
  readonly rules: Rules;
  /** Checks across options, when the method is called. */
  readonly check?: (options: Options) => void;
  readonly apply: (options: Current<Options>, context: StepContext) => void;
}

export const AMOUNT = isVarying({ min: 0 });
export const TAIL_RULES = { percentile: isVarying({ above: 0, below: 100 }) };
export const CUSTOM_RULES = { fn: is.required(is.function), label: is.string };

export function cvar(sample: Sample, percentile = 5): Term {
  return sample.portfolioReturns.times(-1).meanOfLargest((sample.returns.length * percentile) / 100);
}

export function warnOfVar({ label, sample }: StepContext): void {
  sample.warn(`${label} uses CVaR, which is never below VaR, since VaR is not convex. The result is on the safe side.`);
}

export const trades = (sample: Sample, initial?: Entries): LinearVector => sample.weights.minus(initial ?? sample.base);

const distance = ({ weights }: Sample, target: Entries): Term => weights.minus(target).sumSquares();

function preference<Options>(
  sign: 1 | -1,
  rules: Rules,
  term: (sample: Sample, options: Current<Options>, context: StepContext) => Term,
): Method<Options & Preference> {
  return {
    rules: { ...rules, value: AMOUNT },
    apply(options, context) {
      const { value = 1 } = options as Current<Preference>;
      context.model.maximise(context.label, term(context.sample, options, context).times(sign * value));
    },
  };
}

const sumOfSquares = preference(-1, {}, ({ weights }) => weights.sumSquares());

const preferMeanVariance: Method<{ readonly riskAversion?: Varying }> = {
  rules: { riskAversion: AMOUNT },
  apply: ({ riskAversion = 1 }, { label, model, sample }) =>
    model.maximise(label, sample.expectedReturn.minus(sample.variance.times(riskAversion))),
};

const preferGrossLeverage: Method<Preference & { readonly grossLeverage?: Varying }> = {
  rules: { value: AMOUNT, grossLeverage: AMOUNT },
  apply({ value = 1, grossLeverage: level = 1 }, { label, model, sample }) {
    const penalise = (excess: Term): void => model.maximise(label, excess.positivePart().square().times(-value));
    penalise(sample.weights.sumAbs().minus(level));
    model.grossFloors.push({ label, level, impose: (gross) => penalise(gross.times(-1).plus(level)) });
  },
};

const preferCustom: Method<Preference & CustomOptions<Term>> = {
  rules: { ...CUSTOM_RULES, value: isVarying() },
  apply({ fn, value = 1 }, { label, model, sample }) {
    const term = checkArgument('fn', 'its result', fn(sample.weights, sample), is.instanceOf(Term));
    model.maximise(label, term.times(value));
  },
};

export const PREFERENCES = {
  preferMeanVariance,
  preferGrossLeverage,
  preferCustom,
  preferMaximumReturn: preference<{ expectedReturns?: ByAsset }>(
    1,
    { expectedReturns: isByAsset },
    (sample, options) =>
      options.expectedReturns
        ? sample.weights.dot(options.expectedReturns).minus(sample.shortfallOfShorts)
        : sample.expectedReturn,
  ),
  preferMinimumVariance: preference(-1, {}, (sample) => sample.variance),
  preferMaximumDiversification: sumOfSquares,
  preferWeightsL2Penalty: sumOfSquares,
  preferWeightsL1Penalty: preference(-1, {}, ({ weights }) => weights.sumAbs()),
  preferMinimumTurnover: preference<TurnoverOptions>(-1, { initialWeights: isByAsset }, (sample, { initialWeights }) =>
    trades(sample, initialWeights).sumAbs(),
  ),
  preferSignal: preference(-1, {}, (sample) => distance(sample, sample.signal)),
  preferInverseVolWeighting: preference(-1, {}, (sample) => distance(sample, inverseVolatilityWeights(sample))),
  preferEqualRiskContribution: preference(-1, {}, (sample) => distance(sample, equalRiskWeights(sample))),
  preferNetLeverage: preference<{ netLeverage?: Varying }>(-1, { netLeverage: isVarying() }, (sample, options) =>
    sample.weights
      .sum()
      .minus(options.netLeverage ?? 1)
      .square(),
  ),
  preferTargetReturn: preference<{ pctReturnTarget?: Varying }>(
    -1,
    { pctReturnTarget: isVarying() },
    ({ weights, avgReturns, periodsPerYear }, { pctReturnTarget = 10 }) =>
      weights
        .dot(avgReturns)
        .times(periodsPerYear)
        .minus(pctReturnTarget / 100)
        .square(),
  ),
  preferLowerCvar: preference<TailOptions>(-1, TAIL_RULES, (sample, { percentile }) => cvar(sample, percentile)),
  preferLowerVar: preference<TailOptions>(-1, TAIL_RULES, (sample, { percentile }, context) => {
    warnOfVar(context);
    return cvar(sample, percentile);
  }),
};
