// Statistics of the last `size` rows, in constant time a row. NaN is a row with no value.
// A window is the tail of one block of rows joined to the head of the next. Nothing is ever subtracted, so a spike
// leaves no rounding error behind once it is out of the window.

/** The sum and the mean. */
export class MovingMean {
  /** The rows that have a value. The statistics need at least one. */
  count = 0;
  /** The first `filled` are the head. The rest are the tail. */
  protected readonly rows: Float64Array;
  protected filled = 0;
  #headSum = -0;
  /** Of the block before, from each of its rows on. */
  readonly #tailSums: Float64Array;
  #last = NaN;
  /** How many values in a row have been `#last`. */
  #repeats = 0;

  constructor(readonly size: number) {
    this.rows = new Float64Array(size).fill(NaN);
    this.#tailSums = new Float64Array(size + 1);
  }

  add(value: number): void {
    if (this.filled === this.size) this.beginBlock();
    const { rows } = this;
    const at = this.filled++;
    if (rows[at] === rows[at]) this.count--;
    rows[at] = value;
    if (value !== value) return;
    this.count++;
    this.#headSum += value;
    this.#repeats = value === this.#last ? this.#repeats + 1 : 1;
    this.#last = value;
  }

  protected beginBlock(): void {
    const { rows } = this;
    const sums = this.#tailSums;
    for (let i = this.size - 1, sum = 0; i > 0; i--) sums[i] = rows[i] === rows[i] ? (sum += rows[i]) : sum;
    this.#headSum = this.filled = 0;
  }

  get sum(): number {
    return this.#tailSums[this.filled] + this.#headSum;
  }

  /** Exact if the values are all the same. */
  get mean(): number {
    return this.#repeats >= this.count ? this.#last : this.sum / this.count;
  }
}

/** The spread of a stretch of values, which can be merged with that of the next stretch. */
class Spread {
  count = 0;
  mean = NaN;
  /** The sum of squared distances from the mean. */
  squares = -0;
  min = Infinity;
  max = -Infinity;

  setTo(value: number): this {
    this.count = value === value ? 1 : 0;
    this.mean = this.min = this.max = value;
    this.squares = 0;
    return this;
  }

  /** Either may be this one. */
  setToBoth(a: Spread, b: Spread): this {
    if (a.count === 0 || b.count === 0) return this.#copy(a.count === 0 ? b : a);
    const count = a.count + b.count;
    const gap = b.mean - a.mean;
    this.mean = a.mean + (gap * b.count) / count;
    this.squares = a.squares + b.squares + (gap * gap * a.count * b.count) / count;
    this.min = Math.min(a.min, b.min);
    this.max = Math.max(a.max, b.max);
    this.count = count;
    return this;
  }

  #copy({ count, mean, squares, min, max }: Spread): this {
    this.count = count;
    this.mean = mean;
    this.squares = squares;
    this.min = min;
    this.max = max;
    return this;
  }
}

const NOTHING = new Spread();

/** The variance and the extremes as well, which take longer. */
export class MovingSpread extends MovingMean {
  readonly #tails: Spread[] = [];
  readonly #head = new Spread();
  readonly #whole = new Spread();
  readonly #row = new Spread();

  override add(value: number): void {
    super.add(value);
    this.#head.setToBoth(this.#head, this.#row.setTo(value));
    this.#whole.setToBoth(this.#tails.length > 0 ? this.#tails[this.filled] : NOTHING, this.#head);
  }

  protected override beginBlock(): void {
    const tails = this.#tails;
    while (tails.length <= this.size) tails.push(new Spread());
    for (let i = this.size - 1; i > 0; i--) tails[i].setToBoth(this.#row.setTo(this.rows[i]), tails[i + 1]);
    this.#head.setTo(NaN);
    super.beginBlock();
  }

  get min(): number {
    return this.#whole.min;
  }

  get max(): number {
    return this.#whole.max;
  }

  /** Divides by the count less `ddof`. Exactly zero if the values are all the same. */
  variance(ddof: number): number {
    return this.count > ddof ? this.#whole.squares / (this.count - ddof) : NaN;
  }

  std(ddof: number): number {
    return Math.sqrt(this.variance(ddof));
  }
}
