import { refuse, tableOf, type Measurable } from '../analytics/sources.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import type { Frame } from '../series/frame.js';
import type { Series } from '../series/series.js';
import { Chart } from './chart.js';
import { columnsOf, TIME_AXIS, timeRows } from './rows.js';
import { COLORS } from './theme.js';

export interface ChartOptions {
  readonly title?: string;
  /** A d3 number format for the values, such as '.1%'. */
  readonly format?: string;
  /** What the values are, for their axis or legend. */
  readonly valueTitle?: string;
}

export interface LineChartOptions extends ChartOptions {
  /** Default false. Needs positive values. */
  readonly logScale?: boolean;
  /** Shades between each line and zero. Default false. */
  readonly area?: boolean;
}

export interface Bar {
  readonly label: string;
  readonly value: number;
  /** Bars of one label stand side by side, coloured by group. */
  readonly group?: string;
}

export interface BarChartOptions extends ChartOptions {
  /** Default true, which suits long labels. */
  readonly horizontal?: boolean;
}

export interface Cell {
  readonly row: string;
  readonly column: string;
  readonly value: number;
}

export interface HeatmapOptions extends ChartOptions {
  /** Writes each value in its cell. Default: up to 20 columns. */
  readonly labels?: boolean;
  /** The size of value that gets the full colour. Default: the largest. */
  readonly limit?: number;
}

export const CHART_RULES = { title: is.string, format: is.string, valueTitle: is.string };
const NUMBER = is.required(is.satisfying('a number', (value) => typeof value === 'number'));
const TEXT = is.required(is.string);

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** As many as the chart's width holds. */
function legendColumns(names: readonly string[]): object {
  const longest = names.reduce((most, { length }) => Math.max(most, length), 0);
  return { expr: `max(1, floor((pictureWidth - 80) / ${Math.round(6.3 * Math.min(longest, 44) + 30)}))` };
}

/** Colours by a field, in the order of `names`. One name needs no legend. */
export const colorBy = (field: string, names: readonly string[]): object => ({
  field,
  type: 'nominal',
  scale: { domain: names, ...(names.length > COLORS.series.length && { scheme: 'tableau20' }) },
  legend: names.length > 1 ? { title: null, columns: legendColumns(names) } : null,
});

/** Lines of named series, the first on top. With `lastIsBackdrop`, the last is grey. */
export function linesChart(
  lines: readonly Series[],
  options: LineChartOptions,
  lastIsBackdrop = false,
  colors: readonly string[] = COLORS.series,
): Chart {
  const names = lines.map(({ name }) => name ?? 'value');
  const { title = names.join(', ') || 'Values', format, valueTitle = null, logScale = false, area = false } = options;
  const points = Math.max(200, Math.min(1400, Math.floor(4200 / names.length)));
  const scale = logScale ? { type: 'log', nice: false } : { zero: area };
  const range = names.map((_, i) => (lastIsBackdrop && i === names.length - 1 ? COLORS.backdrop : colors[i]));
  return new Chart(title, {
    data: { values: lines.toReversed().flatMap((line) => timeRows(line, points)) },
    encoding: {
      x: TIME_AXIS,
      y: {
        field: 'value',
        type: 'quantitative',
        title: valueTitle,
        scale,
        stack: null,
        axis: { format, tickCount: 5, minExtent: { expr: 'pictureWidth > 600 ? 56 : 0' } },
      },
      color: { ...colorBy('name', names), ...(range.every(Boolean) && { scale: { domain: names, range } }) },
    },
    config: { legend: { symbolType: 'stroke', symbolStrokeWidth: 3, symbolOpacity: 1 } },
    layer: [
      ...(area ? [{ mark: { type: 'area', fillOpacity: 0.12 } }] : []),
      { mark: { type: 'line', strokeWidth: area ? 1.1 : 1.5, point: lines.every(({ length }) => length === 1) } },
    ],
  });
}

/** A line for each column, over time. Long series are thinned, keeping their peaks and troughs. */
export function lineChart(data: Measurable | Frame, options: LineChartOptions = {}): Chart {
  checkOptions('lineChart', options, { ...CHART_RULES, logScale: is.boolean, area: is.boolean });
  const columns = columnsOf(tableOf('lineChart', data));
  const low = options.logScale && columns.find((column) => column.min() <= 0);
  if (low) refuse('lineChart', `${low.name ?? 'the series'} falls to ${low.min()}, which a log scale cannot show.`);
  return linesChart(columns, options);
}

/** Bars in the order given. Without groups, negative ones are red. */
export function barChart(bars: readonly Bar[], options: BarChartOptions = {}): Chart {
  checkOptions('barChart', options, { ...CHART_RULES, horizontal: is.boolean });
  checkArgument('barChart', 'bars', bars, is.arrayOf(is.shape({ label: TEXT, value: NUMBER, group: is.string })));
  const { title = 'Values', format, valueTitle = null, horizontal = true } = options;
  const groups = distinct(bars.flatMap(({ group }) => group ?? []));
  const [across, along] = horizontal ? ['y', 'x'] : ['x', 'y'];
  const axis = { labelAngle: 0, labelLimit: 170, labelOverlap: !horizontal, ticks: false };
  return new Chart(title, {
    data: { values: bars.filter(({ value }) => Number.isFinite(value)).map((bar) => ({ ...bar })) },
    ...(horizontal && { height: { step: groups.length > 1 ? 12 : 24 } }),
    mark: 'bar',
    encoding: {
      [across]: { field: 'label', type: 'nominal', sort: null, title: null, axis, scale: { paddingInner: 0.3 } },
      [along]: { field: 'value', type: 'quantitative', title: valueTitle, axis: { format, tickCount: 5 } },
      ...(groups.length > 1 && { [`${across}Offset`]: { field: 'group', sort: null } }),
      color:
        groups.length > 0
          ? colorBy('group', groups)
          : { condition: { test: 'datum.value < 0', value: COLORS.loss }, value: COLORS.series[0] },
    },
  });
}

/** A grid of cells, red below zero and green above. Rows and columns keep the order in which they first appear. */
export function heatmap(cells: readonly Cell[], options: HeatmapOptions = {}): Chart {
  checkOptions('heatmap', options, { ...CHART_RULES, labels: is.boolean, limit: is.number({ above: 0 }) });
  checkArgument('heatmap', 'cells', cells, is.arrayOf(is.shape({ row: TEXT, column: TEXT, value: NUMBER })));
  const columns = distinct(cells.map(({ column }) => column));
  const values = cells.filter(({ value }) => Number.isFinite(value)).map((cell) => ({ ...cell }));
  const largest = values.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0) || 1;
  const {
    title = 'Values',
    format = '.2f',
    valueTitle = null,
    labels = columns.length <= 20,
    limit = largest,
  } = options;
  const side = (field: string, domain: string[]): object => ({
    field,
    type: 'ordinal',
    title: null,
    scale: { domain, paddingInner: columns.length > 60 ? 0 : 0.04 },
    axis: {
      domain: false,
      ticks: false,
      labelOverlap: true,
      ...(columns.every((c) => c.length < 7) && { labelAngle: 0 }),
    },
  });
  const color = {
    field: 'value',
    type: 'quantitative',
    scale: { domain: [-limit, 0, limit], range: COLORS.diverging, interpolate: 'rgb', clamp: true },
    legend: labels && valueTitle === null ? null : { title: valueTitle, format },
  };
  const ink = { condition: { test: `abs(datum.value) > ${0.7 * limit}`, value: 'white' }, value: COLORS.ink };
  return new Chart(title, {
    data: { values },
    height: { step: 24 },
    encoding: { x: side('column', columns), y: side('row', distinct(cells.map(({ row }) => row))) },
    layer: [
      { mark: 'rect', encoding: { color } },
      ...(labels ? [{ mark: 'text', encoding: { text: { field: 'value', format }, color: ink } }] : []),
    ],
  });
}
