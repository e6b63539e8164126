// The workloads' prices: integer arithmetic on ticks of 1/1024, so that every sum is exact.
const DAY_MS = 86_400_000;
export const WEEKDAYS_IN_TWENTY_YEARS = 5217;

export function draw(seed, k) {
  let x = Math.imul(seed, 0x9e3779b9) + k;
  for (const [shift, factor] of [
    [16, 0x85ebca6b],
    [13, 0xc2b2ae35],
    [16, 1],
  ])
    x = Math.imul(x ^ (x >>> shift), factor);
  return x >>> 0;
}

/** Midnight UTC of the n-th weekday from Monday 2000-01-03. */
export const weekdayStamp = (n) => Date.UTC(2000, 0, 3) + (n + 2 * Math.floor(n / 5)) * DAY_MS;
export const isoDay = (stamp) => new Date(stamp).toISOString().slice(0, 10);
export const weekdays = (count) => Array.from({ length: count }, (_, n) => isoDay(weekdayStamp(n)));

/** The bars of instrument `i` out of `n`. */
export function randomBars({ seed, bars, i = 0, n = 1, scale = 2 ** 18, drift = 64 }) {
  const columns = {
    open: new Float64Array(bars),
    high: new Float64Array(bars),
    low: new Float64Array(bars),
    close: new Float64Array(bars),
  };
  for (let t = 0, previous = 102_400; t < bars; t++) {
    const x = draw(seed, t * n + i);
    const move = (size, rounding) => Math.floor((previous * size + rounding) / scale);
    const open = previous + move(2 * ((x >>> 12) & 255) - 255, scale / 2);
    const close = open + move(2 * (x & 4095) - 4095 + drift, scale / 2);
    columns.open[t] = open / 1024;
    columns.close[t] = close / 1024;
    columns.high[t] = (Math.max(open, close) + move(32 * ((x >>> 20) & 63), 0)) / 1024;
    columns.low[t] = (Math.min(open, close) - move(32 * (x >>> 26), 0)) / 1024;
    previous = close;
  }
  return columns;
}

/** One instrument's bars, 390 to a weekday. */
export function minuteBars(bars) {
  const { open, close } = randomBars({ seed: 1, bars, scale: 2 ** 23, drift: 0 });
  const times = new Float64Array(bars).map((_, t) => weekdayStamp(Math.floor(t / 390)) + (871 + (t % 390)) * 60_000);
  return { times, open, close };
}
