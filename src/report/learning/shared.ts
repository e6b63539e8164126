import { TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is, type Rules } from '../../base/options.js';
import { suggest } from '../../base/spelling.js';
import { DAY_MS, toDay } from '../../time/dates.js';
import { Chart } from '../chart.js';
import { TIME_AXIS } from '../rows.js';

export interface ProcessChartOptions {
  /** The process: the `name` of its signals, or its `betaXcat`. */
  readonly name: string;
  readonly title?: string;
}

export interface FeatureChartOptions extends ProcessChartOptions {
  /** Shows no more than this many features. */
  readonly cap?: number;
  /** Labels by feature name. */
  readonly ftrsRenamed?: Readonly<Record<string, string>>;
}

export const FEATURE_RULES = { cap: is.integer({ min: 1 }), ftrsRenamed: is.recordOf(is.string) };

/** Found by its methods, so that drawing does not load the learners. */
export function checkChart(owner: string, learner: unknown, method: string, options: object, rules: Rules = {}): void {
  const hasMethod = (value: unknown): boolean => typeof (value as Record<string, unknown>)?.[method] === 'function';
  checkArgument(owner, 'the learner', learner, is.satisfying(`one with ${method}()`, hasMethod));
  checkOptions(owner, options, { name: is.required(is.string), title: is.string, ...rules });
}

export function checkFeatures(owner: string, asked: readonly string[], known: readonly string[]): void {
  const unknown = asked.find((feature) => !known.includes(feature));
  if (unknown === undefined) return;
  throw new TenorlineError('UNKNOWN_NAME', `${owner}: there is no feature "${unknown}". ${suggest(unknown, known)}`);
}

/** The label of each feature. */
export function labeller(
  owner: string,
  features: readonly string[],
  { ftrsRenamed = {} }: FeatureChartOptions,
): (feature: string) => string {
  checkFeatures(owner, Object.keys(ftrsRenamed), features);
  const labelOf = (feature: string): string => (Object.hasOwn(ftrsRenamed, feature) ? ftrsRenamed[feature] : feature);
  if (new Set(features.map(labelOf)).size === features.length) return labelOf;
  throw new TenorlineError('NAME_CLASH', `${owner}: ftrsRenamed gives two features the same label.`);
}

/** The `cap` heaviest, heaviest first. Ties keep their order. */
export function heaviest(names: readonly string[], weightOf: (name: string) => number, cap?: number): string[] {
  const weights = new Map(names.map((name) => [name, weightOf(name)]));
  return [...weights.keys()].sort((a, b) => weights.get(b)! - weights.get(a)!).slice(0, cap);
}

export const timeOf = (date: string): number => toDay(date) * DAY_MS;

/** A stretch of time in one row of a chart. */
export interface Band {
  readonly row: string;
  readonly time: number;
  readonly until: number;
  readonly value?: number | string;
}

/** Each date's stretch lasts until the next date; the last is as long as the one before it. */
export function stretches(dates: readonly string[]): Pick<Band, 'time' | 'until'>[] {
  const times = dates.map(timeOf);
  return times.map((time, i) => ({ time, until: times[i + 1] ?? 2 * time - (times[i - 1] ?? time - DAY_MS) }));
}

/** Joins bands that touch and look the same, which would otherwise show seams. */
function joined(bands: readonly Band[]): Band[] {
  const byRow = new Map<string, Band[]>();
  for (const band of bands) {
    const row = byRow.get(band.row) ?? [];
    const last = row.at(-1);
    if (last?.until === band.time && last.value === band.value) row[row.length - 1] = { ...last, until: band.until };
    else row.push(band);
    byRow.set(band.row, row);
  }
  return [...byRow.values()].flat();
}

/** Rows of coloured bands along time. `span` is the whole time to show. */
export function bandChart(
  title: string,
  rows: readonly string[],
  bands: readonly Band[],
  span: readonly Pick<Band, 'time' | 'until'>[],
  color?: object,
): Chart {
  const domain = [span[0].time, span[span.length - 1].until];
  return new Chart(title, {
    data: { values: joined(bands.filter(({ row }) => rows.includes(row))) },
    height: { step: 26 },
    mark: 'rect',
    encoding: {
      x: { ...TIME_AXIS, scale: { ...TIME_AXIS.scale, domain } },
      x2: { field: 'until' },
      y: {
        field: 'row',
        type: 'ordinal',
        title: null,
        scale: { domain: rows, paddingInner: 0.2, paddingOuter: 0.1 },
        axis: { labelLimit: 300 },
      },
      ...(color && { color }),
    },
  });
}
