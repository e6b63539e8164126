import { Calendar, init, isoDate, MarketData, toDay } from 'tenorline';
import { OISSwap } from 'tenorline/instruments';

export const floor = 'sma';

const MONTHS = [1, 3, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120, 180, 240, 360];
const YEARS = [2, 3, 5, 7, 10, 12, 15, 20, 25, 30];

export function prepare(days = 250) {
  const day = (i) => isoDate(Calendar.of('SOFR').days.add(toDay('2023-01-03'), i));
  const steps = (from) => Array.from({ length: days - from }, (_, i) => from + i);
  const quote = (i, t) => 0.035 + 0.01 * Math.exp(-t / 3) + 0.004 * Math.sin(i / 40) + 0.001 * Math.cos(i / 15 + t / 5);
  const fixing = (i) => 0.045 + 0.004 * Math.sin(i / 40) + 0.0002 * Math.cos(i / 3);
  const dates = steps(0).map(day);
  const columns = Object.fromEntries(MONTHS.map((m) => [`${m}M`, steps(0).map((i) => quote(i, m / 12))]));
  const fixings = { dates: steps(-500).map(day), values: steps(-500).map(fixing) };
  const starts = Array.from({ length: 20 }, (_, k) => day(-(10 + 23 * k)));
  return () => {
    init({ market: new MarketData().addCurve('USD OIS', { dates, columns }).addFixings('SOFR', fixings) });
    let checksum = 0;
    starts.forEach((startDate, k) => {
      const terms = { startDate, tenor: `${YEARS[k % 10]}Y`, fixedRate: 0.03 + 0.001 * k };
      const swap = new OISSwap({ currency: 'USD', tradeDate: dates[0], ...terms });
      checksum += (k % 2 === 0 ? 1 : -1) * 1_000_000 * (1 + (k % 5)) * swap.history().sum();
    });
    return { checksum };
  };
}
