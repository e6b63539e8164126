// The sections that compare tracks: one strategy and its benchmark, or several.
import { drawdowns } from '../../analytics/drawdown.js';
import { decimal, money, percent } from '../../analytics/format.js';
import { beta, corr, infoRatio, jensenAlpha, trackingError } from '../../analytics/relative.js';
import { sharedRows } from '../../analytics/pair.js';
import type { Measurable } from '../../analytics/sources.js';
import type { Summary } from '../../analytics/summary.js';
import type { Series } from '../../series/series.js';
import { markup, type Content, type Html } from '../html.js';
import { comparable, MONEY, MONTHS, PERCENT, tracksChart } from '../strategy-charts.js';
import type { Track } from '../track.js';
import { figure, minor, note, pair, section, shaded, signed, table, titled } from './blocks.js';

const fall = ({ maxDrawdown, maxDrawdownAmount }: Summary, digits?: number): string =>
  Number.isNaN(maxDrawdown) ? money(maxDrawdownAmount) : percent(maxDrawdown, digits);

export function headline(figures: Summary): Html {
  const tiles = [
    [`P&L, ${figures.currency}`, decimal(figures.pnl, Math.abs(figures.pnl) < 1e4 ? 2 : 0)],
    ['Total return', percent(figures.valueRet, 1)],
    ['Return a year', percent(figures.geoRet, 1)],
    ['Volatility', percent(figures.vol, 1)],
    ['Sharpe ratio, over cash', decimal(figures.sharpeRatio)],
    ['Max drawdown', fall(figures, 1)],
  ];
  return markup`<dl class="tiles">${tiles.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${signed(value)}</dd></div>`)}</dl>`;
}

type Line = readonly [label: string, read: (figures: Summary) => string];

const RETURN_LINES: readonly Line[] = [
  ['Total return', (one) => percent(one.valueRet)],
  ['Return a year', (one) => percent(one.geoRet)],
  ['Cash rate', (one) => percent(one.riskfreeRate)],
  ['Sharpe ratio', (one) => decimal(one.sharpeRatio)],
  ['Sortino ratio', (one) => decimal(one.sortinoRatio)],
  ['Calmar ratio', (one) => decimal(one.calmarRatio)],
  ['Chance that Sharpe > 0', (one) => percent(one.probabilisticSharpe, 1)],
];
const RISK_LINES: readonly Line[] = [
  ['Volatility', (one) => percent(one.vol)],
  ['Max drawdown', (one) => fall(one)],
  ['Worst month', (one) => percent(one.worstMonth)],
  ['Value at risk, 95%, one period', (one) => percent(one.varDown)],
  ['Expected shortfall, 95%', (one) => percent(one.cvarDown)],
  ['Skew', (one) => decimal(one.skew)],
  ['Excess kurtosis', (one) => decimal(one.kurtosis)],
];

/** A row for each track. */
export function comparisonTable(tracks: readonly Track[]): Html {
  const wanted = /Total|a year|Volatility|^Sharpe|Sortino|drawdown|Worst/;
  const lines = [...RETURN_LINES, ...RISK_LINES].filter(([label]) => wanted.test(label));
  const rows = tracks.map(({ label, isBenchmark, figures: one }) => [
    label + (isBenchmark ? ' (benchmark)' : ''),
    one.currency,
    one.firstDate.slice(0, 10),
    one.lastDate.slice(0, 10),
    ...lines.map(([, read]) => signed(read(one))),
  ]);
  return titled(
    'Headline figures',
    table(
      [
        '',
        ...['Currency', 'From', 'To'].map(minor),
        ...lines.map(([label]) => (/Total|Sortino|Worst/.test(label) ? minor(label) : label)),
      ],
      rows,
    ),
  );
}

/** A column for the strategy, and one for its benchmark. */
export function measureTables(tracks: readonly Track[]): Html {
  const head = tracks.length > 1 ? ['', 'Strategy', 'Benchmark'] : [];
  const rowsOf = (lines: readonly Line[]): Content[][] =>
    lines.map(([label, read]) => [label, ...tracks.map(({ figures }) => signed(read(figures)))]);
  return pair(titled('Return', table(head, rowsOf(RETURN_LINES))), titled('Risk', table(head, rowsOf(RISK_LINES))));
}

const dailyValues = ({ daily }: Track): Series => daily.dated(daily.levels);
const overlaps = (a: Measurable, b: Measurable): boolean => sharedRows(a, b, {})[0].length > 2;

export function againstBenchmark(tracks: readonly Track[], capital: number | undefined): Content {
  const benchmark = tracks.find(({ isBenchmark }) => isBenchmark);
  if (!benchmark) return undefined;
  const base = benchmark.whole.strategy ?? dailyValues(benchmark);
  const rows = tracks
    .filter((track) => track !== benchmark && track.hasReturns && overlaps(track.source, base))
    .map(({ label, source }) => {
      const of = (measure: typeof beta): number => measure(source, base, { capital });
      const figures = [decimal(of(beta)), decimal(of(corr)), percent(of(jensenAlpha)), percent(of(trackingError))];
      return [label, ...[...figures, decimal(of(infoRatio))].map(signed)];
    });
  const head = ['', 'Beta', 'Correlation', 'Alpha a year', 'Tracking error', 'Information ratio'];
  const none = note('There are no returns on common dates to compare with it.');
  return titled(`Against ${benchmark.label}`, rows.length > 0 ? table(head, rows) : none);
}

export function correlations(tracks: readonly Track[]): Content {
  const shown = tracks.filter(({ hasReturns }) => hasReturns);
  if (shown.length < 2) return undefined;
  const values = shown.map(dailyValues);
  const rows = values.map((a, i) => {
    const cells = values
      .map((b) => (overlaps(a, b) ? corr(a, b) : NaN))
      .map((value) => shaded(decimal(value), value, 1));
    return markup`<tr><td>${i + 1}. ${shown[i].label}</td>${cells}</tr>`;
  });
  const head = shown.map((_, i) => markup`<th>${i + 1}</th>`);
  return titled(
    'Correlation of daily returns',
    markup`<div class="scroll"><table class="matrix"><tr><th></th>${head}</tr>${rows}</table></div>`,
  );
}

export function deepestFalls(track: Track): Content {
  const falls = track.hasReturns ? drawdowns(track.whole.dated(track.whole.levels)).slice(0, 5) : [];
  const rows = falls.map(({ peak, trough, recovery = 'not yet', depth, days }) => [
    ...[peak, trough, recovery].map((time) => time.slice(0, 16).replace('T', ' ')),
    decimal(days, 0),
    signed(percent(depth)),
  ]);
  return rows.length > 0 && titled('Deepest drawdowns', table(['Peak', 'Trough', 'Recovery', 'Days', 'Depth'], rows));
}

export function monthlyReturns(track: Track): Html {
  const inMoney = !track.hasReturns;
  const [months, years] = [track.periodGains('M', inMoney), track.periodGains('Y', inMoney)];
  const byMonth = new Map([...months].map(([date, value]) => [date.slice(0, 7), value]));
  const [monthScale, yearScale] = [months.abs().max(), years.abs().max()];
  const thousands = Math.max(0, Math.floor((Math.log10(monthScale) - 0.5) / 3)) || 0;
  const unit = inMoney ? 1000 ** thousands : 0.01;
  const cell = (value: number | undefined, scale: number): Html =>
    value === undefined ? markup`<td></td>` : shaded(decimal(value / unit, scale / unit < 100 ? 1 : 0), value, scale);
  const rows = [...years].map(([date, total]) => {
    const year = date.slice(0, 4);
    const cells = MONTHS.map((_, i) => cell(byMonth.get(`${year}-${String(i + 1).padStart(2, '0')}`), monthScale));
    return markup`<tr><td>${year}</td>${cells}${cell(total, yearScale)}</tr>\n`;
  });
  const head = ['', ...MONTHS, 'Year'].map((name) => markup`<th>${name}</th>`);
  const { currency } = track.whole.strategy!;
  return section(
    inMoney ? `Monthly P&L, ${currency}${unit > 1 ? ` × ${decimal(unit, 0)}` : ''}` : 'Monthly returns, %',
    markup`<div class="scroll"><table class="heat yearly"><tr>${head}</tr>${rows}</table></div>`,
  );
}

const WINDOWS = [
  [1, 'one year'],
  [1 / 4, 'three months'],
  [1 / 12, 'one month'],
] as const;

export async function rollingRisk(tracks: readonly Track[]): Promise<Html> {
  const span = Math.max(...tracks.map(({ daily }) => daily.years));
  const window = WINDOWS.find(([years]) => span >= 3 * years);
  if (!window)
    return section('Rolling risk', note('The run is shorter than three months, too short for rolling windows.'));
  const [years, words] = window;
  const { inMoney } = comparable(tracks);
  const shown = tracks.filter(({ hasReturns }) => hasReturns !== inMoney);
  const chart = (which: 'vol' | 'sharpe', title: string, format: string): Promise<Html> =>
    figure(
      tracksChart(shown, (track) => track.rolling(which, years).dropMissing(), {
        title: `${title}, over ${words}`,
        format,
      }),
      inMoney ? 'full' : 'half',
      230,
    );
  if (inMoney) return section('Rolling risk', await chart('vol', 'Yearly volatility of P&L', MONEY));
  return section(
    'Rolling risk',
    pair(await chart('vol', 'Volatility', PERCENT), await chart('sharpe', 'Sharpe ratio', 'f')),
  );
}
