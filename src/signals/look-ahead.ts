import { checkArgument, is } from '../base/options.js';
import { Frame } from '../series/frame.js';
import { markColumn, markOf } from '../series/look-ahead.js';
import { Series, valuesOf } from '../series/series.js';

const isTable = is.either(is.instanceOf(Frame), is.instanceOf(Series));

const columnsOf = (table: Frame | Series): Float64Array[] =>
  (table instanceof Frame ? table.columns.map((name) => table.column(name)) : [table]).map(valuesOf);

/**
 * A copy of `table` that is known to have used later data. A SignalStrategy warns if it trades the copy, or a
 * table made from it. `reason` says what used the data, such as 'a full-sample z-score'.
 */
export function markLookAhead<Table extends Frame | Series>(table: Table, reason: string): Table {
  checkArgument('markLookAhead', 'reason', reason, is.string);
  const copy = checkArgument('markLookAhead', 'the table', table, isTable).map((value) => value) as Table;
  for (const column of columnsOf(copy)) markColumn(column, reason);
  return copy;
}

/** Why `table` is known to have used later data, if it is. */
export function lookAheadOf(table: Frame | Series): string | undefined {
  return columnsOf(checkArgument('lookAheadOf', 'the table', table, isTable))
    .map(markOf)
    .find((reason) => reason !== undefined);
}
