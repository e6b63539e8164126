import { join } from 'node:path';
import { Frame } from 'tenorline';
import { PortfolioOptimizer } from 'tenorline/optimize';
import { weekdays } from '../bench/data.js';
import { numbers, projectRoot, readColumns } from '../support/shared.js';

/** Columns on weekdays from Monday 2000-01-03. */
export const frameOf = (columns) => new Frame({ dates: weekdays(Object.values(columns)[0].length), columns });

/** Uncorrelated. Means 0.001 and 0.002; variances 4/3 × 0.01² and 4/3 × 0.02². The last date is 2000-01-06. */
export const PAIR = frameOf({ A: [0.011, -0.009, 0.011, -0.009], B: [0.022, 0.022, -0.018, -0.018] });

export function readFrame(file) {
  const { date, ...columns } = readColumns(file);
  return new Frame({
    dates: date,
    columns: new Map(Object.entries(columns).map(([name, cells]) => [name, numbers(cells)])),
  });
}

export const sample = (name) => readFrame(join(projectRoot, 'test/reference/suites/optimizer', `${name}.csv`));

export const minimumVariance = (options?) =>
  new PortfolioOptimizer(options).preferMinimumVariance().requireFullyInvested();
