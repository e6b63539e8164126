import { dailyBase, exposure } from '../analytics/exposure.js';
import { asStrategy } from '../analytics/sources.js';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import type { Strategy } from '../engine/strategy.js';
import { Series } from '../series/series.js';
import { isDate } from '../time/calendar.js';
import { isoDate, toDay, type DateLike } from '../time/dates.js';
import { writeText } from './files.js';
import { markup, page, type Content, type Html } from './html.js';
import { labeller } from './labels.js';
import { assumptions, warnings } from './page/assumptions.js';
import { figure, note, section } from './page/blocks.js';
import { pnlExplained, portfolio } from './page/holdings.js';
import {
  againstBenchmark,
  comparisonTable,
  correlations,
  deepestFalls,
  headline,
  measureTables,
  monthlyReturns,
  rollingRisk,
} from './page/performance.js';
import { STYLE } from './page/style.js';
import { trades } from './page/trades.js';
import { drawdownOf, exposureOf, MONEY, PERCENT, performanceOf } from './strategy-charts.js';
import { TRACK_RULES, tracksOf, type Track, type TrackOptions } from './track.js';

export interface ReportOptions extends TrackOptions {
  /** Default: the strategy's name. */
  readonly title?: string;
  /** The day whose closing portfolio is shown. Default: each strategy's last. */
  readonly portfolioDate?: DateLike;
}

const RULES = { ...TRACK_RULES, title: is.string, portfolioDate: isDate };
/** In a comparison, the strategies after these have only their headline figures and warnings. */
const MOST_CHARTED = 8;

function dateOfPortfolio({ name, startDate, endDate }: Strategy, asked: DateLike = endDate): string {
  const date = isoDate(toDay(asked));
  if (date >= startDate && date <= endDate) return date;
  throw new TenorlineError(
    'INVALID_DATE',
    `The report: "portfolioDate" ${date} is outside the run of ${name}, ${startDate} to ${endDate}.`,
  );
}

/** What is inside one strategy. */
async function details(track: Track, anchor: string, options: ReportOptions): Promise<Content[]> {
  const strategy = track.whole.strategy!;
  const { capital } = options;
  const { hasReturns, figures } = track;
  const label = labeller([strategy]);
  const date = dateOfPortfolio(strategy, options.portfolioDate);
  const sides = exposure(strategy, { capital, unit: hasReturns ? 'weight' : 'money' });
  const base = hasReturns ? dailyBase(strategy, capital)[Math.max(0, sides.index.rowAsOf(date))] : NaN;
  return [
    section('Exposure', await figure(exposureOf(sides, hasReturns ? PERCENT : MONEY), 'full', 240)),
    await pnlExplained(strategy, label),
    portfolio(strategy, date, base, label),
    trades(strategy, capital, hasReturns ? sides : undefined, label),
    warnings(strategy, anchor),
    assumptions(strategy, figures, capital, label),
  ];
}

/** What a reader must know before the figures: where the data is from, and what is doubtful. */
function flags(tracks: readonly Track[], { benchmark }: ReportOptions): Html {
  const strategies = tracks.flatMap(({ whole, isBenchmark }) => (isBenchmark ? [] : [whole.strategy!]));
  const sources = new Set(strategies.flatMap(({ env }) => env.market.description ?? []));
  const priced = benchmark && !(benchmark instanceof Series) ? [...strategies, benchmark] : strategies;
  const currencies = new Set(priced.map(({ currency }) => currency));
  const doubts = strategies.map(({ warnings: { length } }, i) => {
    const text = `${strategies.length > 1 ? `${tracks[i].label}: ` : ''}${length} ${length === 1 ? 'warning' : 'warnings'}`;
    return length > 0 && markup`<a class="flag warn" href="#warnings-${i}">${text}</a>`;
  });
  const mixed =
    currencies.size > 1 &&
    markup`<span class="flag warn">Each line is in its own currency: ${[...currencies].join(', ')}</span>`;
  return markup`<div>${[...sources].map((text) => markup`<span class="flag">${text}</span>`)}${mixed}${doubts}</div>`;
}

function notesOn(own: readonly Track[], { benchmark }: ReportOptions): string[] {
  const notes = new Set(
    own.flatMap(({ label, figures }) => figures.notes.map((text) => text.replace(figures.name, () => label))),
  );
  if (benchmark && !(benchmark instanceof Series) && !asStrategy(benchmark)) {
    notes.add(`The benchmark is the price of ${benchmark.name}, without dividends or coupons.`);
  }
  if (own.length > MOST_CHARTED) notes.add(`The charts show the first ${MOST_CHARTED} strategies.`);
  return [...notes];
}

/** One self-contained page, with no script, on a strategy or a comparison of several. It builds them if need be. */
export async function reportHTML(
  strategies: Strategy | readonly Strategy[],
  options: ReportOptions = {},
): Promise<string> {
  const tracks = tracksOf('The report', strategies, checkOptions('The report', options, RULES));

  const own = tracks.filter(({ isBenchmark }) => !isBenchmark);
  const single = own.length === 1;
  const { title = single ? own[0].label : `Comparison of ${own.length} strategies` } = options;
  const runs = own.map(({ whole }) => whole.strategy!);
  const span = `${runs.map((run) => run.startDate).sort()[0]} to ${runs
    .map((run) => run.endDate)
    .sort()
    .at(-1)}`;
  const charted = tracks.filter(({ isBenchmark }, i) => isBenchmark || i < MOST_CHARTED);
  const body: Content[] = [
    markup`<header><h1>${title}</h1><p class="muted">Backtest, ${span}</p>${flags(tracks, options)}</header>`,
    single ? headline(own[0].figures) : comparisonTable(tracks),
    notesOn(own, options).map(note),
    await figure(performanceOf(charted), 'full', 330),
    await figure(drawdownOf(charted), 'full', tracks.length > 1 ? 200 : 160),
    single && monthlyReturns(own[0]),
    section(
      'Measures',
      single ? measureTables(tracks) : (correlations(charted) ?? note('There are no returns to correlate.')),
      againstBenchmark(tracks, options.capital),
      single && deepestFalls(own[0]),
    ),
    await rollingRisk(charted),
  ];
  for (const [i, track] of own.entries()) {
    const anchor = `warnings-${i}`;
    if (!single) body.push(markup`<h2 class="part">${track.label}</h2>`, headline(track.figures));
    if (i >= MOST_CHARTED)
      body.push(note('Write a report of this strategy alone for its details.'), warnings(runs[i], anchor));
    else body.push(!single && monthlyReturns(track), await details(track, anchor, options));
  }
  const footer = note(
    'Made with Tenorline. These results are simulated on past or synthetic prices, and were not traded.',
  );
  return page(title, STYLE, markup`<main>${body}<footer>${footer}</footer></main>`);
}

/** Writes the report, making its folder if need be. Returns the file's absolute path. */
export async function writeReport(
  file: string,
  strategies: Strategy | readonly Strategy[],
  options?: ReportOptions,
): Promise<string> {
  return writeText(checkArgument('writeReport', 'file', file, is.string), await reportHTML(strategies, options));
}
