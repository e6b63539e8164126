const CHUNK_BITS = 10;
/** Rows in a chunk, which is also the distance from one column to the next within it. */
export const CHUNK = 1 << CHUNK_BITS;

/** Columns of numbers that grow a chunk at a time, so that no row is ever copied. */
export class RowStore {
  length = 0;
  /** The newest chunk. Column `c` of the row at `offset` is at `offset + c * CHUNK`. */
  floats = new Float64Array(0);
  ints = new Int32Array(0);
  readonly #floatChunks: Float64Array[] = [];
  readonly #intChunks: Int32Array[] = [];

  constructor(
    private readonly floatColumns: number,
    private readonly intColumns: number,
  ) {}

  /** Adds a row of zeros, and returns its offset in the newest chunk. */
  append(): number {
    const offset = this.length++ & (CHUNK - 1);
    if (offset === 0) this.#grow();
    return offset;
  }

  #grow(): void {
    const floatBytes = 8 * CHUNK * this.floatColumns;
    const buffer = new ArrayBuffer(floatBytes + 4 * CHUNK * this.intColumns);
    this.#floatChunks.push((this.floats = new Float64Array(buffer, 0, CHUNK * this.floatColumns)));
    this.#intChunks.push((this.ints = new Int32Array(buffer, floatBytes)));
  }

  float(row: number, column: number): number {
    return this.#floatChunks[row >> CHUNK_BITS][(row & (CHUNK - 1)) + column * CHUNK];
  }

  int(row: number, column: number): number {
    return this.#intChunks[row >> CHUNK_BITS][(row & (CHUNK - 1)) + column * CHUNK];
  }

  setFloat(row: number, column: number, value: number): void {
    this.#floatChunks[row >> CHUNK_BITS][(row & (CHUNK - 1)) + column * CHUNK] = value;
  }

  setInt(row: number, column: number, value: number): void {
    this.#intChunks[row >> CHUNK_BITS][(row & (CHUNK - 1)) + column * CHUNK] = value;
  }

  /** How many rows have at most `time` in their first column, which must ascend. */
  countUpTo(time: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.float(middle, 0) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
