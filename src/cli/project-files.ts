// The files of a new project.
import { demoMarket } from '../demo/index.js';
import { csvLine } from '../io/csv-text.js';
import { SETTINGS_FILE } from '../io/market/folder.js';
import { lendFrame, type Frame } from '../series/frame.js';

const STRATEGY = `import { param, Strategy, type Decision, type Timeline } from 'tenorline';
import { Stock } from 'tenorline/instruments';

export interface CrossOptions {
  readonly symbol?: string;
  readonly fast?: number;
  readonly slow?: number;
}

/** Holds a stock while its fast average is above its slow one, and cash otherwise. */
export default class MovingAverageCross extends Strategy<CrossOptions> {
  @param({ default: 'ACME', description: 'The stock to trade' }) symbol!: string;
  @param({ default: 20, min: 1, max: 100, step: 20, integer: true, description: 'Days in the fast average' }) fast!: number;
  @param({ default: 100, min: 2, max: 300, step: 50, integer: true, description: 'Days in the slow average' }) slow!: number;

  protected override initialize(timeline: Timeline): void {
    const stock = new Stock({ ticker: this.symbol, currency: this.currency });
    timeline.onBar(stock, (decision) => this.decide(stock, decision));
  }

  /** Runs after each close. It sees no later price, and its orders fill at the next one. */
  private decide(stock: Stock, { market, portfolio, orders }: Decision): void {
    const closes = market.history(stock);
    if (closes.length < this.slow) return;
    const rising = closes.tail(this.fast).mean() > closes.tail(this.slow).mean();
    const holding = portfolio.units(stock) > 0;
    if (rising !== holding) orders.targetWeight(stock, rising ? 1 : 0);
  }
}
`;

const TEST = `import { beforeEach, expect, it } from 'vitest';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import MovingAverageCross from './strategy.js';

const options = { currency: 'USD', startDate: '2024-03-04', initialCash: 1000, fast: 1, slow: 3 };

beforeEach(() => {
  // A close for each business day from Monday 4 March 2024, with no costs and no interest.
  testEnvironment({ bars: { ACME: [90, 90, 90, 100, 100, 120, 105, 110, 90, 80] } });
});

it('buys the day after the price rises above its average, and sells the day after it falls below', () => {
  const strategy = new MovingAverageCross(options);
  expect(strategy).toHaveFills([
    { date: '2024-03-08', units: 10, price: 100 },
    { date: '2024-03-13', units: -10, price: 110 },
  ]);
  expect(strategy).toBeWorth(1000 + 10 * (110 - 100));
});

it('does not look ahead', () => {
  expect(() => new MovingAverageCross(options)).toHaveNoLookAhead();
});
`;

const VITEST_CONFIG = `import { decoratorsPlugin } from 'tenorline/testing/plugin';

export default { plugins: [decoratorsPlugin()] };
`;

// 'preserve' suits a package with or without "type": "module". A later target would leave decorators in the output.
const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    lib: ['es2023', 'esnext.decorators'],
    module: 'preserve',
    types: ['node'],
    strict: true,
    noImplicitOverride: true,
    skipLibCheck: true,
    noEmit: true,
  },
};

const README = `# A Tenorline strategy

\`\`\`sh
npm install
npm test     # strategy.test.ts
npm start    # strategy.ts on sample-data/, whose prices are synthetic
\`\`\`

On a price file of your own:

\`\`\`sh
npx tenorline check SPY.csv
npx tenorline run strategy.ts --data SPY.csv --set symbol=SPY --set slow=200 --report out/report.html
\`\`\`

\`npx tenorline --help\` lists the commands.
`;

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function sampleCsv(frame: Frame): string {
  const rows = frame.dates.flatMap((date, row) =>
    date >= '2019-01-01' ? [[date, ...frame.row(row).map((value) => Number(value.toPrecision(10)))]] : [],
  );
  return [['date', ...frame.columns], ...rows].map(csvLine).join('');
}

/** By path. Settings may be there already, and are then kept; the rest must be new. */
export function projectFiles(): { settings: Record<string, string>; own: Record<string, string> } {
  const market = demoMarket();
  const rates = market.rates('USD');
  return {
    settings: {
      'tsconfig.json': asJson(TSCONFIG),
      'vitest.config.mjs': VITEST_CONFIG,
      'README.md': README,
      '.gitignore': 'node_modules/\nout/\n',
    },
    own: {
      'strategy.ts': STRATEGY,
      'strategy.test.ts': TEST,
      'sample-data/equities/ACME.csv': sampleCsv(market.bars('ACME')),
      'sample-data/rates/USD-overnight.csv': sampleCsv(lendFrame(rates.index, [['rate', rates.values]])),
      [`sample-data/${SETTINGS_FILE}`]: asJson({
        version: 1,
        description: 'Synthetic sample data: random prices, not real ones',
      }),
    },
  };
}
