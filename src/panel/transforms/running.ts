/** A statistic of a sample that only grows. */
export interface Running {
  add(value: number): void;
  value(): number;
}

export class RunningMean implements Running {
  #count = 0;
  #first = 0;
  /** Measured from the first value, so that a constant sample has exactly that mean. */
  #total = 0;

  add(value: number): void {
    if (this.#count++ === 0) this.#first = value;
    this.#total += value - this.#first;
  }

  value(): number {
    return this.#first + this.#total / this.#count;
  }
}

class MinHeap {
  size = 0;
  readonly items: Float64Array;

  constructor(capacity: number) {
    this.items = new Float64Array(capacity);
  }

  push(value: number): void {
    const { items } = this;
    let at = this.size++;
    for (; at > 0 && items[(at - 1) >> 1] > value; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = value;
  }

  /** Adds `value`, then takes out the least. */
  exchange(value: number): number {
    const { items, size } = this;
    if (size === 0 || value <= items[0]) return value;
    const least = items[0];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && items[child + 1] < items[child]) child++;
      if (items[child] >= value) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = value;
    return least;
  }
}

/** Keeps the lower half (negated) and the upper half in a heap each. */
export class RunningMedian implements Running {
  readonly #lower: MinHeap;
  readonly #upper: MinHeap;

  constructor(capacity: number) {
    this.#lower = new MinHeap((capacity >> 1) + 1);
    this.#upper = new MinHeap((capacity >> 1) + 1);
  }

  add(value: number): void {
    if (this.#lower.size > this.#upper.size) this.#upper.push(-this.#lower.exchange(-value));
    else this.#lower.push(-this.#upper.exchange(value));
  }

  value(): number {
    if (this.#lower.size === 0) return NaN;
    const below = -this.#lower.items[0];
    return this.#lower.size > this.#upper.size ? below : (below + this.#upper.items[0]) / 2;
  }
}
