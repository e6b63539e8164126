import {
  Calendar,
  checkOptions,
  currentEnvironment,
  Frame,
  is,
  isoDate,
  Series,
  Strategy,
  TenorlineError,
  toDay,
  withEnvironment,
  type Day,
  type Environment,
} from 'tenorline';
import { PiecewiseStrategy, type PiecewiseOptions } from './piecewise.js';
import { fittingDays, lookbackStart } from './walk-forward-dates.js';
import {
  WALK_FORWARD_RULES,
  type DelayOptions,
  type Fit,
  type FittingRange,
  type ParameterSpace,
  type Variation,
  type WalkForwardOptions,
  type WalkForwardRunner,
} from './walk-forward-options.js';

const OWNER = 'WalkForwardGridOptimizer';
const DELAY_RULES = { delay: is.integer({ min: 0 }) };

function fail(code: string, message: string, cause?: unknown): never {
  throw new TenorlineError(code, `${OWNER}: ${message}`, cause === undefined ? undefined : { cause });
}

const describe = (params: object): string =>
  Object.entries(params)
    .map(([name, value]) => `${name}=${String(value) === '[object Object]' ? JSON.stringify(value) : String(value)}`)
    .join(', ');

/** Runs `work`, and puts `subject` at the head of any error from it. */
function about<T>(subject: () => string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const known = cause instanceof TenorlineError;
    return fail(known ? cause.code : 'ERROR', `${subject()}: ${known ? cause.message : String(cause)}`, cause);
  }
}

/** On each fitting date, picks the variation that did best over the lookback, and holds it until the next. */
export class WalkForwardGridOptimizer<
  const Space extends ParameterSpace = ParameterSpace,
  Extra extends object = object,
> {
  readonly options: WalkForwardOptions<Space, Extra>;
  readonly env: Environment;
  readonly #variations: readonly Variation<Space>[];
  readonly #strategies: (Strategy | undefined)[] = [];
  #histories?: readonly Series[];
  #fits?: readonly Fit<Variation<Space>>[];

  constructor(options: WalkForwardOptions<Space, Extra>) {
    const { parameterSpace, extraStrategyOptions = {}, where } = checkOptions(OWNER, options, WALK_FORWARD_RULES);
    const axes = Object.entries(parameterSpace);
    if (axes.length === 0) fail('INVALID_OPTION', '"parameterSpace" needs at least one parameter.');
    for (const [name, values] of axes) {
      if (name in extraStrategyOptions) fail('INVALID_OPTION', `"${name}" is both a parameter and an extra option.`);
      if (new Set(values).size < values.length) fail('INVALID_OPTION', `"${name}" lists a value twice.`);
    }
    const all = axes.reduce<object[]>(
      (made, [name, values]) => made.flatMap((rest) => Array.from(values, (value) => ({ ...rest, [name]: value }))),
      [{}],
    ) as Variation<Space>[];
    this.#variations = all.filter((params) => where?.(params) ?? true).map((params) => Object.freeze(params));
    if (this.#variations.length === 0) fail('INVALID_OPTION', '"where" refuses every variation.');
    this.options = Object.freeze({ ...options });
    this.env = options.env ?? currentEnvironment();
  }

  #label(i: number): string {
    return describe(this.#variations[i]);
  }

  /** Made once, and not yet built. */
  #strategy(i: number): Strategy {
    const { strategyGenerator, extraStrategyOptions } = this.options;
    const options = { ...extraStrategyOptions, ...this.#variations[i] } as Variation<Space> & Extra;
    const made = (this.#strategies[i] ??= about(
      () => this.#label(i),
      () => withEnvironment(this.env, () => strategyGenerator(options)),
    ));
    return made instanceof Strategy ? made : fail('INVALID_OPTION', '"strategyGenerator" must return a strategy.');
  }

  /** A variation that fails is an error: to drop it would be to know in advance that it was going to. */
  #ownHistory(i: number): Series {
    const strategy = this.#strategy(i);
    return about(
      () => this.#label(i),
      () => strategy.dailyHistory(),
    );
  }

  /** Builds every variation and fits on each date. With a `runner`, the variations are built by that. */
  optimize(options?: FittingRange & { readonly runner?: undefined }): this;
  optimize(options: FittingRange & { readonly runner: WalkForwardRunner }): Promise<this>;
  optimize(options: FittingRange & { readonly runner?: WalkForwardRunner } = {}): this | Promise<this> {
    const rules = { start: is.date, end: is.date, runner: is.function };
    const { runner, ...range } = checkOptions(`${OWNER}.optimize`, options, rules);
    if (!runner) return this.#fit(this.#histories ?? this.#variations.map((_, i) => this.#ownHistory(i)), range);
    return runner(this.#variations, this.options.extraStrategyOptions ?? {}).then((histories) => {
      if (histories.length === this.#variations.length && histories.every((one) => one instanceof Series)) {
        return this.#fit(histories, range);
      }
      return fail('INVALID_DATA', `the runner must give a Series for each of ${this.#variations.length} variations.`);
    });
  }

  #fit(histories: readonly Series[], range: FittingRange): this {
    const { fittingFrequency, fittingLookback, prefer = 'highest' } = this.options;
    const calendar = Calendar.of(this.options.calendar ?? this.#strategy(0).calendar);
    const latestStart = histories.reduce((latest, { index }) => Math.max(latest, index.day(0)), -Infinity);
    const earliestEnd = histories.reduce(
      (first, { index, length }) => Math.min(first, index.day(length - 1)),
      Infinity,
    );
    const start = range.start === undefined ? latestStart : toDay(range.start);
    const end = Math.min(earliestEnd, range.end === undefined ? Infinity : toDay(range.end));
    const sign = prefer === 'highest' ? 1 : -1;
    const checked = new Set<number>();
    const fits = fittingDays(fittingFrequency, start, end, calendar).flatMap((day) => {
      const from = lookbackStart(fittingLookback, day, calendar);
      const windows = histories.map((history) => this.#window(history, from, day));
      const scores = windows.map((window, i) => this.#score(window, i, day));
      let best = scores.findIndex((score) => !Number.isNaN(score));
      if (best < 0) return [];
      scores.forEach((score, i) => sign * score > sign * scores[best] && (best = i));
      if (!checked.has(best)) this.#requireSame(best, histories[best]);
      checked.add(best);
      const choice = { params: this.#variations[best], strategy: this.#strategy(best).name, score: scores[best] };
      return { date: isoDate(day), from: windows[best].index.label(0), ...choice, scores };
    });
    if (fits.length === 0) {
      const span = `from ${isoDate(start)} to ${isoDate(end)}`;
      fail('MISSING_DATA', `no variation has a score on any fitting date ${span}. Widen the range or the lookback.`);
    }
    [this.#histories, this.#fits] = [histories, fits];
    return this;
  }

  /** From the value that stood on `from`. */
  #window(history: Series, from: Day, to: Day): Series {
    const first = history.index.label(Math.max(0, history.index.rowAsOf(isoDate(from))));
    return history.slice(first, isoDate(to));
  }

  #score(window: Series, i: number, day: Day): number {
    if (window.length < 2) return NaN;
    const subject = (): string => `"fittingMetric" on ${isoDate(day)} for ${this.#label(i)}`;
    const score: unknown = about(subject, () => this.options.fittingMetric(window));
    return typeof score === 'number' ? score : fail('INVALID_OPTION', `${subject()} did not return a number.`);
  }

  /** The strategy that will be held must be the one that was scored. */
  #requireSame(i: number, scored: Series): void {
    const own = this.#ownHistory(i);
    const near = (value: number, row: number): boolean => Math.abs(value - scored.at(row)!) <= 1e-9 * Math.abs(value);
    if (own.index.equals(scored.index) && own.values.every(near)) return;
    fail(
      'INVALID_STATE',
      `the runner and "strategyGenerator" disagree on ${this.#label(i)}. Give both the same code, market and settings.`,
    );
  }

  /** A row for each fitting date on which some variation had a score. */
  report(): Fit<Variation<Space>>[] {
    return [...(this.#fits ?? fail('INVALID_STATE', 'there are no results yet. Call optimize first.'))];
  }

  /** Each variation's strategy, by its parameters. The last parameter changes fastest. */
  strategyVariations(): Map<Variation<Space>, Strategy> {
    return new Map(this.#variations.map((params, i) => [params, this.#strategy(i)]));
  }

  paramsFromStrategy(strategy: Strategy | string): Variation<Space> {
    const name = String(strategy);
    const found = this.#variations.find((_, i) => this.#strategy(i).name === name);
    return found ?? fail('UNKNOWN_NAME', `none of the variations is named "${name}".`);
  }

  /** The winner of each fit, and the date from which it is held. */
  strategyPiecewiseTs(options: DelayOptions = {}): { startDate: string; strategy: Strategy }[] {
    const { delay = 1 } = checkOptions(`${OWNER}.strategyPiecewiseTs`, options, DELAY_RULES);
    return this.report().map(({ date, params }) => ({
      startDate: isoDate(toDay(date) + delay),
      strategy: this.#strategy(this.#variations.indexOf(params)),
    }));
  }

  /** Holds each winner in turn, and pays for every switch. Other options go to the PiecewiseStrategy. */
  generateStrategyPiecewise(options: DelayOptions & Partial<Omit<PiecewiseOptions, 'pieces'>> = {}): PiecewiseStrategy {
    const owner = `${OWNER}.generateStrategyPiecewise`;
    const rules = { ...DELAY_RULES, pieces: is.satisfying('left out', () => false) };
    const { delay, ...extra } = checkOptions(owner, options, rules, { allowOthers: true });
    const pieces = this.strategyPiecewiseTs({ delay });
    const [{ startDate, strategy: first }] = pieces;
    const endDate = pieces.reduce(
      (last, { strategy }) => (strategy.endDate < last ? strategy.endDate : last),
      first.endDate,
    );
    if (startDate > endDate) fail('MISSING_DATA', `the first switch, on ${startDate}, is after the last date.`);
    const env = extra.env ?? this.env;
    // The default name is taken by the first. Later ones are named after their options.
    const ticker = env.find('PIECEWISE STRATEGY') ? undefined : 'PIECEWISE';
    const { totalReturn } = first.options;
    const given = Object.fromEntries(Object.entries(extra).filter(([, value]) => value !== undefined));
    return new PiecewiseStrategy({ env, ticker, startDate, endDate, totalReturn, ...given, pieces });
  }

  /** The daily values of every variation, and of `generateStrategyPiecewise()` under 'PIECEWISE STRATEGY'. */
  performanceDf(
    options: {
      /** Default true. */
      readonly includeStrategyPiecewise?: boolean;
      /** Names the columns such as 'fast=10, slow=50' in place of the strategies' names. Default true. */
      readonly paramsTupleAsColumns?: boolean;
    } = {},
  ): Frame {
    const rules = { includeStrategyPiecewise: is.boolean, paramsTupleAsColumns: is.boolean };
    const { includeStrategyPiecewise = true, paramsTupleAsColumns = true } = checkOptions(
      `${OWNER}.performanceDf`,
      options,
      rules,
    );
    const columns = new Map<string, Series>();
    this.#variations.forEach((_, i) => {
      const name = paramsTupleAsColumns ? this.#label(i) : this.#strategy(i).name;
      if (columns.has(name)) fail('NAME_CLASH', `two variations are both called "${name}".`);
      columns.set(name, this.#histories?.[i] ?? this.#ownHistory(i));
    });
    if (includeStrategyPiecewise) {
      columns.set('PIECEWISE STRATEGY', this.generateStrategyPiecewise({ env: this.env.scope() }).dailyHistory());
    }
    return Frame.from(columns);
  }
}
