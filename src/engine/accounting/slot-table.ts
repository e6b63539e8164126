import { grown } from '../../base/grown.js';
import { RowReader } from '../../series/row-reader.js';

/** The group of a slot that takes more than units × price × multiplier to value. */
export const NO_GROUP = -1;

/** So few holdings are read faster without a RowReader. */
export const FEW = 16;

/** What loops over many holdings need, in columns by slot id, so that they touch no object per holding. */
export class SlotTable {
  /** Negative is short. */
  units = new Float64Array(4);
  multipliers = new Float64Array(4);
  /** The place in `held`, or -1. */
  heldAt = new Int32Array(4);
  /** Funded slots in the strategy's currency whose marks fall on the same instants are in the same group. */
  groups = new Int32Array(4);
  readonly marks: Float64Array[] = [];
  /** The ids of the slots whose units are not zero. */
  held = new Int32Array(4);
  heldCount = 0;
  /** Goes up whenever a holding begins or ends. */
  heldChanges = 0;
  #heldMarks: RowReader | undefined = undefined;
  #soleGroup = NO_GROUP;
  #groupedAsOf = -1;
  readonly #groupOf = new Map<Float64Array, number>();

  /** Returns the new slot's id. `markTimes` is left out for one that is in no group. */
  add(multiplier: number, marks: Float64Array, markTimes: Float64Array | undefined): number {
    const id = this.marks.push(marks) - 1;
    if (id === this.units.length) {
      this.units = grown(this.units, 4 * id);
      this.multipliers = grown(this.multipliers, 4 * id);
      this.heldAt = grown(this.heldAt, 4 * id);
      this.groups = grown(this.groups, 4 * id);
      this.held = grown(this.held, 4 * id);
    }
    if (markTimes && !this.#groupOf.has(markTimes)) this.#groupOf.set(markTimes, id);
    this.multipliers[id] = multiplier;
    this.heldAt[id] = -1;
    this.groups[id] = markTimes ? this.#groupOf.get(markTimes)! : NO_GROUP;
    return id;
  }

  /** The group that every holding is in, if there is one. */
  soleGroup(): number {
    if (this.#groupedAsOf !== this.heldChanges) {
      const { held, heldCount, groups } = this;
      this.#soleGroup = heldCount === 0 ? NO_GROUP : groups[held[0]];
      for (let i = 1; i < heldCount; i++) if (groups[held[i]] !== groups[held[0]]) this.#soleGroup = NO_GROUP;
      this.#groupedAsOf = this.heldChanges;
      this.#heldMarks = undefined;
    }
    return this.#soleGroup;
  }

  /** A reader of `columns`: the one that values the book, if they are its holdings' marks, so that rows are fetched once. */
  readerOf(columns: readonly Float64Array[]): RowReader {
    const { held, heldCount, marks } = this;
    const areHeld = columns.length === heldCount && columns.every((column, i) => column === marks[held[i]]);
    return areHeld && this.soleGroup() !== NO_GROUP ? this.#readerOfHeld() : new RowReader(columns);
  }

  /** Reads the marks of the sole group's holdings, in the order of `held`. */
  #readerOfHeld(): RowReader {
    return (this.#heldMarks ??= new RowReader(this.#marksOfHeld()));
  }

  #marksOfHeld(): Float64Array[] {
    const columns: Float64Array[] = [];
    for (let i = 0; i < this.heldCount; i++) columns.push(this.marks[this.held[i]]);
    return columns;
  }

  /** The worth of the sole group's holdings at one row of their marks. */
  worth(row: number): number {
    const { held, heldCount, units, multipliers } = this;
    if (heldCount < FEW) return this.#worthOfFew(row);
    const marks = this.#readerOfHeld().read(row);
    let total = 0;
    let i = 0;
    for (; i + 4 <= heldCount; i += 4) {
      const a = held[i],
        b = held[i + 1],
        c = held[i + 2],
        d = held[i + 3];
      total += units[a] * marks[i] * multipliers[a];
      total += units[b] * marks[i + 1] * multipliers[b];
      total += units[c] * marks[i + 2] * multipliers[c];
      total += units[d] * marks[i + 3] * multipliers[d];
    }
    for (; i < heldCount; i++) total += units[held[i]] * marks[i] * multipliers[held[i]];
    return total;
  }

  #worthOfFew(row: number): number {
    const { held, heldCount, units, multipliers, marks } = this;
    let total = 0;
    for (let i = 0; i < heldCount; i++) total += units[held[i]] * marks[held[i]][row] * multipliers[held[i]];
    return total;
  }

  /** Adds the sole group's worth to `values`, from `from` up to `to`, at its marks from `firstRow` on. */
  addWorth(values: Float64Array, from: number, to: number, firstRow: number): void {
    const { held, heldCount, units, multipliers, marks } = this;
    let i = 0;
    // Four at a time, in the same order of addition: the wait for one column's memory then overlaps the others'.
    for (; i + 4 <= heldCount; i += 4) {
      const a = held[i],
        b = held[i + 1],
        c = held[i + 2],
        d = held[i + 3];
      const marksA = marks[a],
        marksB = marks[b],
        marksC = marks[c],
        marksD = marks[d];
      const unitsA = units[a],
        unitsB = units[b],
        unitsC = units[c],
        unitsD = units[d];
      const multiplierA = multipliers[a],
        multiplierB = multipliers[b],
        multiplierC = multipliers[c],
        multiplierD = multipliers[d];
      for (let at = from, row = firstRow; at < to; at++, row++) {
        values[at] =
          values[at] +
          unitsA * marksA[row] * multiplierA +
          unitsB * marksB[row] * multiplierB +
          unitsC * marksC[row] * multiplierC +
          unitsD * marksD[row] * multiplierD;
      }
    }
    for (; i < heldCount; i++) {
      const id = held[i];
      for (let at = from, row = firstRow; at < to; at++) values[at] += units[id] * marks[id][row++] * multipliers[id];
    }
  }

  hold(id: number): void {
    this.heldChanges++;
    this.held[(this.heldAt[id] = this.heldCount++)] = id;
  }

  release(id: number): void {
    this.heldChanges++;
    const last = this.held[--this.heldCount];
    this.held[(this.heldAt[last] = this.heldAt[id])] = last;
    this.heldAt[id] = -1;
  }
}
