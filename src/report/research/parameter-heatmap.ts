import { TenorlineError } from '../../base/errors.js';
import { remember } from '../../base/memo.js';
import { checkOptions, is } from '../../base/options.js';
import type { ParamValue } from '../../engine/instrument/params.js';
import { mean } from '../../math/statistics.js';
import { CHART_RULES, heatmap, type Cell, type ChartOptions } from '../basic-charts.js';
import { Chart } from '../chart.js';

interface Scored {
  readonly params: Readonly<Record<string, ParamValue>>;
  readonly score: number;
}

/** What the chart needs of a sweep's result. */
export interface ScoredVariants {
  /** The name of the score. */
  readonly metric: string;
  readonly prefer: 'highest' | 'lowest';
  readonly variants: readonly Scored[];
}

export interface ParameterHeatmapOptions extends ChartOptions {
  /** The parameters across and down. Default: the two with the most values. */
  readonly x?: string;
  readonly y?: string;
  /** What a cell that holds several variants shows. Default 'mean'. */
  readonly aggregate?: 'mean' | 'best';
}

interface Side {
  readonly labels: readonly string[];
  readonly labelOf: (variant: Scored) => string;
}

const MOST_VALUES = 25;
const BANDS = 8;

/** Numbers ascend, and go into bands when there are many, as in a random search. */
function sideOf(variants: readonly Scored[], name: string | undefined): Side {
  if (name === undefined) return { labels: ['all'], labelOf: () => 'all' };
  const values = [...new Set(variants.map(({ params }) => params[name]))];
  const labels = new Map(values.map((value) => [value, String(value)]));
  if (values.every((value) => typeof value === 'number')) {
    values.sort((a, b) => a - b);
    const short = (value: number): number => Number(value.toPrecision(4));
    for (let band = 0; values.length > MOST_VALUES && band < BANDS; band++) {
      const inside = values.slice((band * values.length) / BANDS, ((band + 1) * values.length) / BANDS);
      for (const value of inside) labels.set(value, `${short(inside[0])} to ${short(inside.at(-1)!)}`);
    }
  }
  return {
    labels: [...new Set(values.map((value) => labels.get(value)!))],
    labelOf: ({ params }) => labels.get(params[name])!,
  };
}

/** The cells row by row. One with no score is NaN. */
export function parameterCells(
  { variants, prefer }: ScoredVariants,
  options: ParameterHeatmapOptions = {},
): { x: string; y: string | undefined; cells: Cell[]; pooled: boolean } {
  const count = (name: string): number => new Set(variants.map(({ params }) => params[name])).size;
  const names = Object.keys(variants[0]?.params ?? {}).sort((a, b) => count(b) - count(a));
  const rules = { ...CHART_RULES, x: is.oneOf(...names), y: is.oneOf(...names), aggregate: is.oneOf('mean', 'best') };
  const { aggregate = 'mean' } = checkOptions('parameterHeatmap', options, rules);
  const { x = names.find((name) => name !== options.y), y = names.find((name) => name !== x) } = options;
  if (x === undefined || x === y) {
    throw new TenorlineError('INVALID_OPTION', 'parameterHeatmap: "x" needs a parameter other than that of "y".');
  }
  const [across, down] = [sideOf(variants, x), sideOf(variants, y)];
  const scores = new Map<string, number[]>();
  for (const variant of variants.filter(({ score }) => Number.isFinite(score))) {
    remember(scores, JSON.stringify([down.labelOf(variant), across.labelOf(variant)]), () => []).push(variant.score);
  }
  const better = prefer === 'highest' ? Math.max : Math.min;
  const pool = aggregate === 'mean' ? mean : (all: number[]) => all.reduce((a, b) => better(a, b));
  const cells = down.labels.flatMap((row) =>
    across.labels.map((column) => ({ row, column, value: pool(scores.get(JSON.stringify([row, column])) ?? [NaN]) })),
  );
  return { x, y, cells, pooled: [...scores.values()].some(({ length }) => length > 1) };
}

/** A sweep's scores over two parameters. A broad plateau is more to be trusted than a lone peak. */
export function parameterHeatmap(result: ScoredVariants, options: ParameterHeatmapOptions = {}): Chart {
  const { x, y, cells, pooled } = parameterCells(result, options);
  const what = pooled ? `${options.aggregate ?? 'mean'} ${result.metric}` : result.metric;
  const { title = `${what} by ${y === undefined ? x : `${x} and ${y}`}`, format, valueTitle } = options;
  const { spec } = heatmap(cells, { title, format, valueTitle });
  const sides = spec.encoding as Record<'x' | 'y', object>;
  const encoding = { x: { ...sides.x, title: x }, y: { ...sides.y, ...(y ? { title: y } : { axis: null }) } };
  return new Chart(title, { ...spec, encoding });
}
