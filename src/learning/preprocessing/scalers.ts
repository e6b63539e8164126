import { is, type Rules } from '../../base/options.js';
import { crossProducts } from '../../math/cross-products.js';
import { BaseEstimator, type Transformer } from '../estimator.js';
import { cidGroups, finiteColumn, lendColumns, pick, rowsByGroup, type FeatureTable } from '../table.js';

export interface ScalerOptions {
  /** 'cross_section' scales each cid by its own statistics, and a new cid by the panel's. Default 'panel'. */
  readonly scope?: 'panel' | 'cross_section';
}

interface Scaling<Statistics> {
  /** One per feature. */
  readonly panel: readonly Statistics[];
  readonly byCid: ReadonlyMap<string, readonly Statistics[]>;
}

const SCALER_RULES = { scope: is.oneOf('panel', 'cross_section') };

/** Rescales each feature by statistics of its training values. */
export abstract class BasePanelScaler<Options extends ScalerOptions = ScalerOptions, Statistics = unknown>
  extends BaseEstimator<Options, Scaling<Statistics>>
  implements Transformer
{
  static override readonly optionRules: Rules = SCALER_RULES;

  abstract extractStatistics(values: Float64Array): Statistics;

  abstract scale(value: number, statistics: Statistics): number;

  protected override needsTarget(): boolean {
    return false;
  }

  protected override learn(x: FeatureTable): Scaling<Statistics> {
    const byCid = new Map<string, Statistics[]>();
    if (this.options.scope === 'cross_section') {
      const cids = cidGroups(x);
      rowsByGroup(cids).forEach((rows, cid) => {
        if (rows.length === 0) return;
        byCid.set(
          cids.keys[cid],
          x.columns.map((column) => this.extractStatistics(pick(column, rows))),
        );
      });
    }
    return { panel: x.columns.map((column) => this.extractStatistics(column.slice())), byCid };
  }

  transform(x: FeatureTable): FeatureTable {
    const { panel, byCid } = this.learnt(x);
    const { keys, ofRow } = cidGroups(x);
    const columns = x.columns.map((column, j) => {
      const statistics = keys.map((cid) => (byCid.get(cid) ?? panel)[j]);
      const scaled = new Float64Array(x.length);
      for (let row = 0; row < scaled.length; row++) scaled[row] = this.scale(column[row], statistics[ofRow[row]]);
      return finiteColumn(this.constructor.name, `scaled "${x.features[j]}"`, scaled, x.length);
    });
    return lendColumns(x, x.features, columns);
  }
}

interface Shift {
  readonly origin: number;
  readonly unit: number;
}

export interface StandardScalerOptions extends ScalerOptions {
  /** Subtracts the mean. Default true. */
  readonly withMean?: boolean;
  /** Divides by the sample standard deviation. Default true. */
  readonly withStd?: boolean;
}

/** To a mean of 0 and a standard deviation of 1. A constant feature is shifted but not divided. */
export class PanelStandardScaler extends BasePanelScaler<StandardScalerOptions, Shift> {
  static override readonly optionRules: Rules = { ...SCALER_RULES, withMean: is.boolean, withStd: is.boolean };

  override extractStatistics(values: Float64Array): Shift {
    const { withMean = true, withStd = true } = this.options;
    const { means, products } = crossProducts([values], true);
    const deviation = Math.sqrt(products[0][0] / (values.length - 1));
    return { origin: withMean ? means[0] : 0, unit: withStd && deviation > 0 ? deviation : 1 };
  }

  override scale(value: number, { origin, unit }: Shift): number {
    return (value - origin) / unit;
  }
}

/** The training range becomes 0 to 1; later values are not clipped. A constant feature is shifted but not divided. */
export class PanelMinMaxScaler extends BasePanelScaler<ScalerOptions, Shift> {
  override extractStatistics(values: Float64Array): Shift {
    const origin = values.reduce((a, b) => Math.min(a, b));
    const width = values.reduce((a, b) => Math.max(a, b)) - origin;
    return { origin, unit: width > 1e-13 * Math.abs(origin) ? width : 1 };
  }

  override scale(value: number, { origin, unit }: Shift): number {
    return (value - origin) / unit;
  }
}
