import { fallsOf } from '../analytics/drawdown.js';
import { periodReturnsOf, periodsOf, windowsOf } from '../analytics/returns.js';
import { rollingMeanOverSpread } from '../analytics/rolling.js';
import { change, Sample, type AnnualOptions } from '../analytics/sample.js';
import { asStrategy, isMeasurable, isStrategy, refuse, seriesOf, type Measurable } from '../analytics/sources.js';
import { Summary } from '../analytics/summary.js';
import { checkArgument, is } from '../base/options.js';
import type { Strategy } from '../engine/strategy.js';
import { lendSeries, Series, valuesOf } from '../series/series.js';
import { labeller, toldApart } from './labels.js';

export interface TrackOptions {
  /** A Series, a strategy or an instrument to compare with. A stock's history has no dividends in it. */
  readonly benchmark?: Measurable;
  /** Measures an account that starts with this much money and takes each gain and loss. For strategies with no cash. */
  readonly capital?: number;
}

export const TRACK_RULES = { benchmark: isMeasurable, capital: is.number({ above: 0 }) };

/** One line of the charts. Where returns have no meaning, the same curves are drawn in money. */
export class Track {
  /** Every value. */
  readonly whole: Sample;
  /** One value a day. */
  readonly daily: Sample;
  #figures?: Summary;

  constructor(
    readonly label: string,
    readonly source: Measurable,
    options: AnnualOptions,
    readonly isBenchmark = false,
    /** Yearly. Default: the cash rate that a strategy earned. */
    readonly riskfreeRate?: number,
  ) {
    this.whole = Sample.of('The report', source, options);
    const strategy = asStrategy(source);
    const days = (): Series => (strategy ? seriesOf(strategy, true) : seriesOf(source).resample('D'));
    this.daily = this.whole.index.intraday
      ? new Sample('The report', days(), { capital: options.capital }, strategy)
      : this.whole;
  }

  get figures(): Summary {
    return (this.#figures ??= new Summary(this.whole, this.riskfreeRate));
  }

  get hasReturns(): boolean {
    return this.whole.fault === undefined && this.whole.levels[0] * this.whole.levels.at(-1)! > 0;
  }

  /** The gain since the start. */
  gains(inMoney: boolean): Series {
    const { levels } = this.whole;
    return this.whole.dated(levels.map((level) => (inMoney ? level - levels[0] : change(levels[0], level))));
  }

  falls(inMoney: boolean): Series {
    const { whole } = this;
    let peak = -Infinity;
    return whole.dated(inMoney ? whole.levels.map((level) => level - (peak = Math.max(peak, level))) : fallsOf(whole));
  }

  periodGains(period: 'M' | 'Y', inMoney: boolean): Series {
    const { daily } = this;
    if (!inMoney) return periodReturnsOf(daily, period);
    const { ends, index } = periodsOf(daily, period);
    const gains = Float64Array.from(ends, (end, i) => daily.levels[end] - daily.levels[ends[i - 1] ?? 0]);
    return lendSeries(index, gains).tail(ends.length - Number(ends[0] === 0));
  }

  /** The daily values' volatility, or Sharpe ratio, over the last `years`. */
  rolling(figure: 'vol' | 'sharpe', years: number): Series {
    const { daily } = this;
    const { levels, periodsPerYear } = daily;
    const count = Math.max(2, Math.round(years * periodsPerYear));
    if (figure === 'sharpe')
      return daily.dated(rollingMeanOverSpread(daily.excessReturns(this.riskfreeRate), count, periodsPerYear));
    const moves = this.hasReturns ? daily.returns : levels.subarray(1).map((level, row) => level - levels[row]);
    return daily.dated(windowsOf(moves, count).std()).times(Math.sqrt(periodsPerYear));
  }
}

/** The range of `benchmark` that lies within the span of the tracks. */
function overlap(benchmark: Measurable, label: string, tracks: readonly Track[]): AnnualOptions {
  const own = seriesOf(benchmark).dropMissing();
  const [first, last] = [0, -1].map((end) =>
    tracks
      .map(({ daily }) => daily.index.labels.at(end)!)
      .sort()
      .at(end),
  );
  const { index } = own.slice(first, last);
  if (index.length < 2)
    refuse('The report', `the benchmark ${label} has fewer than two values from ${first} to ${last}.`);
  return { fromDate: index.label(0), toDate: index.label(index.length - 1) };
}

/** A track for each strategy, and last one for the benchmark. */
export function tracksOf(owner: string, data: Strategy | readonly Strategy[], options: TrackOptions): Track[] {
  const strategies: readonly Strategy[] = Array.isArray(data) ? (data as Strategy[]) : [data as Strategy];
  if (strategies.length === 0) refuse(owner, 'there is no strategy in the array.');
  for (const strategy of strategies) checkArgument(owner, 'each result', strategy, isStrategy);
  const { benchmark, capital } = options;
  const sources = benchmark ? [...strategies, benchmark] : strategies;
  const labelOf = labeller(sources.flatMap((source) => (source instanceof Series ? [] : [source])));
  const labels = toldApart(sources.map(({ name }) => labelOf(name ?? 'Benchmark')));
  const tracks = strategies.map((strategy, i) => new Track(labels[i], strategy, { capital }));
  if (!benchmark) return tracks;
  const label = labels[tracks.length];
  const range = overlap(benchmark, label, tracks);
  const source = asStrategy(benchmark) ?? seriesOf(benchmark).slice(range.fromDate, range.toDate);
  // A benchmark that is no strategy is measured over the first strategy's cash rate.
  const cash = tracks[0].figures.riskfreeRate * Math.sign(tracks[0].whole.levels[0]) || 0;
  const track = new Track(label, source, range, true, asStrategy(benchmark) ? undefined : cash);
  if (!track.hasReturns) refuse(owner, `the benchmark ${label} reaches zero, so it has no returns to compare with.`);
  return [...tracks, track];
}

/** What the strategy's opening value would have become in cash. Undefined if it earns no interest. */
export function cashLine({ daily }: Track): Series | undefined {
  const gains = daily.levels[0] > 0 && daily.fault === undefined ? daily.cashGains() : undefined;
  if (!gains) return undefined;
  const growth = daily
    .dated(gains.map((gain, row) => 1 + gain / daily.levels[row]))
    .fill(1)
    .cumprod();
  return valuesOf(growth).at(-1) === 1 ? undefined : growth.times(daily.levels[0]);
}
