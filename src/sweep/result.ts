import { TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { checkOptions, is, type Rules } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import type { Chart } from '../report/chart.js';
import { parameterHeatmap, type ParameterHeatmapOptions } from '../report/research/parameter-heatmap.js';
import { lendSeries, type Series } from '../series/series.js';
import { TimeIndex } from '../series/time-index.js';
import { assessLuck, type Luck } from './luck.js';
import type { Failure, Outcome, Success } from './outcome.js';
import { DEFAULT_BLOCKS, isBlockCount } from './overfitting.js';
import { doubtsAbout } from './doubts.js';
import { describeParams, type Params } from './space.js';
import type { FIGURES } from './study.js';
import { resultText } from './text.js';

export type FigureName = (typeof FIGURES)[number];

/** A figure of `summary`, one from the strategy's `measure`, or a function of the daily values. */
export type Metric = FigureName | (string & {}) | ((history: Series) => number);

export interface RankingOptions {
  /** Default 'sharpeRatio', which is over cash. */
  readonly metric?: Metric;
  /** Default 'highest'. Drawdowns and losses are negative, so that suits them too. */
  readonly prefer?: 'highest' | 'lowest';
  /** How many blocks the dates are cut into to test for overfitting: even, and at most 20. Default 16. */
  readonly blocks?: number;
}

export const RANKING_RULES: Rules = {
  metric: is.either(is.string, is.function),
  prefer: is.oneOf('highest', 'lowest'),
  blocks: isBlockCount,
};

export interface FinishedVariant<P = Params> {
  readonly params: P;
  /** The value of the metric. NaN leaves the variant unranked. */
  readonly score: number;
  readonly figures: Readonly<Record<FigureName | (string & {}), number>>;
  /** Its daily values. */
  readonly history: Series;
  readonly warnings: readonly string[];
  readonly error?: undefined;
}

export interface FailedVariant<P = Params> {
  readonly params: P;
  /** NaN. */
  readonly score: number;
  readonly error: Failure;
}

export type Variant<P = Params> = FinishedVariant<P> | FailedVariant<P>;

/** What a result is made from, however it is ranked. */
export interface Findings {
  readonly runs: readonly { readonly params: Params; readonly outcome: Outcome }[];
  readonly market: string | undefined;
  readonly resumed: number;
  readonly warnings: readonly string[];
}

export function requireFigure(metric: Metric | undefined, names: readonly string[]): void {
  if (typeof metric !== 'string' || names.includes(metric)) return;
  throw new TenorlineError('UNKNOWN_NAME', `There is no metric named "${metric}". ${suggest(metric, names)}`);
}

/** The variants of a sweep, ranked, with the evidence on whether the winner is luck. */
export class SweepResult<P = Params> {
  /** The name of the metric. */
  readonly metric: string;
  readonly prefer: 'highest' | 'lowest';
  /** All of them, in the order of the grid or the search. */
  readonly variants: readonly Variant<P>[];
  /** Those with a score, best first. Of two that tie, the earlier comes first. */
  readonly ranked: readonly FinishedVariant<P>[];
  readonly failed: readonly FailedVariant<P>[];
  /** How many came from the results file. */
  readonly resumed: number;
  readonly #findings: Findings;
  readonly #ranking: RankingOptions;
  readonly #outcomes = new Map<Variant<P>, Success>();
  readonly #doubts: string[];
  #luck?: Luck;

  /** @internal */
  constructor(findings: Findings, ranking: RankingOptions) {
    const { metric = 'sharpeRatio', prefer = 'highest' } = (this.#ranking = ranking);
    const { runs, resumed } = (this.#findings = findings);
    const names = new Set(runs.flatMap(({ outcome }) => ('error' in outcome ? [] : Object.keys(outcome.figures))));
    if (names.size > 0) requireFigure(metric, [...names]);
    const indexes = new Map<Float64Array, TimeIndex>();
    let metricFault: string | undefined;
    const scoreOf = (history: Series, { figures }: Success): number => {
      if (typeof metric === 'string') return figures[metric] ?? NaN;
      try {
        const score: unknown = metric(history);
        if (typeof score === 'number') return score;
        metricFault ??= `The metric gave ${typeof score} for ${history.name}, not a number.`;
      } catch (error) {
        metricFault ??= `The metric threw for ${history.name}: ${String(error)}`;
      }
      return NaN;
    };
    this.variants = runs.map(({ params, outcome }) => {
      if ('error' in outcome) return { params: params as P, score: NaN, error: outcome.error };
      const { stamps, values, figures, warnings } = outcome;
      const index = remember(indexes, stamps, () => TimeIndex.ofStamps(stamps, false));
      const history = lendSeries(index, values, describeParams(params));
      const variant = { params: params as P, score: scoreOf(history, outcome), figures, history, warnings };
      this.#outcomes.set(variant, outcome);
      return variant;
    });
    const sign = prefer === 'highest' ? -1 : 1;
    this.ranked = this.variants
      .filter((variant): variant is FinishedVariant<P> => !Number.isNaN(variant.score))
      .sort((a, b) => sign * (a.score - b.score) || 0);
    this.failed = this.variants.filter((variant) => variant.error !== undefined);
    this.metric = typeof metric === 'string' ? metric : (metric.name !== 'metric' && metric.name) || 'score';
    this.prefer = prefer;
    this.resumed = resumed;
    const unranked = this.variants.length - this.failed.length - this.ranked.length;
    this.#doubts = [
      ...(unranked > 0 ? [`${unranked} of the variants have no ${this.metric}, and are not ranked.`] : []),
      ...(metricFault ? [metricFault] : []),
      ...doubtsAbout(runs),
    ];
  }

  /** The first of `ranked`. Throws, saying why, if there is none. */
  get best(): FinishedVariant<P> {
    if (this.ranked.length > 0) return this.ranked[0];
    const [failed] = this.failed;
    const reason = failed && `${this.failed.length} failed, first ${describeParams(failed.params as Params)}`;
    const reasons = [...(failed ? [`${reason}: ${failed.error.message}`] : []), ...this.#doubts];
    throw new TenorlineError('NO_SOLUTION', ['The sweep has no winner.', ...reasons].join(' '));
  }

  get luck(): Luck {
    const { blocks = DEFAULT_BLOCKS } = this.#ranking;
    return (this.#luck ??= assessLuck([...this.#outcomes.values()], this.#outcomes.get(this.ranked[0]), blocks));
  }

  /** What is doubtful about the sweep, and then about its winner. */
  get warnings(): readonly string[] {
    return [...this.#findings.warnings, ...this.#doubts, ...(this.ranked[0]?.warnings ?? [])];
  }

  /** The same variants under another metric, without running them again. */
  rank(options: RankingOptions): SweepResult<P> {
    return new SweepResult(this.#findings, checkOptions('rank', options, RANKING_RULES));
  }

  heatmap(options?: ParameterHeatmapOptions): Chart {
    return parameterHeatmap(this as unknown as SweepResult, options);
  }

  /** The best `top` variants, the scores over two parameters, the failures and the verdict. */
  toString(options: { readonly top?: number } = {}): string {
    const { top = 10 } = checkOptions('toString', options, { top: is.integer({ min: 1 }) });
    return resultText(this as unknown as SweepResult, this.#findings.market, top);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** All but the histories. */
  toJSON(): object {
    const { metric, prefer, luck, warnings } = this;
    const variants = this.variants.map((variant) => ({ ...variant, history: undefined }));
    return { market: this.#findings.market, metric, prefer, best: this.ranked[0]?.params, luck, warnings, variants };
  }
}
