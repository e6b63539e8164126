// Tries the trend portfolio's parameters on every core, and asks whether the winner is luck. The market is synthetic.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { demoMarket } from 'tenorline/demo';
import { sweep, type SweepOptions, type SweepResult } from 'tenorline/sweep';

export async function sweepTrend(folder = 'out', changes: SweepOptions = {}): Promise<SweepResult> {
  const result = await sweep({
    file: new URL('./trend-portfolio.js', import.meta.url),
    market: demoMarket(),
    options: { startDate: '2015-01-02' },
    grid: { lookback: { min: 40, max: 320, step: 40 }, markets: ['ES,TY', 'CL,NG'] },
    timeLimit: 60,
    results: join(folder, 'trend-sweep.jsonl'),
    ...changes,
  });
  await result.heatmap().save(join(folder, 'trend-heatmap.svg'));
  return result;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await sweepTrend());
