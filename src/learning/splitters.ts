import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, type Rules } from '../base/options.js';
import { firstAtOrAfter, lastAtOrBefore } from '../base/search.js';
import { addMonths, isoDate, toDay, type DateLike, type Day } from '../time/dates.js';
import { isTable } from './estimator.js';
import { dateGroups, type FeatureTable } from './table.js';

/** Row numbers. */
export interface Split {
  readonly train: ArrayLike<number>;
  readonly test: ArrayLike<number>;
}

export interface Splitter {
  split(x: FeatureTable): readonly Split[];
  /** A copy with this many more folds. `splitFunctions` needs it. */
  withMoreSplits?(count: number): Splitter;
}

/** Positions among the distinct dates: the first, and the one after the last. */
type Span = readonly [from: number, to: number];

interface DateSplit {
  /** Any test dates inside it are left out. */
  readonly train: Span;
  readonly test: Span;
}

/** Splits on dates: a date brings all its rows. */
abstract class PanelSplit<Options extends object> implements Splitter {
  readonly options: Readonly<Options>;

  constructor(options: Options, rules: Rules) {
    this.options = Object.freeze({ ...checkOptions(new.target.name, options, rules) });
  }

  protected abstract splitDates(days: readonly Day[], x: FeatureTable): DateSplit[];

  split(x: FeatureTable): Split[] {
    const { keys, ofRow } = dateGroups(checkArgument(this.constructor.name, 'x', x, isTable));
    const train = new Int32Array(x.length);
    const test = new Int32Array(x.length);
    return this.splitDates(keys, x).map(({ train: [from, to], test: [testFrom, testTo] }) => {
      let trained = 0;
      let tested = 0;
      for (let row = 0; row < ofRow.length; row++) {
        const date = ofRow[row];
        if (date >= testFrom && date < testTo) test[tested++] = row;
        else if (date >= from && date < to) train[trained++] = row;
      }
      return { train: train.slice(0, trained), test: test.slice(0, tested) };
    });
  }

  getNSplits(x: FeatureTable): number {
    return this.splitDates(dateGroups(checkArgument(this.constructor.name, 'x', x, isTable)).keys, x).length;
  }

  protected requireDates(days: readonly Day[], needed: number): void {
    if (days.length >= needed) return;
    throw new TenorlineError('MISSING_DATA', `${this.constructor.name}: needs ${needed} dates, got ${days.length}.`);
  }
}

export interface KFoldOptions {
  /** Default 5. */
  readonly nSplits?: number;
}

abstract class KFoldPanelSplit<Options extends KFoldOptions> extends PanelSplit<Options> {
  protected get nSplits(): number {
    return this.options.nSplits ?? 5;
  }

  withMoreSplits(count: number): this {
    const type = this.constructor as new (options: Options) => this;
    return new type({ ...this.options, nSplits: this.nSplits + count });
  }

  /** Consecutive blocks of dates, the longer ones first. */
  protected blocks(days: readonly Day[], count: number): Span[] {
    this.requireDates(days, count);
    const start = (block: number): number =>
      block * Math.floor(days.length / count) + Math.min(block, days.length % count);
    return Array.from({ length: count }, (_, block) => [start(block), start(block + 1)]);
  }
}

/** Cuts the dates into `nSplits` + 1 blocks, and tests each but the first after training on those before it. */
export class ExpandingKFoldPanelSplit extends KFoldPanelSplit<KFoldOptions> {
  constructor(options: KFoldOptions = {}) {
    super(options, { nSplits: is.integer({ min: 2 }) });
  }

  protected override splitDates(days: readonly Day[]): DateSplit[] {
    return this.blocks(days, this.nSplits + 1)
      .slice(1)
      .map((test) => ({ train: [0, test[0]], test }));
  }
}

/** Cuts the dates into `nSplits` blocks, and tests each after training on all the others, later ones included. */
export class RollingKFoldPanelSplit extends KFoldPanelSplit<KFoldOptions> {
  constructor(options: KFoldOptions = {}) {
    super(options, { nSplits: is.integer({ min: 2 }) });
  }

  protected override splitDates(days: readonly Day[]): DateSplit[] {
    return this.blocks(days, this.nSplits).map((test) => ({ train: [0, days.length], test }));
  }
}

export interface RecencyKFoldOptions extends KFoldOptions {
  /** Dates in each test set. Default 252. */
  readonly nPeriods?: number;
}

/** Tests the last `nSplits` blocks of `nPeriods` dates, each after training on all earlier dates. */
export class RecencyKFoldPanelSplit extends KFoldPanelSplit<RecencyKFoldOptions> {
  constructor(options: RecencyKFoldOptions = {}) {
    super(options, { nSplits: is.integer({ min: 1 }), nPeriods: is.integer({ min: 1 }) });
  }

  protected override splitDates(days: readonly Day[]): DateSplit[] {
    const { nPeriods = 252 } = this.options;
    this.requireDates(days, this.nSplits * nPeriods + 1);
    return Array.from({ length: this.nSplits }, (_, fold) => {
      const from = days.length - (this.nSplits - fold) * nPeriods;
      return { train: [0, from], test: [from, from + nPeriods] };
    });
  }
}

export interface TrainingWindowOptions {
  /** Periods count from the first date with this many cross-sections. Default 4. */
  readonly minCids?: number;
  /** Periods before the first fit. Default 500 for splitters, 36 for learners. */
  readonly minPeriods?: number;
  /** Trains on no more than the last so many dates. Default: all. */
  readonly maxPeriods?: number;
}

export const TRAINING_WINDOW_RULES = {
  minCids: is.integer({ min: 1 }),
  minPeriods: is.integer({ min: 1 }),
  maxPeriods: is.integer({ min: 1 }),
};

/** The position, among the distinct dates, of the last date of the first training set. */
export function firstTrainingEnd(owner: string, x: FeatureTable, minCids: number, minPeriods: number): number {
  const { keys, ofRow } = dateGroups(x);
  const counts = new Int32Array(keys.length);
  for (const date of ofRow) counts[date]++;
  const first = counts.findIndex((count) => count >= minCids);
  if (first < 0) {
    const most = counts.reduce((a, b) => Math.max(a, b), 0);
    throw new TenorlineError(
      'MISSING_DATA',
      `${owner}: minCids is ${minCids}, but no date has more than ${most} cids.`,
    );
  }
  if (first + minPeriods <= keys.length) return first + minPeriods - 1;
  throw new TenorlineError(
    'MISSING_DATA',
    `${owner}: minPeriods is ${minPeriods}, but there are only ${keys.length - first} dates from ${isoDate(keys[first])}, the first with ${minCids} cids.`,
  );
}

export interface WalkForwardSplitOptions extends TrainingWindowOptions {
  /** The first training set ends on or before this date, whatever `minCids` and `minPeriods` say. */
  readonly startDate?: DateLike;
}

abstract class WalkForwardPanelSplit<Options extends WalkForwardSplitOptions> extends PanelSplit<Options> {
  constructor(options: Options, rules: Rules) {
    super(options, { ...TRAINING_WINDOW_RULES, startDate: is.parsedBy('a date', toDay), ...rules });
  }

  /** The position of the first test date. */
  protected firstTest(days: readonly Day[], x: FeatureTable): number {
    const { name } = this.constructor;
    const { startDate, minCids = 4, minPeriods = 500 } = this.options;
    const end = startDate ? lastAtOrBefore(days, toDay(startDate)) : firstTrainingEnd(name, x, minCids, minPeriods);
    if (end >= 0 && end < days.length - 1) return end + 1;
    throw new TenorlineError(
      'MISSING_DATA',
      `${name}: ${startDate ? 'startDate' : 'minPeriods'} leaves no date to ${end < 0 ? 'train' : 'test'} on.`,
    );
  }

  protected splitAt(from: number, to: number): DateSplit {
    return { train: [from - (this.options.maxPeriods ?? from), from], test: [from, to] };
  }
}

export interface ExpandingIncrementOptions extends WalkForwardSplitOptions {
  /** Dates added to the training set at each split. Default 21. */
  readonly trainIntervals?: number;
  /** Dates in each test set. Default 21. */
  readonly testSize?: number;
}

/** Walks forward by a number of dates. */
export class ExpandingIncrementPanelSplit extends WalkForwardPanelSplit<ExpandingIncrementOptions> {
  constructor(options: ExpandingIncrementOptions = {}) {
    super(options, { trainIntervals: is.integer({ min: 1 }), testSize: is.integer({ min: 1 }) });
  }

  protected override splitDates(days: readonly Day[], x: FeatureTable): DateSplit[] {
    const { trainIntervals = 21, testSize = 21 } = this.options;
    const splits: DateSplit[] = [];
    for (let from = this.firstTest(days, x); from < days.length; from += trainIntervals) {
      splits.push(this.splitAt(from, from + testSize));
      if (from + testSize >= days.length) break;
    }
    return splits;
  }
}

/** A day, 7 days, or 1, 3 or 12 months. 'A' and 'Y' both mean a year. */
export type CalendarStep = 'D' | 'W' | 'M' | 'Q' | 'A' | 'Y';

export const isCalendarStep = is.oneOf('D', 'W', 'M', 'Q', 'A', 'Y');

export function stepDay(day: Day, step: CalendarStep, count = 1): Day {
  if (step === 'D' || step === 'W') return day + count * (step === 'D' ? 1 : 7);
  return addMonths(day, count * { M: 1, Q: 3, A: 12, Y: 12 }[step]);
}

export interface ExpandingFrequencyOptions extends WalkForwardSplitOptions {
  /** How much the training set grows at each split. Default 'D'. */
  readonly expansionFreq?: CalendarStep;
  /** How long a test set is. Default 'D'. */
  readonly testFreq?: CalendarStep;
}

/** Walks forward by calendar steps, counted from the first test date. The last test set runs to the end. */
export class ExpandingFrequencyPanelSplit extends WalkForwardPanelSplit<ExpandingFrequencyOptions> {
  constructor(options: ExpandingFrequencyOptions = {}) {
    super(options, { expansionFreq: isCalendarStep, testFreq: isCalendarStep });
  }

  protected override splitDates(days: readonly Day[], x: FeatureTable): DateSplit[] {
    const { expansionFreq = 'D', testFreq = 'D' } = this.options;
    const starts = [this.firstTest(days, x)];
    const stop = stepDay(days[days.length - 1], testFreq, -1);
    for (let boundary = days[starts[0]]; boundary < stop;) {
      boundary = stepDay(boundary, expansionFreq);
      const start = lastAtOrBefore(days, Math.min(boundary - 1, stop)) + 1;
      if (start > starts[starts.length - 1]) starts.push(start);
    }
    return starts.map((from, i) =>
      this.splitAt(from, i === starts.length - 1 ? days.length : firstAtOrAfter(days, stepDay(days[from], testFreq))),
    );
  }
}
