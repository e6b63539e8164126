import { clock } from '../time/clock.js';

/** The order of work within one instant. That instant's data is known to all of it. */
export const Phase = { LIFECYCLE: 0, FILLS: 1, DECISIONS: 2, VALUATION: 3 } as const;

/** More tasks than this in one run would not fit in memory. */
const PHASE_WEIGHT = 2 ** 40;

export class Task {
  /** Epoch milliseconds. An action that sets it later runs again then, keeping its place among ties. */
  time = NaN;
  /** The phase, then the order of scheduling. */
  readonly rank: number = NaN;

  constructor(
    time: number,
    rank: number,
    readonly action: (task: Task) => void,
  ) {
    this.time = time;
    this.rank = rank;
  }
}

const before = (a: Task, b: Task): boolean => a.time < b.time || (a.time === b.time && a.rank < b.rank);

/** The simulated clock, and a heap of what is due. */
export class Scheduler {
  now = NaN;
  /** Before this instant nothing else is due, so the running task may move the clock on by itself. */
  horizon = NaN;
  readonly #heap: Task[] = [];
  #count = 0;

  constructor(start: number) {
    this.now = start;
  }

  /** A place among ties, for a task that is added later. */
  reserve(phase: number): number {
    return phase * PHASE_WEIGHT + this.#count++;
  }

  at(time: number, phase: number, action: (task: Task) => void): void {
    this.add(new Task(time, this.reserve(phase), action));
  }

  /** Runs `action` at each of the ascending `times` from row `first` on. */
  along(times: Float64Array, first: number, rank: number, action: (row: number) => void): void {
    if (first >= times.length) return;
    let row = first;
    const step = (task: Task): void => {
      do action(row++);
      while (row < times.length && times[row] === task.time);
      if (row < times.length) task.time = times[row];
    };
    this.add(new Task(times[first], rank, step));
  }

  add(task: Task): void {
    const heap = this.#heap;
    let at = heap.length;
    for (let parent; at > 0 && before(task, heap[(parent = (at - 1) >> 1)]); at = parent) heap[at] = heap[parent];
    heap[at] = task;
    if (task.time < this.horizon) this.horizon = task.time;
  }

  #removeFirst(): void {
    const heap = this.#heap;
    const task = heap.pop()!;
    if (heap.length === 0) return;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (!before(heap[child], task)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = task;
  }

  /** Runs all that is due up to `until`, included. The caller restores the shared clock. */
  runUntil(until: number): void {
    const heap = this.#heap;
    while (heap.length > 0 && heap[0].time <= until) {
      const task = heap[0];
      this.#removeFirst();
      clock.now = this.now = task.time;
      this.horizon = heap.length > 0 ? Math.min(heap[0].time, until + 1) : until + 1;
      task.action(task);
      if (task.time > this.now) this.add(task);
    }
    clock.now = this.now = until;
  }

  /** Lets go of the callbacks, and of all that they hold. */
  clear(): void {
    this.#heap.length = 0;
  }
}
