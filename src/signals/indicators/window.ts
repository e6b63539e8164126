/** The sums are worked out again once cancellation has taken this many of their digits. */
const LEAST_SHARE = 1e-4;

/** The mean and the spread of the last `size` rows, in constant time. NaN is a row with no value. */
export class Window {
  /** The rows that have a value. */
  count = 0;
  readonly #rows: Float64Array;
  #next = 0;
  // Sums of the distances from `origin`, a recent value, which keeps their digits at any price level.
  #origin = NaN;
  #sum = 0;
  #squares = 0;
  #mostSquares = 0;

  constructor(readonly size: number) {
    this.#rows = new Float64Array(size).fill(NaN);
  }

  add(value: number): void {
    const old = this.#rows[this.#next];
    this.#rows[this.#next] = value;
    if (++this.#next === this.size) this.#next = 0;
    if (value === value) this.#include(value, 1);
    if (this.#squares > this.#mostSquares) this.#mostSquares = this.#squares;
    if (old === old) this.#include(old, -1);
    if (this.#next === 0 || !(this.#spread >= LEAST_SHARE * this.#mostSquares)) this.#refresh();
  }

  #include(value: number, sign: number): void {
    const distance = value - this.#origin;
    this.count += sign;
    this.#sum += sign * distance;
    this.#squares += sign * distance * distance;
  }

  #refresh(): void {
    this.count = this.#sum = this.#squares = 0;
    for (let age = 1; age <= this.size; age++) {
      const value = this.#rows[(this.#next - age + this.size) % this.size];
      if (value !== value) continue;
      if (this.count === 0) this.#origin = value;
      this.#include(value, 1);
    }
    this.#mostSquares = this.#squares;
  }

  get #spread(): number {
    return this.#squares - (this.#sum * this.#sum) / (this.count || 1);
  }

  get mean(): number {
    return this.#origin + this.#sum / this.count;
  }

  /** NaN unless every row has a value. Exactly zero if they are all the same. */
  std(ddof: number): number {
    return this.count === this.size && this.size > ddof ? Math.sqrt(this.#spread / (this.size - ddof)) : NaN;
  }
}
