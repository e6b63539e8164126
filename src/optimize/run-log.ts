import { lendFrame, type Frame } from '../series/frame.js';
import { TimeIndex } from '../series/time-index.js';
import type { Moment, Warn } from './window.js';

type Values = Readonly<Record<string, number>>;

/** What an optimiser found in its latest run. */
export class RunLog {
  readonly #rows = new Map<number, { weights: Values; objectiveValues: Values }>();
  readonly #warnings = new Map<string, string>();
  #intraday = false;

  readonly warn: Warn = (message, matter = message) => {
    if (!this.#warnings.has(matter)) this.#warnings.set(matter, message);
  };

  get warnings(): string[] {
    return [...this.#warnings.values()];
  }

  clear(): void {
    this.#rows.clear();
    this.#warnings.clear();
  }

  record({ stamp, intraday }: Moment, weights: Values, objectiveValues: Values): void {
    this.#intraday = intraday;
    this.#rows.set(stamp, { weights: { ...weights }, objectiveValues: { ...objectiveValues } });
  }

  table(of: 'weights' | 'objectiveValues'): Frame {
    const rows = [...this.#rows.values()].map((row) => row[of]);
    const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
    return lendFrame(
      TimeIndex.ofStamps(Float64Array.from(this.#rows.keys()), this.#intraday),
      names.map((name) => [name, Float64Array.from(rows, (row) => row[name] ?? NaN)]),
    );
  }
}
