export * from './panel/index.js';
export * from './learning/index.js';
export * from './research/index.js';
export {
  barChart,
  heatmap,
  lineChart,
  type BarChartOptions,
  type ChartOptions,
  type HeatmapOptions,
  type LineChartOptions,
} from './basic-charts.js';
export { Chart, type ChartSpec, type DrawOptions } from './chart.js';
