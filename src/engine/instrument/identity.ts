// When two sets of options describe the same thing.
import { Digest } from '../../base/hash.js';
import { isList, isPlainObject } from '../../base/options.js';
import { Frame } from '../../series/frame.js';
import { Series } from '../../series/series.js';

/** Anything that is wholly described by its class and its options. */
export interface Described {
  readonly name: string;
  readonly options: object;
}

const isDescribed = (value: object): value is Described => 'options' in value && isPlainObject(value.options);

const givenKeys = (record: Record<string, unknown>): string[] =>
  Object.keys(record)
    .filter((key) => record[key] !== undefined && key !== 'env')
    .sort();

/** Functions, and objects of unknown classes, are the same only if they are identical. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || a.constructor !== b.constructor) return false;
  if (isList(a) && isList(b)) return a.length === b.length && Array.from(a).every((one, i) => sameValue(one, b[i]));
  if (isPlainObject(a) && isPlainObject(b)) {
    const keys = givenKeys(a);
    return sameValue(keys, givenKeys(b)) && keys.every((key) => sameValue(a[key], b[key]));
  }
  if (a instanceof Map) return sameValue([...a], [...(b as typeof a)]);
  if (a instanceof Date || a instanceof Series || a instanceof Frame) {
    return sameValue(a.toJSON(), (b as typeof a).toJSON());
  }
  return isDescribed(a) && sameValue(a.options, (b as Described).options);
}

/** Leaves out the numbers in tables, so that a name does not change with the data. */
function sketch(value: unknown): string {
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(sketch).join()}]`;
  if (isPlainObject(value))
    return `{${givenKeys(value)
      .map((key) => `${key}:${sketch(value[key])}`)
      .join()}}`;
  if (value instanceof Date) return String(value.getTime());
  return 'name' in value && typeof value.name === 'string' ? value.name : 'object';
}

/** Eight hexadecimal digits that depend on the options alone. */
export function fingerprint(options: object): string {
  return new Digest().text(sketch(options)).toString().slice(0, 8).toUpperCase();
}
