// Which variants a sweep runs.
import { Decimal } from 'decimal.js';
import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import type { ParamSpec, ParamSpecs, ParamValue } from '../engine/instrument/params.js';
import { Random } from '../math/random.js';

/** Numbers from `min` to `max`. What is left out comes from the class's `@param`, so `{}` is the declared range. */
export interface ParamRange {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  /** In place of a step: how many values a grid takes. Default 5. */
  readonly points?: number;
  readonly integer?: boolean;
  /** Spaces the values by equal ratios. */
  readonly log?: boolean;
}

/** The values of each parameter: a list or a range. */
export type Grid = Readonly<Record<string, readonly ParamValue[] | ParamRange>>;

export type Params = Readonly<Record<string, ParamValue>>;

type ValueOf<Axis> = Axis extends readonly (infer Value)[] ? Value : number;

/** One variant of a grid. */
export type GridParams<G extends Grid> = { readonly [Name in keyof G]: ValueOf<G[Name]> };

export interface Search {
  readonly samples?: number;
  readonly seed?: number;
  readonly where?: (params: Params) => boolean;
}

interface Axis {
  readonly name: string;
  readonly values: readonly ParamValue[];
  /** For a range with no step, which a random search is free to sample anywhere. */
  readonly draw?: (uniform: number) => number;
}

const MOST_VARIANTS = 1_000_000;
const DEFAULT_POINTS = 5;
const isValues = is.arrayOf(is.either(is.number(), is.string, is.boolean), { minLength: 1 });
const RANGE_RULES = {
  min: is.number(),
  max: is.number(),
  step: is.number({ above: 0 }),
  points: is.integer({ min: 2, max: MOST_VARIANTS }),
  integer: is.boolean,
  log: is.boolean,
};

export function invalidSweep(message: string): never {
  throw new TenorlineError('INVALID_OPTION', `sweep: ${message}`);
}

/** The same text for the same parameters, in whatever order. */
export const keyOf = (params: object): string =>
  JSON.stringify(Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1)));

export const describeParams = (params: object): string =>
  Object.entries(params)
    .map(([name, value]) => `${name}=${String(value)}`)
    .join(', ');

/** In decimals, so that steps of 0.1 reach 0.3 and not 0.30000000000000004. */
function stepped(name: string, min: number, max: number, step: number): number[] {
  const count = new Decimal(max).minus(min).dividedToIntegerBy(step).toNumber() + 1;
  if (count > MOST_VARIANTS) invalidSweep(`"${name}" would have ${count} values. Give it a larger step.`);
  return Array.from({ length: count }, (_, i) => new Decimal(step).times(i).plus(min).toNumber());
}

function rangeAxis(name: string, range: ParamRange, spec: ParamSpec = {}): Axis {
  checkOptions(`sweep, range of "${name}"`, range, RANGE_RULES);
  if (Object.keys(range).length === 0) {
    if (spec.choices) return { name, values: spec.choices };
    if (typeof spec.default === 'boolean') return { name, values: [false, true] };
  }
  const { min = spec.min, max = spec.max, integer = spec.integer, points, log } = range;
  const step = range.step ?? (points === undefined && !log ? spec.step : undefined);
  if (min === undefined || max === undefined) invalidSweep(`"${name}" needs a list of values, or a "min" and a "max".`);
  if (max < min) invalidSweep(`the "max" of "${name}", ${max}, is below its "min", ${min}.`);
  if (log && min <= 0) invalidSweep(`"${name}" is on a log scale, so its "min" must be above 0.`);
  if (integer && ![min, max, step ?? 1].every(Number.isInteger)) {
    invalidSweep(`"${name}" is a whole number, so its "min", "max" and "step" must be too.`);
  }
  if (step !== undefined) {
    if (points !== undefined || log) invalidSweep(`give "${name}" a "step", or "points" and "log", not both.`);
    return { name, values: stepped(name, min, max, step) };
  }
  const between = (share: number, top: number): number => {
    const value = log ? min * (top / min) ** share : min + share * (top - min);
    return Math.min(top, Math.max(min, Number(value.toPrecision(12))));
  };
  const values = Array.from({ length: points ?? DEFAULT_POINTS }, (_, i) => {
    const value = between(i / ((points ?? DEFAULT_POINTS) - 1), max);
    return integer ? Math.round(value) : value;
  });
  const draw = (uniform: number): number =>
    integer ? Math.min(max, Math.floor(between(uniform, max + 1))) : between(uniform, max);
  return { name, values: [...new Set(values)], draw: points === undefined ? draw : undefined };
}

function axisOf(name: string, given: Grid[string], specs: ParamSpecs): Axis {
  const spec = Object.hasOwn(specs, name) ? specs[name] : undefined;
  if (!Array.isArray(given) && !ArrayBuffer.isView(given)) {
    const range = given as ParamRange;
    const declared = Object.keys(specs);
    if (!spec && declared.length > 0 && range?.min === undefined) {
      invalidSweep(`the class declares no parameter "${name}". ${suggest(name, declared)}`);
    }
    return rangeAxis(name, range, spec);
  }
  checkOptions('sweep, grid', { [name]: given }, { [name]: isValues });
  // Sets also turn -0 into 0, as JSON does.
  const values = [...new Set(given as readonly ParamValue[])];
  if (values.length < (given as readonly ParamValue[]).length) invalidSweep(`"${name}" lists a value twice.`);
  return { name, values };
}

/** Each declared parameter that has choices or a range, and is not held fixed. */
function declaredGrid(specs: ParamSpecs, fixed: object): Grid {
  const free = Object.entries(specs).filter(
    ([name, { min, max, choices }]) => !(name in fixed) && (choices ?? (min !== undefined && max !== undefined)),
  );
  return Object.fromEntries(free.map(([name]) => [name, {}]));
}

function everyVariant(axes: readonly Axis[]): Params[] {
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_VARIANTS) invalidSweep(`the grid has ${count} variants. Thin it, or search it with "samples".`);
  return axes.reduce<Params[]>(
    (variants, { name, values }) => variants.flatMap((rest) => values.map((value) => ({ ...rest, [name]: value }))),
    [{}],
  );
}

/** Distinct variants, so fewer than `samples` if there are no more. A larger search begins with a smaller one. */
function randomVariants(axes: readonly Axis[], { samples, seed, where }: Required<Search>): Params[] {
  const random = new Random(seed);
  const found = new Map<string, Params>();
  const pick = ({ values, draw }: Axis): ParamValue =>
    draw ? draw(random.uniform()) : values[random.integer(0, values.length - 1)];
  for (let misses = 0; found.size < samples && misses < 20_000 + 30 * found.size; misses++) {
    const params = Object.fromEntries(axes.map((axis) => [axis.name, pick(axis)]));
    if (found.has(keyOf(params)) || !where(params)) continue;
    found.set(keyOf(params), params);
    misses = 0;
  }
  return [...found.values()];
}

/** The variants in order: in a grid, the last parameter changes fastest. */
export function variantsOf(grid: Grid | undefined, specs: ParamSpecs, fixed: object, search: Search): Params[] {
  const { samples, seed, where = () => true } = search;
  const axes = Object.entries(grid ?? declaredGrid(specs, fixed)).map(([name, given]) => axisOf(name, given, specs));
  if (axes.length === 0) invalidSweep('there is nothing to vary. Give a "grid", or a class with @param ranges.');
  const clash = axes.find(({ name }) => name in fixed);
  if (clash) invalidSweep(`"${clash.name}" is both in the grid and among the fixed options.`);
  if (seed !== undefined && samples === undefined) invalidSweep('"seed" is for a random search: give "samples" too.');
  const variants =
    samples === undefined
      ? everyVariant(axes).filter((params) => where(params))
      : randomVariants(axes, { samples, seed: seed ?? 1, where });
  return variants.length > 0 ? variants : invalidSweep('"where" refuses every variant.');
}
