// `npm start` backtests a trend portfolio on the synthetic demo market and writes its report.
// `npm start -- --data FOLDER` runs it on real futures prices from that folder instead.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { init, TenorlineError } from 'tenorline';
import { summary } from 'tenorline/analytics';
import { demoMarket } from 'tenorline/demo';
import { loadMarket } from 'tenorline/io';
import { writeReport } from 'tenorline/report';
import { RollingFutureStrategy } from 'tenorline/strategies';
import TrendPortfolio from './trend-portfolio.js';

const DEMO = { markets: 'ES,FESX,TY,FGBL,CL,HO,NG,GC', startDate: '2005-01-03', endDate: '2024-12-31' };
const REAL = { markets: 'ES,TY,CL,NG,HO', startDate: '2007-01-03', endDate: '2017-07-28' };

export async function start({ data, out = 'out' }: { data?: string; out?: string }, print = console.log) {
  const market = data === undefined ? demoMarket() : loadMarket(data, { onWarning: (text) => print(`Data: ${text}`) });
  const { markets, ...dates } = data === undefined ? DEMO : REAL;
  init({ market });
  print(`${market.description ?? `Market data from ${data}`}\n`);

  // Trading costs and interest on cash are on by default.
  const strategy = new TrendPortfolio({
    ticker: 'Trend portfolio',
    currency: 'USD',
    initialCash: 1e6,
    markets,
    ...dates,
  });
  print(`${summary(strategy).toString()}\n`);
  for (const warning of strategy.warnings) print(`Warning: ${warning}`);
  if (strategy.warnings.length === 0) print('No warnings.');

  const reconciled = strategy.ledger.reconcile().ok;
  print(reconciled ? 'The ledger reconciles.' : 'The ledger does NOT reconcile: do not trust these results.');

  const benchmark = new RollingFutureStrategy({
    ticker: 'Long ES futures',
    currency: 'USD',
    contractCode: 'ES',
    ...dates,
  });
  const report = await writeReport(join(out, 'report.html'), strategy, { benchmark });
  print(`Report: ${report}`);
  return { strategy, reconciled, report };
}

const [, program = ''] = process.argv;
if (existsSync(program) && realpathSync(program) === fileURLToPath(import.meta.url)) {
  const command = new Command('npm start --')
    .option('--data <folder>', 'a folder of real market data (default: the synthetic demo market)')
    .option('--out <folder>', 'where the report goes', 'out');
  try {
    const { reconciled } = await start(command.parse().opts());
    if (!reconciled) process.exitCode = 1;
  } catch (error) {
    if (!(error instanceof TenorlineError)) throw error;
    command.error(error.message);
  }
}
