import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, type Rule, type Rules } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import { FeatureTable, finiteColumn } from './table.js';

/** Option values by name. In a pipeline or a vote, 'member.option' addresses a member's option. */
export type Hyperparameters = Readonly<Record<string, unknown>>;

export interface Predictor {
  fit(x: FeatureTable, y: Float64Array): unknown;
  /** One number per row. */
  predict(x: FeatureTable): ArrayLike<number>;
  /** An unfitted copy, with these options changed. */
  clone(params?: Hyperparameters): Predictor;
  /** One coefficient or importance per feature. */
  readonly coefs?: readonly number[];
  readonly intercept?: number;
  /** By cid. Only regression systems have them. */
  readonly betas?: Readonly<Record<string, number>>;
  /** What to trade, if that is not the prediction. */
  createSignals?(x: FeatureTable): ArrayLike<number>;
  /** False for a cid that the fitted model knows nothing about. Learners then leave its rows out. */
  canPredict?(cid: string): boolean;
}

export interface Transformer {
  fit(x: FeatureTable, y: Float64Array): unknown;
  /** The same rows, in the same order. */
  transform(x: FeatureTable): FeatureTable;
  /** An unfitted copy, with these options changed. */
  clone(params?: Hyperparameters): Transformer;
  /** The features kept. Only selectors have them. */
  readonly selected?: readonly string[];
}

export type Estimator = Predictor | Transformer;

export const hasMethods = (...methods: string[]): Rule =>
  is.satisfying(`an object with the methods ${methods.join(', ')}`, (value) =>
    methods.every((method) => typeof (value as Record<string, unknown> | null)?.[method] === 'function'),
  );

export const isPredictor = hasMethods('fit', 'predict', 'clone');
export const isTransformer = hasMethods('fit', 'transform', 'clone');
export const isTable = is.instanceOf(FeatureTable);

/** Gives an estimator checked options, `clone` and checks on its data. A subclass says what it learns. */
export abstract class BaseEstimator<Options extends object = object, Learnt = unknown> {
  /** A class that declares its options refuses all others. */
  static readonly optionRules: Rules | undefined;
  readonly options: Readonly<Options>;
  #fit?: { readonly features: readonly string[]; readonly learnt: Learnt };

  constructor(options: Options = {} as Options) {
    const { name, optionRules } = new.target;
    checkOptions(name, options, optionRules ?? {}, { allowOthers: !optionRules });
    this.options = Object.freeze({ ...options });
  }

  /** Works out whatever later calls need. `y` is empty if none was given and none is needed. */
  protected abstract learn(x: FeatureTable, y: Float64Array): Learnt;

  protected needsTarget(): boolean {
    return true;
  }

  fit(x: FeatureTable, y?: ArrayLike<number>): this {
    const { name } = this.constructor;
    checkArgument(name, 'x', x, isTable);
    if (x.length === 0 || x.features.length === 0) {
      throw new TenorlineError('MISSING_DATA', `${name}: there are no ${x.length ? 'features' : 'rows'} to fit on.`);
    }
    const target = y === undefined && !this.needsTarget() ? new Float64Array() : finiteColumn(name, 'y', y, x.length);
    this.#fit = undefined;
    this.#fit = { features: x.features, learnt: this.learn(x, target) };
    return this;
  }

  /** An unfitted copy, with these options changed. */
  clone(params: Hyperparameters = {}): this {
    const type = this.constructor as { readonly optionRules?: Rules } & (new (options: object) => this);
    const unknown = !type.optionRules && Object.keys(params).find((key) => !(key in this.options));
    if (unknown) {
      const hint = suggest(unknown, Object.keys(this.options));
      this.invalid(`"${unknown}" was neither given to the constructor nor declared in optionRules. ${hint}`);
    }
    return new type({ ...this.options, ...params });
  }

  /** What `learn` returned. Given `x`, also checks that it has the features that were fitted on. */
  protected learnt(x?: FeatureTable): Learnt {
    const { name } = this.constructor;
    if (!this.#fit) throw new TenorlineError('INVALID_STATE', `${name} is not fitted: call fit(x, y) first.`);
    const { features, learnt } = this.#fit;
    if (x === undefined) return learnt;
    const given = checkArgument(name, 'x', x, isTable).features;
    if (given.length === features.length && given.every((feature, j) => feature === features[j])) return learnt;
    throw new TenorlineError('INVALID_DATA', `${name} was fitted on ${features.join(', ')}, not ${given.join(', ')}.`);
  }

  protected invalid(fault: string): never {
    throw new TenorlineError('INVALID_OPTION', `${this.constructor.name}: ${fault}`);
  }
}

/** Named parts of a composite estimator. A name must suit 'name.option' and keep its place in an object. */
export const isMembers = (member: Rule): Rule =>
  is.satisfying(
    'an object with at least one estimator, under names that are not numbers and have no dot',
    (value) =>
      is.recordOf(member).accepts(value) &&
      Object.keys(value as object).length > 0 &&
      Object.keys(value as object).every((name) => !/\.|^\d*$/.test(name)),
  );

/** Unfitted copies of `members`. The key 'name.option' changes a member's option, and 'name' replaces the member. */
export function cloneMembers<T extends Estimator>(
  owner: string,
  members: Readonly<Record<string, T>>,
  params: Hyperparameters = {},
): Record<string, T> {
  const names = Object.keys(members);
  for (const key of Object.keys(params)) {
    const [name] = key.split('.');
    if (names.includes(name)) continue;
    throw new TenorlineError(
      'INVALID_OPTION',
      `${owner}: "${key}" addresses no member. Write it as "member.option". ${suggest(name, names)}`,
    );
  }
  const cloneOf = (name: string): T => {
    const own = Object.entries(params).filter(([key]) => key.startsWith(`${name}.`));
    const member = checkArgument(owner, `"${name}"`, (params[name] ?? members[name]) as T, hasMethods('clone'));
    return member.clone(Object.fromEntries(own.map(([key, value]) => [key.slice(name.length + 1), value]))) as T;
  };
  return Object.fromEntries(names.map((name) => [name, cloneOf(name)]));
}

/** What a fitted model trades: its adjusted signals if it has any, else its predictions. */
export const signalsOf = (model: Predictor, x: FeatureTable): Float64Array =>
  finiteColumn(model.constructor.name, 'the signal', model.createSignals?.(x) ?? model.predict(x), x.length);

export const predictionsOf = (model: Predictor, x: FeatureTable): Float64Array =>
  finiteColumn(model.constructor.name, 'the prediction', model.predict(x), x.length);
