/** Rows fetched at once. Of a hundred columns, they still fit in the processor's nearest cache. */
const TILE_ROWS = 32;

/**
 * Reads across columns of one length that never change. A read across many waits on memory for each, so once rows
 * are being asked for in turn, it fetches the next few together.
 */
export class RowReader {
  /** The rows last fetched, one after the other, and a view of each. */
  #tile: Float64Array;
  #views: Float64Array[];
  #first = -1;
  #end = -1;

  constructor(private readonly columns: readonly Float64Array[]) {
    this.#views = [(this.#tile = new Float64Array(columns.length))];
  }

  /** One value for each column. The next call may overwrite them. */
  read(row: number): Float64Array {
    if (row < this.#first || row >= this.#end) this.#fetch(row);
    return this.#views[row - this.#first];
  }

  #fetch(first: number): void {
    const { columns } = this;
    const width = columns.length;
    const inTurn = first === this.#end && width > 0;
    const rows = inTurn ? Math.min(2 * (this.#end - this.#first), TILE_ROWS, columns[0].length - first) : 1;
    if (this.#views.length < rows) this.#widen(rows, width);
    const tile = this.#tile;
    const end = first + rows;
    for (let i = 0; i < width; i++) {
      const column = columns[i];
      let row = first;
      let at = i;
      for (; row + 4 <= end; row += 4, at += 4 * width) {
        tile[at] = column[row];
        tile[at + width] = column[row + 1];
        tile[at + 2 * width] = column[row + 2];
        tile[at + 3 * width] = column[row + 3];
      }
      for (; row < end; row++, at += width) tile[at] = column[row];
    }
    this.#first = first;
    this.#end = end;
  }

  #widen(rows: number, width: number): void {
    const tile = (this.#tile = new Float64Array(rows * width));
    this.#views = Array.from({ length: rows }, (_, row) => tile.subarray(row * width, (row + 1) * width));
  }
}
