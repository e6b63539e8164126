import { attribution, type Attribution } from '../analytics/attribution.js';
import { SOURCES, type PnlSource } from '../analytics/explain.js';
import { exposure } from '../analytics/exposure.js';
import { checkOptions } from '../base/options.js';
import type { Strategy } from '../engine/strategy.js';
import type { Frame } from '../series/frame.js';
import type { Series } from '../series/series.js';
import { heatmap, linesChart } from './basic-charts.js';
import type { Chart } from './chart.js';
import { COLORS } from './theme.js';
import { cashLine, TRACK_RULES, tracksOf, type Track, type TrackOptions } from './track.js';

export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
export const SOURCE_LABELS: Record<PnlSource, string> = {
  price: 'Price',
  fx: 'FX',
  interest: 'Interest',
  income: 'Income',
  costs: 'Costs',
};

export const PERCENT = '%';
export const MONEY = ',f';

/** If any track has no returns, all are drawn in money, which a benchmark cannot be. */
export function comparable(tracks: readonly Track[]): { shown: Track[]; inMoney: boolean } {
  const inMoney = tracks.some((track) => !track.hasReturns);
  return { shown: tracks.filter(({ isBenchmark }) => !(inMoney && isBenchmark)), inMoney };
}

/** A line for each track, the benchmark in grey. */
export function tracksChart(
  tracks: readonly Track[],
  read: (track: Track) => Series,
  options: { readonly title: string; readonly format: string; readonly area?: boolean },
): Chart {
  const lines = tracks.map((track) => read(track).rename(track.label));
  return linesChart(lines, options, tracks.at(-1)!.isBenchmark);
}

export function performanceOf(tracks: readonly Track[]): Chart {
  const { shown, inMoney } = comparable(tracks);
  const [lead, other] = shown;
  if (other && !other.isBenchmark) {
    const title = inMoney ? 'Profit and loss' : 'Cumulative return';
    return tracksChart(shown, (track) => track.gains(inMoney), { title, format: inMoney ? MONEY : PERCENT });
  }
  const value = lead.whole.dated(lead.whole.levels).rename(lead.label);
  // A benchmark that starts late sets out from the strategy's value on that day.
  const start = other && (lead.daily.dated(lead.daily.levels).asOf(other.daily.index.label(0)) ?? lead.whole.levels[0]);
  const base = other?.daily.index.day(0) === lead.daily.index.day(0) ? lead.whole.levels[0] : start;
  const line = other
    ? other.gains(false).times(Math.abs(base)).plus(base)
    : value.index.intraday
      ? undefined
      : cashLine(lead);
  const lines = line ? [value, line.rename(other?.label ?? (lead.label === 'Cash' ? 'Cash rate' : 'Cash'))] : [value];
  return linesChart(
    lines,
    { title: `Net asset value, ${lead.whole.strategy!.currency}`, format: MONEY },
    line !== undefined,
  );
}

export function drawdownOf(tracks: readonly Track[]): Chart {
  const { shown, inMoney } = comparable(tracks);
  const options = { title: 'Drawdown', format: inMoney ? MONEY : PERCENT, area: shown.length <= 2 };
  return tracksChart(shown, (track) => track.falls(inMoney), options);
}

export function exposureOf(sides: Frame, format: string): Chart {
  const lines = Object.entries({ long: 'Long', short: 'Short', net: 'Net' }).map(([side, label]) =>
    sides.column(side).rename(label),
  );
  const title = format === PERCENT ? 'Exposure, share of value' : 'Exposure, notional';
  return linesChart(lines, { title, format, area: true }, false, [COLORS.gain, COLORS.loss, COLORS.series[0]]);
}

export function attributionOf(explained: Attribution): Chart {
  const totals = explained.daily().cumsum();
  const sources = SOURCES.filter((source) => source === 'price' || totals.column(source).abs().max() > 0);
  const lines = sources.map((source) => totals.column(source).rename(SOURCE_LABELS[source]));
  const [price, fx, interest, costs, income] = COLORS.series;
  const colors = sources.map((source) => ({ price, fx, interest, income, costs })[source]);
  const title = `Cumulative P&L by source, ${explained.currency}`;
  return linesChart(lines, { title, format: MONEY }, false, colors);
}

type CapitalOption = Pick<TrackOptions, 'capital'>;

const trackOf = (owner: string, strategy: Strategy, options: CapitalOption): Track =>
  tracksOf(owner, [strategy], checkOptions(owner, options, { capital: TRACK_RULES.capital }))[0];

/** One strategy's value against a benchmark or cash; or the cumulative returns of several. */
export const performanceChart = (strategies: Strategy | readonly Strategy[], options: TrackOptions = {}): Chart =>
  performanceOf(tracksOf('performanceChart', strategies, checkOptions('performanceChart', options, TRACK_RULES)));

export const drawdownChart = (strategies: Strategy | readonly Strategy[], options: TrackOptions = {}): Chart =>
  drawdownOf(tracksOf('drawdownChart', strategies, checkOptions('drawdownChart', options, TRACK_RULES)));

/** A row for each year and a column for each month. */
export function monthlyReturnsChart(strategy: Strategy, options: CapitalOption = {}): Chart {
  const track = trackOf('monthlyReturnsChart', strategy, options);
  const gains = new Map(
    [...track.periodGains('M', !track.hasReturns)].map(([date, value]) => [date.slice(0, 7), value]),
  );
  const cells = [...new Set([...gains.keys()].map((month) => month.slice(0, 4)))].flatMap((row) =>
    MONTHS.map((column, i) => ({ row, column, value: gains.get(`${row}-${String(i + 1).padStart(2, '0')}`) ?? NaN })),
  );
  return heatmap(
    cells,
    track.hasReturns ? { title: 'Monthly returns', format: '.1%' } : { title: 'Monthly P&L', format: '.3~s' },
  );
}

/** Long, short and net exposure, through child strategies. */
export function exposureChart(strategy: Strategy, options: CapitalOption = {}): Chart {
  const { hasReturns } = trackOf('exposureChart', strategy, options);
  return exposureOf(
    exposure(strategy, { ...options, unit: hasReturns ? 'weight' : 'money' }),
    hasReturns ? PERCENT : MONEY,
  );
}

/** Cumulative P&L from price, FX, interest, income and costs. */
export const attributionChart = (strategy: Strategy): Chart => attributionOf(attribution(strategy));
