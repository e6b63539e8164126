/** The group of a slot that takes more than units × price × multiplier to value. */
export const NO_GROUP = -1;

function grown<Column extends Float64Array | Int32Array>(column: Column, make: new (size: number) => Column): Column {
  const larger = new make(4 * column.length);
  larger.set(column);
  return larger;
}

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
  private gathered = new Float64Array(4);
  #gatheredRow = -1;
  #soleGroup = NO_GROUP;
  #groupedAsOf = -1;
  readonly #groupOf = new Map<Float64Array, number>();

  /** Returns the new slot's id. `markTimes` is left out for one that is in no group. */
  add(multiplier: number, marks: Float64Array, markTimes: Float64Array | undefined): number {
    const id = this.marks.push(marks) - 1;
    if (id === this.units.length) {
      this.units = grown(this.units, Float64Array);
      this.multipliers = grown(this.multipliers, Float64Array);
      this.gathered = grown(this.gathered, Float64Array);
      this.heldAt = grown(this.heldAt, Int32Array);
      this.groups = grown(this.groups, Int32Array);
      this.held = grown(this.held, Int32Array);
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
      this.#gatheredRow = -1;
    }
    return this.#soleGroup;
  }

  /** By id, the marks of one row of the sole group's holdings. Sizing, filling and valuing all read the same row. */
  gather(row: number): Float64Array {
    const { held, heldCount, marks, gathered } = this;
    if (row !== this.#gatheredRow) for (let i = 0; i < heldCount; i++) gathered[held[i]] = marks[held[i]][row];
    this.#gatheredRow = row;
    return gathered;
  }

  /** The worth of the sole group's holdings at one row of their marks. */
  worth(row: number): number {
    const { held, heldCount, units, multipliers } = this;
    const marks = this.gather(row);
    let total = 0;
    for (let i = 0; i < heldCount; i++) total += units[held[i]] * marks[held[i]] * multipliers[held[i]];
    return total;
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
