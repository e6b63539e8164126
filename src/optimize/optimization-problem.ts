import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, type Rules } from '../base/options.js';
import { checkLimits, naming, type Limits, type Model } from './model.js';
import { Optimizer } from './optimizer.js';
import { METRICS, TERM_TYPES, termFault, termsOf, type TermOptions } from './problem-terms.js';
import type { Sample, Varying } from './sample.js';
import { detached, isSourceValue, Sources, STANDARD_SOURCES, unknownSource, type Source } from './sources.js';
import { isVarying, Steps } from './steps.js';

export interface ObjectiveOptions extends TermOptions {
  /** The term's weight in the total that is maximised: negative to make it small. */
  readonly value: Varying;
}

export interface BoundsOptions extends TermOptions, Limits<Varying> {}

const TERM_RULES: Rules = {
  termType: is.required(is.oneOf(...TERM_TYPES)),
  constraintId: is.string,
  element: is.string,
  metric: is.oneOf(...METRICS),
  base: is.string,
  weights: is.string,
};
const OBJECTIVE_RULES = { ...TERM_RULES, value: is.required(isVarying()) };
const BOUNDS_RULES = { ...TERM_RULES, minValue: isVarying(), maxValue: isVarying() };

function checkTerm(owner: string, options: TermOptions, rules: Rules): void {
  const fault = termFault(checkOptions(owner, options, rules));
  if (fault) throw new TenorlineError('INVALID_OPTION', `${owner}: ${fault}`);
}

function nameOf({ termType, element, metric, base, weights }: TermOptions): string {
  const words = [
    termType,
    element,
    metric === termType ? '' : metric,
    base && `less ${base}`,
    weights && `times ${weights}`,
  ];
  return words.filter(Boolean).join(' ');
}

/** Whether the term is the portfolio's mean return. */
function isMeanReturn(
  { termType, element = 'ALL', metric = 'LINEAR', weights }: TermOptions,
  sources: Sources,
): boolean {
  const summed = termType === 'WEIGHT' && metric === 'LINEAR' && ['ALL', 'SUM_', '_SUM'].includes(element);
  return summed && weights === 'AVG_RET.' && sources.isStandard(weights);
}

/** Objectives and bounds on weights, exposures, variances and returns, in terms of named sources of data. */
export class OptimizationProblem extends Optimizer {
  #objectives = new Steps<Sources>();
  #bounds = new Steps<Sources>();
  #sources = new Map<string, Source>();

  /** Adds `value` × the term to what is maximised. */
  setOptimizerObjective(options: ObjectiveOptions): this {
    checkTerm('setOptimizerObjective', options, OBJECTIVE_RULES);
    const { value, ...spec } = options;
    const label = spec.constraintId ?? this.#objectives.freshLabel(nameOf(spec));
    this.#objectives.set(label, { value }, OBJECTIVE_RULES, (now, { model, sample }, sources) => {
      // Lowering the worst return is never meant, and is not convex, so either sign raises it.
      const factor = spec.termType === 'SERIES' && spec.metric === 'MIN' ? Math.abs(now.value) : now.value;
      const [term = sample.weights.dot(0)] = termsOf(spec, sample, sources, 'objective');
      const net = factor > 0 && isMeanReturn(spec, sources) ? term.minus(sample.shortfallOfShorts) : term;
      model.maximise(label, net.times(factor));
    });
    return this;
  }

  /** Keeps the term, or with 'ALL' each of its entries, within limits. */
  setOptimizerBounds(options: BoundsOptions): this {
    const owner = 'setOptimizerBounds';
    checkTerm(owner, options, BOUNDS_RULES);
    const { minValue, maxValue, ...spec } = options;
    if (spec.termType === 'ALTERNATIVE') {
      throw new TenorlineError('INVALID_OPTION', `${owner}: an ALTERNATIVE can only be an objective.`);
    }
    naming(owner, () => checkLimits(options));
    const label = spec.constraintId ?? this.#bounds.freshLabel(nameOf(spec));
    this.#bounds.set(label, { minValue, maxValue }, BOUNDS_RULES, (limits, { model, sample }, sources) => {
      const terms = termsOf(spec, sample, sources, 'bound');
      const floored = limits.maxValue === undefined && (spec.element ?? 'ALL') !== 'ALL' && isMeanReturn(spec, sources);
      model.require(label, floored ? terms[0].minus(sample.shortfallOfShorts) : terms, limits);
    });
    return this;
  }

  /** Names data for `base`, `weights` and the element of a variance. It may replace a standard source. */
  setSource(name: string, value: Source): this {
    checkArgument('setSource', 'name', name, is.string);
    naming(`setSource "${name}"`, () =>
      checkOptions('', { value }, { value: is.required(is.either(is.function, isSourceValue)) }),
    );
    this.#sources.set(name, detached(value));
    return this;
  }

  /** What `setSource` was given. */
  getSourceValue(name: string): Source {
    if (this.#sources.has(name)) return detached(this.#sources.get(name)!);
    if (!Object.hasOwn(STANDARD_SOURCES, name)) throw unknownSource(name, this.#sources.keys());
    throw new TenorlineError(
      'MISSING_DATA',
      `"${name}" is worked out in each solve. A source function can read it then.`,
    );
  }

  /** Removes the objectives and the bounds. The sources stay. */
  clearOptimizerSetting(): this {
    this.#objectives = new Steps();
    this.#bounds = new Steps();
    return this;
  }

  override copy(): OptimizationProblem {
    const copy = new OptimizationProblem(this.settings);
    copy.#objectives = this.#objectives.copy();
    copy.#bounds = this.#bounds.copy();
    copy.#sources = new Map(this.#sources);
    return copy;
  }

  /** @internal */
  override fill(model: Model, sample: Sample): void {
    const sources = new Sources(this.#sources, sample);
    this.#objectives.apply(model, sample, sources);
    this.#bounds.apply(model, sample, sources);
  }
}
