/** Why the numbers in a buffer are known to have used later data. */
const marks = new WeakMap<ArrayBufferLike, string>();
/** Reading `.buffer` is slow on a small array, so it is left alone until something has been marked. */
let anyMarked = false;

export function markColumn(column: Float64Array, reason: string): Float64Array {
  anyMarked = true;
  marks.set(column.buffer, reason);
  return column;
}

export const markOf = (column: Float64Array): string | undefined => (anyMarked ? marks.get(column.buffer) : undefined);

/** Gives `result` the mark of any of the columns that it was made from. */
export function inheritMark(result: Float64Array, ...sources: Float64Array[]): Float64Array {
  for (const source of sources) {
    const reason = markOf(source);
    if (reason !== undefined) markColumn(result, reason);
  }
  return result;
}
