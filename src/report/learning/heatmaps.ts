import { is } from '../../base/options.js';
import type { BasePanelLearner } from '../../learning/sequential/learner.js';
import type { SignalOptimizer } from '../../learning/sequential/signal-optimizer.js';
import { mean } from '../../math/statistics.js';
import type { Chart } from '../chart.js';
import { COLORS } from '../theme.js';
import {
  bandChart,
  checkChart,
  checkFeatures,
  FEATURE_RULES,
  heaviest,
  labeller,
  stretches,
  type FeatureChartOptions,
  type ProcessChartOptions,
} from './shared.js';

export interface ModelsHeatmapOptions extends ProcessChartOptions {
  /** Shows this many of the most often chosen. Default 5. */
  readonly cap?: number;
}

function valueLabel(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(6)));
  if (Array.isArray(value)) return `[${value.map(valueLabel).join(', ')}]`;
  if (typeof value === 'function') return value.name;
  if (typeof value !== 'object' || value === null) return String(value);
  const { options = value } = value as { options?: object };
  return callLabel(value.constructor.name, options);
}

function callLabel(name: string, params: object): string {
  const settings = Object.entries(params).map(([key, value]) => `${key}=${valueLabel(value)}`);
  return settings.length > 0 ? `${name} (${settings.join(', ')})` : name;
}

/** When each of the most often chosen candidates was the winner. */
export function modelsHeatmap(
  learner: Pick<BasePanelLearner, 'getOptimalModels'>,
  options: ModelsHeatmapOptions,
): Chart {
  checkChart('modelsHeatmap', learner, 'getOptimalModels', options, { cap: FEATURE_RULES.cap });
  const { name, title = `Models chosen: ${name}`, cap = 5 } = options;
  const refits = learner.getOptimalModels(name);
  const labels = refits.map(({ model, params }) => callLabel(model, params));
  const rows = heaviest([...new Set(labels)], (label) => labels.filter((one) => one === label).length, cap);
  const spans = stretches(refits.map(({ date }) => date));
  const bands = spans.map((span, i) => ({ ...span, row: labels[i] }));
  return bandChart(title, rows, bands, spans);
}

export interface FeatureSelectionHeatmapOptions extends FeatureChartOptions {
  /** Leaves out the features that were never selected. Default true. */
  readonly removeBlanks?: boolean;
}

/** When each feature was kept by the winner's last selector, the most often kept first. */
export function featureSelectionHeatmap(optimizer: SignalOptimizer, options: FeatureSelectionHeatmapOptions): Chart {
  const owner = 'featureSelectionHeatmap';
  checkChart(owner, optimizer, 'getSelectedFeatures', options, { ...FEATURE_RULES, removeBlanks: is.boolean });
  const { name, title = `Features selected: ${name}`, cap, removeBlanks = true } = options;
  const selections = optimizer.getSelectedFeatures(name);
  const features = [...new Set([...optimizer.x.features, ...selections.flatMap(({ selected }) => selected)])];
  const labelOf = labeller(owner, features, options);
  const timesKept = (feature: string): number => selections.filter(({ selected }) => selected.includes(feature)).length;
  const rows = heaviest(removeBlanks ? features.filter(timesKept) : features, timesKept, cap).map(labelOf);
  const spans = stretches(selections.map(({ date }) => date));
  const bands = spans.flatMap((span, i) =>
    selections[i].selected.map((feature) => ({ ...span, row: labelOf(feature) })),
  );
  return bandChart(title, rows, bands, spans);
}

export interface CorrelationsHeatmapOptions extends FeatureChartOptions {
  /** An input of the final model, such as 'PCA 1'. */
  readonly featureName: string;
}

/** How one input of the model correlates with each feature, the strongest first. Needs `storeCorrelations`. */
export function correlationsHeatmap(optimizer: SignalOptimizer, options: CorrelationsHeatmapOptions): Chart {
  const owner = 'correlationsHeatmap';
  const rules = { ...FEATURE_RULES, featureName: is.required(is.string) };
  checkChart(owner, optimizer, 'getFeatureCorrelations', options, rules);
  const { name, featureName, title = `Correlations with ${featureName}: ${name}`, cap } = options;
  const refits = optimizer.getFeatureCorrelations(name);
  checkFeatures(owner, [featureName], [...new Set(refits.flatMap(({ correlations }) => Object.keys(correlations)))]);
  const { features } = optimizer.x;
  const labelOf = labeller(owner, features, options);
  const spans = stretches(refits.map(({ date }) => date));
  const bands = refits.flatMap(({ correlations }, i) =>
    Object.entries(correlations[featureName] ?? {}).map(([feature, value]) => ({
      ...spans[i],
      row: labelOf(feature),
      value,
    })),
  );
  const strength = (label: string): number =>
    mean(bands.filter(({ row }) => row === label).map(({ value }) => Math.abs(value)));
  return bandChart(title, heaviest(features.map(labelOf), strength, cap), bands, spans, {
    field: 'value',
    type: 'quantitative',
    scale: { domain: [-1, 0, 1], range: COLORS.diverging, interpolate: 'rgb' },
    legend: { title: null },
  });
}
