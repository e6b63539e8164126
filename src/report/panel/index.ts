export {
  availabilityChart,
  gradesChart,
  rangesChart,
  timelinesChart,
  type RangesOptions,
  type TimelinesOptions,
} from './describe.js';
export {
  accuracyBarsChart,
  correlationBarsChart,
  correlMatrixChart,
  statisticChart,
  type RelationChartOptions,
  type StatisticChartOptions,
} from './relations.js';
export { regScatterChart, type RegScatterOptions } from './scatter.js';
export {
  basketWeightsChart,
  betasChart,
  naivePnlChart,
  signalBarsChart,
  signalHeatmap,
  type SignalChartOptions,
} from './trading.js';
