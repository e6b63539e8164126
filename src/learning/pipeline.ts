import { TenorlineError } from '../base/errors.js';
import { is, type Rules } from '../base/options.js';
import {
  BaseEstimator,
  cloneMembers,
  isMembers,
  isPredictor,
  isTransformer,
  predictionsOf,
  signalsOf,
  type Estimator,
  type Hyperparameters,
  type Predictor,
  type Transformer,
} from './estimator.js';
import { daysOf, FeatureTable } from './table.js';

export interface PipelineOptions {
  /** By name, in order: transformers, then a model if the pipeline is to predict. */
  readonly steps: Readonly<Record<string, Estimator>>;
}

interface FittedSteps {
  readonly steps: Readonly<Record<string, Estimator>>;
  readonly transformers: readonly (readonly [string, Transformer])[];
  readonly model?: Predictor;
}

function applyStep(name: string, step: Transformer, x: FeatureTable): FeatureTable {
  const output = step.transform(x);
  const days = daysOf(x);
  const kept = output instanceof FeatureTable && output.length === x.length && daysOf(output);
  if (kept && (kept === days || kept.every((day, row) => day === days[row] && output.cids[row] === x.cids[row]))) {
    return output;
  }
  throw new TenorlineError('INVALID_DATA', `Pipeline: step "${name}" must return its rows in order: use withFeatures.`);
}

/** Fits each step on the output of the one before. It fits copies, so steps can be shared between pipelines. */
export class Pipeline extends BaseEstimator<PipelineOptions, FittedSteps> implements Predictor, Transformer {
  static override readonly optionRules: Rules = {
    steps: is.required(isMembers(is.either(isTransformer, isPredictor))),
  };

  constructor(options: PipelineOptions) {
    super(options);
    const early = Object.entries(options.steps).slice(0, -1);
    const misplaced = early.find(([, step]) => !transforms(step));
    if (misplaced) this.invalid(`step "${misplaced[0]}" is a model, so it must come last.`);
  }

  override clone(params: Hyperparameters = {}): this {
    return super.clone({ steps: cloneMembers('Pipeline', this.options.steps, params) });
  }

  /** Each step checks for itself. */
  protected override needsTarget(): boolean {
    return false;
  }

  protected override learn(x: FeatureTable, y: Float64Array): FittedSteps {
    const steps = cloneMembers('Pipeline', this.options.steps);
    const transformers: [string, Transformer][] = [];
    const target = (y.length > 0 ? y : undefined) as Float64Array;
    for (const [name, step] of Object.entries(steps)) {
      if (x.features.length === 0) {
        throw new TenorlineError('MISSING_DATA', `Pipeline: step "${transformers.at(-1)?.[0]}" kept no feature.`);
      }
      step.fit(x, target);
      if (!transforms(step)) return { steps, transformers, model: step };
      transformers.push([name, step]);
      x = applyStep(name, step, x);
    }
    return { steps, transformers };
  }

  /** The fitted steps, by name. */
  get steps(): Readonly<Record<string, Estimator>> {
    return this.learnt().steps;
  }

  /** Applies every transformer, which gives the inputs of the model. */
  transform(x: FeatureTable): FeatureTable {
    const { transformers, model } = this.learnt(x);
    const inputs = transformers.reduce((table, [name, step]) => applyStep(name, step, table), x);
    return model instanceof Pipeline ? model.transform(inputs) : inputs;
  }

  predict(x: FeatureTable): Float64Array {
    return predictionsOf(...this.#modelAndInputs(x));
  }

  createSignals(x: FeatureTable): Float64Array {
    return signalsOf(...this.#modelAndInputs(x));
  }

  canPredict(cid: string): boolean {
    return this.learnt().model?.canPredict?.(cid) ?? true;
  }

  /** The model's, one for each input that it receives. */
  get coefs(): readonly number[] | undefined {
    return this.learnt().model?.coefs;
  }

  get intercept(): number | undefined {
    return this.learnt().model?.intercept;
  }

  /** The features left by the last selector, if there is one. */
  get selected(): readonly string[] | undefined {
    return (Object.values(this.steps) as Transformer[]).findLast((step) => step.selected)?.selected;
  }

  #modelAndInputs(x: FeatureTable): [Predictor, FeatureTable] {
    const { transformers, model } = this.learnt(x);
    if (!model) this.invalid('it cannot predict, because its last step is not a model.');
    return [model, transformers.reduce((table, [name, step]) => applyStep(name, step, table), x)];
  }
}

/** A pipeline has the methods of both kinds, so its last step decides. */
function transforms(step: Estimator): step is Transformer {
  return step instanceof Pipeline ? transforms(Object.values(step.options.steps).at(-1)!) : !('predict' in step);
}
