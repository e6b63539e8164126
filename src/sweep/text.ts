// A sweep's result for a terminal.
import { decimal, percent } from '../analytics/format.js';
import { textTable } from '../base/text-table.js';
import { parameterCells, type ScoredVariants } from '../report/research/parameter-heatmap.js';
import type { Series } from '../series/series.js';
import type { Luck, Verdict } from './luck.js';
import type { Failure } from './outcome.js';
import { describeParams, type Params } from './space.js';

interface Printable extends ScoredVariants {
  readonly ranked: readonly {
    params: Params;
    score: number;
    figures: Readonly<Record<string, number>>;
    history: Series;
  }[];
  readonly failed: readonly { params: Params; error: Failure }[];
  readonly luck: Luck;
  readonly warnings: readonly string[];
}

const VERDICTS: Record<Verdict, string> = {
  luck: 'The winner cannot be told from luck.',
  mixed: 'The winner beats chance, but its lead over the other variants is luck.',
  edge: 'The winner beats chance, and the best of one half of the dates does well on the other.',
  unknown: 'There is too little to tell whether the winner is luck.',
};
const COLUMNS: Record<string, (value: number) => string> = {
  sharpeRatio: decimal,
  geoRet: percent,
  vol: percent,
  maxDrawdown: percent,
  tradeCount: (count) => decimal(count, 0),
};
const WIDEST_GRID = 14;
const FAILURES_SHOWN = 5;

const scoreText = (score: number): string =>
  score === Infinity || score === -Infinity ? String(score) : decimal(score, Math.abs(score) < 100 ? 3 : 0);

function rankingText({ ranked, metric }: Printable, top: number): string {
  const names = Object.keys(ranked[0].params);
  const columns = Object.entries(COLUMNS).filter(([name]) => name !== metric);
  const rows = ranked
    .slice(0, top)
    .map(({ params, score, figures }, i) => [
      i + 1,
      ...names.map((name) => String(params[name])),
      scoreText(score),
      ...columns.map(([name, format]) => format(figures[name])),
    ]);
  return textTable([['#', ...names, metric, ...columns.map(([name]) => name)], ...rows]);
}

function gridText(result: Printable): string[] {
  const { x, y, cells, pooled } = parameterCells(result);
  const columns = [...new Set(cells.map(({ column }) => column))];
  if (columns.length > WIDEST_GRID) return [];
  const rows = [[y === undefined ? x : `${y} \\ ${x}`, ...columns]];
  for (let at = 0; at < cells.length; at += columns.length) {
    const values = cells.slice(at, at + columns.length).map(({ value }) => scoreText(value));
    rows.push([y === undefined ? '' : cells[at].row, ...values]);
  }
  return [`${pooled ? 'Mean ' : ''}${result.metric}:\n${textTable(rows)}`];
}

function luckText({ luck }: Printable): string {
  const table = textTable([
    ["The winner's Sharpe ratio", decimal(luck.sharpeRatio)],
    [`The best of ${luck.trials} by chance`, decimal(luck.expectedMaxSharpe)],
    ['Deflated Sharpe ratio (95% or more is good)', percent(luck.deflatedSharpe, 1)],
    ['Probability of backtest overfitting (50% is chance)', percent(luck.overfitting.probability, 1)],
  ]);
  return `${table}\n${VERDICTS[luck.verdict]}`;
}

export function resultText(result: Printable, market: string | undefined, top: number): string {
  const { variants, ranked, failed, metric, prefer, warnings } = result;
  const count = `${variants.length} ${variants.length === 1 ? 'variant' : 'variants'}`;
  const dates = ranked[0]?.history.dates;
  const period = dates ? ` from ${dates[0]} to ${dates.at(-1)}` : '';
  const heading = `${count}${failed.length > 0 ? ` (${failed.length} failed)` : ''}${period}, ${prefer} ${metric} first`;
  const notes = [
    ...failed
      .slice(0, FAILURES_SHOWN)
      .map(({ params, error }) => `Failed: ${describeParams(params)}: ${error.message}`),
    ...(failed.length > FAILURES_SHOWN ? [`Failed: ${failed.length - FAILURES_SHOWN} more.`] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
  return [
    market === undefined ? heading : `${heading}\n${market}`,
    ...(ranked.length > 0 ? [rankingText(result, top), ...gridText(result), luckText(result)] : []),
    ...(notes.length > 0 ? [notes.join('\n')] : []),
  ].join('\n\n');
}
