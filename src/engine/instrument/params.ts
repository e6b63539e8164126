// Declared options: `@param`, `static params` and `static optionRules`.
import 'reflect-metadata';
import { TenorlineError } from '../../base/errors.js';
import { remember } from '../../base/memo.js';
import { checkOptions, is, type Rule, type Rules } from '../../base/options.js';

export type ParamValue = number | string | boolean;

/** One option of a class, as the command line and sweeps see it. */
export interface ParamSpec {
  /** Without one, the option is required. */
  readonly default?: ParamValue;
  readonly min?: number;
  readonly max?: number;
  /** The spacing of a sweep's grid. Other values are still accepted. */
  readonly step?: number;
  readonly integer?: boolean;
  readonly choices?: readonly ParamValue[];
  readonly description?: string;
}

export type ParamSpecs = Readonly<Record<string, ParamSpec>>;

const METADATA: symbol = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));
const KEY = Symbol.for('tenorline.params');
const isParamValue = is.either(is.number(), is.string, is.boolean);
const SPEC_RULES = {
  default: isParamValue,
  min: is.number(),
  max: is.number(),
  step: is.number({ above: 0 }),
  integer: is.boolean,
  choices: is.arrayOf(isParamValue, { minLength: 1 }),
  description: is.string,
};

interface Configured {
  readonly options: object;
}

export interface ParamDecorator {
  <Value>(value: undefined, context: ClassFieldDecoratorContext<Configured, Value>): (this: Configured) => Value;
  (prototype: Configured, name: string): void;
}

const specsOn = (home: unknown): ParamSpecs | undefined =>
  home ? (Reflect.getOwnMetadata(KEY, home) as ParamSpecs | undefined) : undefined;

/** Declares a field as an option with a default and a range: `@param({ default: 20, min: 2 }) lookback!: number`. */
export function param(spec: ParamSpec = {}): ParamDecorator {
  return ((target: object, context: string | ClassFieldDecoratorContext) => {
    const legacy = typeof context === 'string';
    const [home, name] = legacy ? [target, context] : [context.metadata as object, String(context.name)];
    Reflect.defineMetadata(KEY, { ...specsOn(home), [name]: spec }, home);
    // A subclass's fields are defined after the base constructor returns, so the field fetches its own value.
    return legacy
      ? undefined
      : function (this: Configured): unknown {
          return (this.options as Record<string, unknown>)[name];
        };
  }) as ParamDecorator;
}

function ruleOf(owner: string, name: string, spec: ParamSpec): Rule {
  const { min, max, integer, choices, step } = checkOptions(`${owner}, parameter "${name}"`, spec, SPEC_RULES);
  const numeric = typeof spec.default === 'number' || (min ?? max ?? step ?? integer) !== undefined;
  let rule = is.anything;
  if (choices) rule = is.oneOf(...choices);
  else if (numeric) rule = (integer ? is.integer : is.number)({ min, max });
  else if (spec.default !== undefined) rule = typeof spec.default === 'string' ? is.string : is.boolean;
  if (spec.default === undefined) return is.required(rule);
  if (rule.accepts(spec.default)) return rule;
  throw new TenorlineError('INVALID_OPTION', `${owner}: the default of "${name}" must be ${rule.expected}.`);
}

interface Declarations {
  readonly params: ParamSpecs;
  readonly rules: Rules;
  /** A class that declares options of its own refuses all others. */
  readonly strict: boolean;
}

const declared = new WeakMap<object, Declarations>();

export function declarationsOf(type: object): Declarations {
  return remember(declared, type, () => {
    const own = <T>(key: PropertyKey): T | undefined =>
      Object.hasOwn(type, key) ? (Reflect.get(type, key) as T) : undefined;
    const parent = Object.getPrototypeOf(type) as object | null;
    const inherited = typeof parent === 'function' ? declarationsOf(parent) : undefined;
    const params = { ...specsOn(own(METADATA)), ...specsOn(own('prototype')), ...own<ParamSpecs>('params') };
    const rules = Object.entries(params).map(([name, spec]) => [name, ruleOf(own('name') ?? '', name, spec)] as const);
    return {
      params: { ...inherited?.params, ...params },
      rules: { ...inherited?.rules, ...own<Rules>('optionRules'), ...Object.fromEntries(rules) },
      strict: rules.length > 0 || Object.hasOwn(type, 'optionRules'),
    };
  });
}

/** The parameters that a class and its ancestors declare. */
export function paramsOf(type: abstract new (...args: never[]) => unknown): ParamSpecs {
  return declarationsOf(type).params;
}

/** Copies the parameters from the options to the fields of the same names. */
export function bindParams(object: Configured): void {
  for (const name of Object.keys(declarationsOf(object.constructor).params)) {
    Reflect.set(object, name, (object.options as Record<string, unknown>)[name]);
  }
}
