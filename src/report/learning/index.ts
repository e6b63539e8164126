export {
  correlationsHeatmap,
  featureSelectionHeatmap,
  modelsHeatmap,
  type CorrelationsHeatmapOptions,
  type FeatureSelectionHeatmapOptions,
  type ModelsHeatmapOptions,
} from './heatmaps.js';
export type { ProcessChartOptions } from './shared.js';
export { splitsChart, type SplitsChartOptions } from './splits.js';
export {
  coefficientsChart,
  featureImportanceChart,
  interceptsChart,
  splitCountChart,
  type ImportanceChartOptions,
} from './timeplots.js';
