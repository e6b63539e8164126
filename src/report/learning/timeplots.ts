import { TenorlineError } from '../../base/errors.js';
import { is } from '../../base/options.js';
import type { BasePanelLearner } from '../../learning/sequential/learner.js';
import type { SignalOptimizer } from '../../learning/sequential/signal-optimizer.js';
import { mean } from '../../math/statistics.js';
import { colorBy } from '../basic-charts.js';
import { Chart } from '../chart.js';
import { TIME_AXIS } from '../rows.js';
import {
  checkChart,
  checkFeatures,
  FEATURE_RULES,
  heaviest,
  labeller,
  timeOf,
  type FeatureChartOptions,
  type ProcessChartOptions,
} from './shared.js';

/** Values by label, one per refit. */
type Lines = ReadonlyMap<string, readonly (number | undefined)[]>;

/** A value holds until the next refit, and a line breaks where there is none. */
function stepChart(
  title: string,
  refits: readonly { readonly date: string }[],
  lines: Lines,
  axis: object = {},
): Chart {
  const times = refits.map(({ date }) => timeOf(date));
  const values = [...lines].flatMap(([name, line]) =>
    line.flatMap((value, i) => {
      const point = { time: times[i], name, value: value ?? null };
      return value === undefined && line[i - 1] !== undefined ? [{ ...point, value: line[i - 1]! }, point] : point;
    }),
  );
  return new Chart(title, {
    data: { values },
    mark: { type: 'line', interpolate: 'step-after', point: refits.length === 1 },
    encoding: {
      x: TIME_AXIS,
      y: { field: 'value', type: 'quantitative', title: null, axis: { tickCount: 6, ...axis } },
      color: colorBy('name', [...lines.keys()]),
    },
  });
}

export interface ImportanceChartOptions extends FeatureChartOptions {
  /** The features to show. Default: the 10 that most often have a value. */
  readonly ftrs?: readonly string[];
}

function importanceLines(
  owner: string,
  optimizer: SignalOptimizer,
  options: ImportanceChartOptions,
): [refits: { date: string }[], lines: Lines] {
  const rules = { ...FEATURE_RULES, ftrs: is.arrayOf(is.string, { minLength: 1 }) };
  checkChart(owner, optimizer, 'getFeatureImportances', options, rules);
  const { features } = optimizer.x;
  const { name, ftrs = features, cap = options.ftrs?.length ?? 10 } = options;
  checkFeatures(owner, ftrs, features);
  const labelOf = labeller(owner, features, options);
  const refits = optimizer.getFeatureImportances(name);
  const known = (feature: string): number => refits.filter(({ importances }) => feature in importances).length;
  const shown = heaviest(ftrs.filter(known), known, cap);
  if (shown.length === 0) {
    throw new TenorlineError('MISSING_DATA', `${owner}: no winner of "${name}" has a coefficient on these features.`);
  }
  return [refits, new Map(shown.map((one) => [labelOf(one), refits.map(({ importances }) => importances[one])]))];
}

/** The winner's coefficients or importances over time. */
export function featureImportanceChart(optimizer: SignalOptimizer, options: ImportanceChartOptions): Chart {
  const [refits, lines] = importanceLines('featureImportanceChart', optimizer, options);
  return stepChart(options.title ?? `Coefficients or importances: ${options.name}`, refits, lines);
}

/** Each feature's mean coefficient by calendar year, over the refits at which it has one. */
export function coefficientsChart(optimizer: SignalOptimizer, options: ImportanceChartOptions): Chart {
  const [refits, lines] = importanceLines('coefficientsChart', optimizer, options);
  const years = refits.map(({ date }) => date.slice(0, 4));
  const domain = [...new Set(years)];
  const values = domain.flatMap((year) =>
    [...lines].flatMap(([name, line]) => {
      const known = line.filter((value, i): value is number => years[i] === year && value !== undefined);
      return known.length > 0 ? { year, name, value: mean(known) } : [];
    }),
  );
  return new Chart(options.title ?? `Mean coefficients by year: ${options.name}`, {
    data: { values },
    mark: 'bar',
    encoding: {
      x: {
        field: 'year',
        type: 'ordinal',
        title: null,
        scale: { domain },
        axis: { labelAngle: 0, labelOverlap: true },
      },
      y: { field: 'value', type: 'quantitative', title: null, axis: { tickCount: 6 } },
      color: colorBy('name', [...lines.keys()]),
    },
  });
}

/** The winner's intercept over time. */
export function interceptsChart(optimizer: SignalOptimizer, options: ProcessChartOptions): Chart {
  checkChart('interceptsChart', optimizer, 'getIntercepts', options);
  const { name, title = `Intercepts: ${name}` } = options;
  const refits = optimizer.getIntercepts(name);
  if (refits.every(({ intercept }) => intercept === undefined)) {
    throw new TenorlineError('MISSING_DATA', `interceptsChart: no winner of "${name}" has an intercept.`);
  }
  return stepChart(title, refits, new Map([['Intercept', refits.map(({ intercept }) => intercept)]]));
}

/** The number of folds of each inner splitter over time. */
export function splitCountChart(
  learner: Pick<BasePanelLearner, 'getOptimalModels'>,
  options: ProcessChartOptions,
): Chart {
  checkChart('splitCountChart', learner, 'getOptimalModels', options);
  const { name, title = `Cross-validation folds: ${name}` } = options;
  const refits = learner.getOptimalModels(name);
  const lines = Object.keys(refits[0].nSplits).map((key) => [key, refits.map(({ nSplits }) => nSplits[key])] as const);
  return stepChart(title, refits, new Map(lines), { tickMinStep: 1, format: 'd' });
}
