// Charts of how categories, signals and returns relate.
import { checkArgument, checkOptions, is } from '../../base/options.js';
import type { CorrelMatrix } from '../../panel/relations/correl-matrix.js';
import type { RelationScores } from '../../panel/relations/scores.js';
import { SignalReturnRelations, type Relation } from '../../panel/relations/signal-return.js';
import { colorBy, heatmap } from '../basic-charts.js';
import { Chart } from '../chart.js';
import { COLORS } from '../theme.js';
import { shadedGrid } from './parts.js';

export interface RelationChartOptions extends Relation {
  /** What each group of bars stands for. Default 'cross_section'. */
  readonly type?: 'cross_section' | 'years' | 'signals';
  readonly title?: string;
}

export interface StatisticChartOptions extends Relation {
  readonly stat: keyof RelationScores;
  /** The values that get the full red and the full green. Default: even about the score's neutral value. */
  readonly minColor?: number;
  readonly maxColor?: number;
  readonly title?: string;
}

const RELATION_RULES = { ret: is.string, sig: is.string, freq: is.string, aggSig: is.string, title: is.string };
const BARS_RULES = { ...RELATION_RULES, type: is.oneOf('cross_section', 'years', 'signals') };
const isRelations = is.instanceOf(SignalReturnRelations);

/** The result of `correlMatrix`. `maxColor` is the size of correlation that gets the full colour, by default the largest. */
export function correlMatrixChart(
  matrix: CorrelMatrix,
  options: { readonly title?: string; readonly maxColor?: number } = {},
): Chart {
  const rules = { title: is.string, maxColor: is.number({ above: 0, max: 1 }) };
  const { title = 'Correlations', maxColor } = checkOptions('correlMatrixChart', options, rules);
  const isList = is.required(is.list);
  const { rows, columns, values } = checkArgument(
    'correlMatrixChart',
    'matrix',
    matrix,
    is.shape({ rows: isList, columns: isList, values: isList }),
  );
  const cells = rows.flatMap((row, i) => columns.map((column, j) => ({ row, column, value: values[i][j] })));
  const largest = cells.reduce(
    (most, { value }) => (Math.abs(value) < 1 - 1e-9 ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  return heatmap(cells, { title, limit: maxColor ?? (largest || 1) });
}

type Measures = Readonly<Record<string, (scores: RelationScores) => number>>;

function scoreBars(
  owner: string,
  relations: SignalReturnRelations,
  options: RelationChartOptions,
  subject: string,
  measures: Measures,
  marks: readonly number[],
): Chart {
  const { type = 'cross_section', title, ...relation } = checkOptions(owner, options, BARS_RULES);
  const [sig, ret] = checkArgument(owner, 'relations', relations, isRelations).pairs(relation).xcats;
  const table =
    type === 'signals'
      ? undefined
      : type === 'years'
        ? relations.yearlyTable(relation)
        : relations.crossSectionTable(relation);
  const rows = table
    ? [['Panel', table.panel] as const, ...Object.entries(table.segments)]
    : Object.entries(relations.signalsTable(relation));
  const groups = Object.keys(measures);
  const [base, ...levels] = marks;
  const values = rows.flatMap(([label, scores]) =>
    groups.map((group) => ({ label, group, value: measures[group](scores), base })),
  );
  const y = {
    type: 'quantitative',
    title: null,
    scale: { zero: false },
    axis: { format: '.0%', tickCount: 6 },
    stack: null,
  };
  const crowded = rows.reduce((letters, [label]) => letters + label.length + 1, 0) > 95;
  return new Chart(title ?? `${subject}: ${table ? `${sig} and ` : ''}the next ${ret}`, {
    layer: [
      {
        data: { values: values.filter(({ value }) => Number.isFinite(value)) },
        mark: 'bar',
        encoding: {
          x: {
            field: 'label',
            type: 'nominal',
            title: null,
            scale: { domain: rows.map(([label]) => label) },
            axis: { labelAngle: crowded ? -45 : 0, ticks: false },
          },
          xOffset: { field: 'group', scale: { domain: groups } },
          y: { field: 'value', ...y },
          y2: { field: 'base' },
          color: colorBy('group', groups),
        },
      },
      {
        data: { values: [base, ...levels].map((value) => ({ value })) },
        mark: { type: 'rule', color: COLORS.muted, strokeDash: [4, 3] },
        encoding: { y: { field: 'value', ...y } },
      },
    ],
  });
}

/** Accuracy and balanced accuracy, as bars from the 50% of a coin. */
export function accuracyBarsChart(relations: SignalReturnRelations, options: RelationChartOptions = {}): Chart {
  const measures: Measures = {
    Accuracy: ({ accuracy }) => accuracy,
    'Balanced accuracy': ({ balAccuracy }) => balAccuracy,
  };
  return scoreBars('accuracyBarsChart', relations, options, 'Accuracy', measures, [0.5]);
}

/** One less the p-value of each correlation, downwards where the correlation is negative. */
export function correlationBarsChart(relations: SignalReturnRelations, options: RelationChartOptions = {}): Chart {
  const measures: Measures = {
    Pearson: ({ pearson, pearsonPval }) => Math.sign(pearson) * (1 - pearsonPval),
    Kendall: ({ kendall, kendallPval }) => Math.sign(kendall) * (1 - kendallPval),
  };
  return scoreBars('correlationBarsChart', relations, options, 'Significance of the correlation', measures, [0, 0.95]);
}

/** One score of every relation, as `singleStatisticTable` gives it. Low p-values are green. */
export function statisticChart(relations: SignalReturnRelations, options: StatisticChartOptions): Chart {
  const rules = { ...RELATION_RULES, stat: is.required(is.string), minColor: is.number(), maxColor: is.number() };
  const { stat, title = stat, minColor, maxColor, ...only } = checkOptions('statisticChart', options, rules);
  const table = checkArgument('statisticChart', 'relations', relations, isRelations).singleStatisticTable(stat, only);
  const cells = Object.entries(table).flatMap(([row, line]) =>
    Object.entries(line).map(([column, value]) => ({ row, column, value })),
  );
  const neutral = stat === 'pearson' || stat === 'kendall' ? 0 : 0.5;
  const reach =
    cells.reduce((most, { value }) => Math.max(most, Math.abs(value - neutral) || 0), 0.01) *
    (stat.endsWith('Pval') ? -1 : 1);
  const [red, green] = [minColor ?? neutral - reach, maxColor ?? neutral + reach];
  const sides = { rows: Object.keys(table), columns: Object.keys(Object.values(table)[0]) };
  return new Chart(title, shadedGrid(cells, sides, [red, (red + green) / 2, green], '.3f'));
}
