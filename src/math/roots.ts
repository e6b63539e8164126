import { TenorlineError } from '../base/errors.js';

export interface RootOptions {
  /** A first interval. It is widened until the function changes sign across it. */
  readonly bracket: readonly [low: number, high: number];
  /** How far the interval may widen. Default: without limit. */
  readonly within?: readonly [low: number, high: number];
  /** On x. Default 1e-15. */
  readonly tolerance?: number;
  /** What is solved for, as the error should name it. */
  readonly subject?: string;
}

/** An x at which `f` is zero, by Ridders' method. */
export function findRoot(f: (x: number) => number, options: RootOptions): number {
  const { within: [min, max] = [-Infinity, Infinity], tolerance = 1e-15, subject = 'the equation' } = options;
  let [a, b] = options.bracket;
  let [fa, fb] = [f(a), f(b)];
  const unsolved = (): TenorlineError =>
    new TenorlineError('NO_SOLUTION', `No solution was found for ${subject} between ${a} and ${b}.`);
  for (let tries = 0; !(Math.sign(fa) * Math.sign(fb) <= 0); tries++) {
    if (tries === 60 || Number.isNaN(fa) || Number.isNaN(fb) || (a <= min && b >= max)) throw unsolved();
    if (b >= max || (a > min && Math.abs(fa) < Math.abs(fb))) fa = f((a = Math.max(min, a - 1.6 * (b - a))));
    else fb = f((b = Math.min(max, b + 1.6 * (b - a))));
  }
  for (let step = 0, previous = NaN; step < 300; step++) {
    if (fa === 0 || fb === 0) return fa === 0 ? a : b;
    const middle = (a + b) / 2;
    const fm = f(middle);
    const move = ((middle - a) * Math.sign(fa - fb) * fm) / Math.sqrt(fm * fm - fa * fb);
    const x = Number.isFinite(move) ? middle + move : middle;
    const fx = f(x);
    if (Number.isNaN(fx)) break;
    if (fx === 0 || Math.abs(x - previous) <= tolerance + 2 * Number.EPSILON * Math.abs(x)) return x;
    previous = x;
    if (Math.sign(fm) !== Math.sign(fx)) [a, fa, b, fb] = [middle, fm, x, fx];
    else if (Math.sign(fa) !== Math.sign(fx)) [b, fb] = [x, fx];
    else [a, fa] = [x, fx];
  }
  throw unsolved();
}
