import { suggest } from '../../base/spelling.js';
import { Frame } from '../../series/frame.js';
import { Ewm, Rolling } from '../../series/windows.js';
import { refuse } from './formula.js';

/** A number, a table of dates by cids, or windows that await their statistic. */
export type Value = number | Frame | Rolling<Frame> | Ewm<Frame>;

type Pairwise = (a: number, b: number) => number;

const OPERATORS: Readonly<Record<string, Pairwise>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
};

const FUNCTIONS: Readonly<Record<string, ((x: number) => number) | Pairwise>> = {
  abs: Math.abs,
  sign: Math.sign,
  sqrt: Math.sqrt,
  square: (x: number) => x * x,
  exp: Math.exp,
  log: Math.log,
  log1p: Math.log1p,
  tanh: Math.tanh,
  maximum: (a: number, b: number) => Math.max(a, b),
  minimum: (a: number, b: number) => Math.min(a, b),
};

/** The names of each method's arguments, in order, and what it does with them. */
type Method<On> = readonly [names: readonly string[], apply: (on: On, ...args: (number | undefined)[]) => Value];

const TABLE_METHODS: Readonly<Record<string, Method<Frame>>> = {
  shift: [['periods'], (table, periods) => table.shift(periods)],
  diff: [['periods'], (table, periods = 1) => pairwise(table, table.shift(periods), OPERATORS['-'])],
  pct_change: [['periods'], (table, periods = 1) => pairwise(table, table.shift(periods), (a, b) => a / b - 1)],
  cumsum: [[], (table) => table.cumsum()],
  abs: [[], (table) => table.abs()],
  clip: [['lower', 'upper'], (table, lower, upper) => table.clip(lower, upper)],
  ffill: [['limit'], (table, limit) => table.ffill(limit)],
  fillna: [['value'], (table, value) => table.fill(value!)],
  rolling: [['window', 'min_periods'], (table, window, minPeriods) => table.rolling(window!, { minPeriods })],
  expanding: [['min_periods'], (table, minPeriods) => table.expanding({ minPeriods })],
  ewm: [
    ['com', 'span', 'halflife', 'alpha', 'min_periods'],
    (table, com, span, halfLife, alpha, minPeriods) => {
      if ([com, span, halfLife, alpha].filter((x) => x !== undefined).length !== 1)
        refuse('ewm takes one of com, span, halflife and alpha.');
      return table.ewm({ span, halfLife, minPeriods, alpha: com === undefined ? alpha : 1 / (1 + com) });
    },
  ],
};

const EWM_METHODS: Readonly<Record<string, Method<Rolling<Frame> | Ewm<Frame>>>> = {
  mean: [[], (windows) => windows.mean()],
  std: [[], (windows) => windows.std()],
  var: [[], (windows) => windows.variance()],
};

const WINDOW_METHODS: Readonly<Record<string, Method<Rolling<Frame>>>> = {
  ...EWM_METHODS,
  sum: [[], (windows) => windows.sum()],
  min: [[], (windows) => windows.min()],
  max: [[], (windows) => windows.max()],
  median: [[], (windows) => windows.median()],
};

function lookUp<T>(kind: string, known: Readonly<Record<string, T>>, name: string): T {
  return Object.hasOwn(known, name)
    ? known[name]
    : refuse(`there is no ${kind} "${name}". ${suggest(name, Object.keys(known))}`);
}

export function operand(value: Value): number | Frame {
  return typeof value === 'number' || value instanceof Frame
    ? value
    : refuse('a window needs a statistic, such as .mean().');
}

/** Missing if either side is, or if the result is not finite. */
function pairwise(left: Value, right: Value, operation: Pairwise): Value {
  const guarded: Pairwise = (a, b) => {
    const result = Number.isNaN(a) || Number.isNaN(b) ? NaN : operation(a, b);
    return Number.isFinite(result) ? result : NaN;
  };
  const [a, b] = [operand(left), operand(right)];
  if (a instanceof Frame) return a.combine(b, guarded);
  return b instanceof Frame ? b.combine(a, (x, y) => guarded(y, x)) : guarded(a, b);
}

export const applyOperator = (name: string, left: Value, right: Value): Value =>
  pairwise(left, right, lookUp('operator', OPERATORS, name));

export function applyFunction(name: string, args: readonly Value[]): Value {
  const apply = lookUp('function', FUNCTIONS, name);
  if (args.length !== apply.length) refuse(`${name} takes ${apply.length === 1 ? 'one argument' : 'two arguments'}.`);
  return pairwise(args[0], args[1] ?? 0, apply);
}

export function applyMethod(on: Value, name: string, args: readonly Value[], named: ReadonlyMap<string, Value>): Value {
  const call = <On>(target: On, methods: Readonly<Record<string, Method<On>>>): Value => {
    const [names, apply] = lookUp('method', methods, name);
    if (args.length > names.length || [...named.keys()].some((key) => names.indexOf(key) < args.length)) {
      refuse(`${name} takes ${names.join(', ') || 'no arguments'}.`);
    }
    const given = names.map((key, i) => args[i] ?? named.get(key));
    return apply(
      target,
      ...given.map((x) => (typeof x === 'object' ? refuse(`${name} takes numbers, not categories.`) : x)),
    );
  };
  if (on instanceof Frame) return call(on, TABLE_METHODS);
  if (on instanceof Rolling) return call(on, WINDOW_METHODS);
  return on instanceof Ewm ? call(on, EWM_METHODS) : refuse(`a number has no method "${name}".`);
}
