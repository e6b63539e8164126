// What the panel charts share.
import { TenorlineError } from '../../base/errors.js';
import { is } from '../../base/options.js';
import type { Track } from '../../panel/data/track.js';
import { DAY_MS } from '../../time/dates.js';
import { colorBy, type Cell } from '../basic-charts.js';
import { Chart } from '../chart.js';
import { thin, TIME_AXIS } from '../rows.js';
import { COLORS } from '../theme.js';

export interface FacetOptions {
  /** Panels in a row. Default 3. */
  readonly ncol?: number;
  /** Whether the panels share a vertical scale. Default true. */
  readonly sameY?: boolean;
}

export const FACET_RULES = { ncol: is.integer({ min: 1 }), sameY: is.boolean };
export const isLabels = is.recordOf(is.string);

export const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** `inner` once for each value of the field `panel`, in the order of `panels`. */
export function faceted(
  values: readonly object[],
  panels: readonly string[],
  inner: object,
  { ncol = 3, sameY = true }: FacetOptions,
) {
  const columns = Math.min(ncol, panels.length);
  const width = Math.max(140, Math.round(720 / columns) - 40);
  return {
    data: { values },
    facet: { field: 'panel', type: 'nominal', sort: panels, title: null },
    columns,
    spec: { width, height: Math.min(260, Math.round(width * 0.62)), ...inner },
    resolve: { scale: { y: sameY ? 'shared' : 'independent' }, axis: { x: 'independent' } },
  };
}

export interface Line extends Pick<Track, 'days' | 'values'> {
  readonly name: string;
  /** Lines with the same one are drawn together. */
  readonly panel?: string;
}

export function cumulative(values: Float64Array): Float64Array {
  let total = 0;
  return values.map((value) => (Number.isNaN(value) ? NaN : (total += value)));
}

/** A line's points, with a break wherever it lacks far more days than it usually does between rows. */
function pointsOf({ days, values, name, panel }: Line, limit: number): object[] {
  const steps = days.subarray(1).map((day, row) => day - days[row]);
  const longest = Math.max(10, 3 * (steps.slice().sort()[steps.length >> 1] ?? 0));
  const edges = [...steps.keys()].flatMap((row) => (steps[row] > longest ? [row, row + 1] : []));
  const point = (day: number, value: number): object => ({
    time: day * DAY_MS,
    name,
    panel,
    value: Number.isNaN(value) ? null : value,
  });
  return distinct([...thin(values, limit), ...edges])
    .sort((a, b) => a - b)
    .flatMap((row) => [point(days[row], values[row]), ...(steps[row] > longest ? [point(days[row] + 1, NaN)] : [])]);
}

/** Lines over time, in one picture or in a grid of panels. */
export function linesChart(
  title: string,
  lines: readonly Line[],
  options: FacetOptions & { readonly format?: string; readonly valueTitle?: string },
): Chart {
  if (lines.every(({ values }) => values.every(Number.isNaN))) {
    throw new TenorlineError('MISSING_DATA', `There is nothing to draw in "${title}". Check the names and the dates.`);
  }
  const { format, valueTitle = null } = options;
  const panels = distinct(lines.flatMap(({ panel }) => panel ?? []));
  const grid = panels.length > 1;
  const values = lines.flatMap((line) =>
    pointsOf(line, Math.max(200, Math.min(1500, Math.floor(12_000 / lines.length)))),
  );
  const inner = {
    mark: { type: 'line', strokeWidth: grid ? 1 : 1.5 },
    encoding: {
      x: grid ? { ...TIME_AXIS, axis: { tickCount: 4 } } : TIME_AXIS,
      y: {
        field: 'value',
        type: 'quantitative',
        title: valueTitle,
        scale: { zero: false },
        axis: { format, tickCount: grid ? 4 : 6 },
      },
      color: colorBy('name', distinct(lines.map(({ name }) => name))),
    },
  };
  return new Chart(title, grid ? faceted(values, panels, inner, options) : { data: { values }, ...inner });
}

/** A grid of numbers, darker from `domain[0]` to `domain[1]`, or diverging about a middle value. Cells without one stay grey. */
export function shadedGrid(
  cells: readonly Cell[],
  { rows, columns }: { rows: readonly string[]; columns: readonly string[] },
  domain: readonly number[],
  format: string,
) {
  const [low, high] = [domain[0], domain[domain.length - 1]];
  const diverging = domain.length === 3;
  const share = `(datum.value - ${low}) / ${high - low || 1}`;
  const side = (field: string, names: readonly string[], axis: object): object => ({
    field,
    type: 'ordinal',
    title: null,
    scale: { domain: names },
    axis: { domain: false, ticks: false, labelLimit: 220, ...axis },
  });
  const scale = {
    domain: low === high ? [low, low + 1] : domain,
    range: diverging ? COLORS.diverging : ['#e3edf8', COLORS.series[0]],
    interpolate: 'rgb',
    clamp: true,
  };
  const longest = Math.max(...columns.map(({ length }) => length));
  const step = Math.max(42, Math.min(130, Math.floor(600 / columns.length)));
  return {
    data: { values: cells.filter(({ value }) => Number.isFinite(value)) },
    width: { step },
    height: { step: 24 },
    view: { fill: '#eeeeee' },
    encoding: { x: side('column', columns, { labelAngle: longest * 7 > step ? -40 : 0 }), y: side('row', rows, {}) },
    layer: [
      {
        mark: { type: 'rect', stroke: 'white' },
        encoding: { color: { field: 'value', type: 'quantitative', scale, legend: null } },
      },
      {
        mark: 'text',
        encoding: {
          text: { field: 'value', format },
          color: {
            condition: { test: diverging ? `abs(${share} - 0.5) > 0.35` : `${share} > 0.5`, value: 'white' },
            value: COLORS.ink,
          },
        },
      },
    ],
  };
}
