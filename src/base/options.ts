// Hand-made rather than a schema library, whose import alone would take most of the core entry's start-up time.
import { quote, TenorlineError } from './errors.js';
import { remember } from './memo.js';
import { nearMiss, suggest } from './spelling.js';

/** What one option may hold. */
export interface Rule {
  /** Completes "must be …". */
  readonly expected: string;
  /** May throw a TenorlineError of its own to give a more exact cause. */
  readonly accepts: (value: unknown) => boolean;
  readonly required?: boolean;
}

/** Rules by option name. An option may be left out unless its rule is wrapped in `is.required`. */
export type Rules = Readonly<Record<string, Rule>>;

/** Limits on a number: `min` and `max` are included, `above` and `below` are not. */
export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

const rule = (expected: string, accepts: (value: unknown) => boolean): Rule => ({ expected, accepts });

function numeric(noun: string, test: (value: unknown) => boolean, { min, max, above, below }: Bounds): Rule {
  const limits = Object.entries({ 'at least': min, above, 'at most': max, below }).filter(([, x]) => x !== undefined);
  const range = limits.map(([word, limit]) => `${word} ${limit}`).join(' and ');
  return rule(range ? `${noun}, ${range}` : noun, (value) => {
    const x = value as number;
    return test(x) && x >= (min ?? x) && x <= (max ?? x) && x > (above ?? -Infinity) && x < (below ?? Infinity);
  });
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> & Iterable<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function checkItems(item: Rule, entries: Iterable<[string | number, unknown]>): true {
  for (const [key, value] of entries) {
    if (!item.accepts(value)) {
      throw new TenorlineError('INVALID_OPTION', `item ${key} must be ${item.expected}, got ${quote(value)}.`);
    }
  }
  return true;
}

/** Makers of option rules. */
export const is = {
  anything: rule('anything', () => true),
  boolean: rule('true or false', (value) => typeof value === 'boolean'),
  string: rule('a non-empty string', (value) => typeof value === 'string' && value.trim() !== ''),
  function: rule('a function', (value) => typeof value === 'function'),
  list: rule('an array or a typed array', isList),
  currency: rule('a currency code such as "USD"', (value) => typeof value === 'string' && /^[A-Z]{3}$/.test(value)),
  number: (bounds: Bounds = {}): Rule => numeric('a finite number', Number.isFinite, bounds),
  integer: (bounds: Bounds = {}): Rule => numeric('a whole number', Number.isInteger, bounds),
  oneOf: (...choices: readonly unknown[]): Rule =>
    rule(`one of ${choices.map(quote).join(', ')}`, (value) => choices.includes(value)),
  instanceOf: (type: abstract new (...args: never[]) => unknown): Rule =>
    rule(`an instance of ${type.name}`, (value) => value instanceof type),
  arrayOf: (item: Rule, { minLength = 0 }: { readonly minLength?: number } = {}): Rule =>
    rule(
      minLength > 0 ? `an array of at least ${minLength}` : 'an array',
      (value) => isList(value) && value.length >= minLength && checkItems(item, Array.from(value).entries()),
    ),
  recordOf: (item: Rule): Rule =>
    rule('a plain object', (value) => isPlainObject(value) && checkItems(item, Object.entries(value))),
  /** A nested options object. */
  shape: (rules: Rules): Rule =>
    rule('a plain object', (value) => isPlainObject(value) && checkOptions('', value, rules) === value),
  either: (...rules: readonly Rule[]): Rule =>
    rule(rules.map(({ expected }) => expected).join(' or '), (value) => rules.some(({ accepts }) => accepts(value))),
  /** Whatever `parse` takes without throwing. */
  parsedBy: <T>(expected: string, parse: (value: T) => unknown): Rule =>
    rule(expected, (value) => {
      parse(value as T);
      return true;
    }),
  satisfying: rule,
  required: (inner: Rule): Rule => ({ ...inner, required: true }),
};

/** Every variant of a sweep brings the same keys of its own. */
const nearMisses = new WeakMap<Rules, Map<string, string>>();

function checkValue(prefix: string, key: string, value: unknown, { accepts, expected }: Rule): void {
  let accepted: boolean;
  try {
    accepted = accepts(value);
  } catch (cause) {
    if (!(cause instanceof TenorlineError)) throw cause;
    throw new TenorlineError(cause.code, `${prefix}option "${key}": ${cause.message}`, { cause });
  }
  if (!accepted) {
    throw new TenorlineError('INVALID_OPTION', `${prefix}option "${key}" must be ${expected}, got ${quote(value)}.`);
  }
}

/**
 * Checks `options` against `rules` and returns them. Unknown keys are refused; with `allowOthers`,
 * only those that look like a misspelt known one.
 */
export function checkOptions<T>(owner: string, options: T, rules: Rules, { allowOthers = false, remedy = '' } = {}): T {
  const prefix = owner ? `${owner}: ` : '';
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TenorlineError('INVALID_OPTION', `${prefix}expected an options object, got ${quote(options)}.`);
  }
  const given = options as Record<string, unknown>;
  for (const key of Object.keys(given)) {
    if (Object.hasOwn(rules, key)) {
      if (given[key] !== undefined) checkValue(prefix, key, given[key], rules[key]);
      continue;
    }
    if (allowOthers) {
      const known = remember(nearMisses, rules, () => new Map<string, string>());
      const near = remember(known, key, () => nearMiss(key, Object.keys(rules)) ?? '');
      if (near === '' || (key === `${near}s` && isList(given[key]))) continue;
    }
    const hint = `${suggest(key, Object.keys(rules))} ${nearMiss(key, Object.keys(rules)) ? '' : remedy}`.trim();
    throw new TenorlineError('INVALID_OPTION', `${prefix}unknown option "${key}". ${hint}`);
  }
  for (const key in rules) {
    if (rules[key].required && given[key] === undefined) {
      throw new TenorlineError('INVALID_OPTION', `${prefix}option "${key}" is required: ${rules[key].expected}.`);
    }
  }
  return options;
}

/** Checks one positional argument. */
export function checkArgument<T>(owner: string, name: string, value: T, { accepts, expected }: Rule): T {
  if (accepts(value)) return value;
  throw new TenorlineError('INVALID_OPTION', `${owner}: ${name} must be ${expected}, got ${quote(value)}.`);
}
