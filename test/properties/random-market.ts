import { Calendar, MarketData } from 'tenorline';
import { Future, Stock } from 'tenorline/instruments';
import { Random } from 'tenorline/math';

/** Weekdays of a winter, so that the London desk's day is the day in UTC. */
export const DATES = Calendar.of('WEEKENDS').businessDays('2024-01-08', '2024-02-02');

const STOCKS = {
  US: { currency: 'USD', borrowFee: 0.03 },
  DE: { currency: 'EUR', session: 'XETRA' },
  JP: { currency: 'JPY', session: 'TSE', lotSize: 5 },
  GONE: { currency: 'USD', delisting: { date: DATES[13], payout: 42 } },
  FAST: { currency: 'USD' },
};
const expiries = (lastTrade) => [{ contract: '2024-03', lastTrade }];
export const FUTURES = {
  X: { root: 'X', currency: 'EUR', multiplier: 2, cashSettled: true, expiries: expiries(DATES[15]) },
  // Its price crosses zero.
  Y: { root: 'Y', currency: 'USD', multiplier: 3, expiries: expiries('2024-03-15') },
};

function stockRows(random, start) {
  let last = start;
  return (calm) => {
    const [a, b, c, d, event] = [
      random.normal(),
      random.normal(),
      random.uniform(),
      random.uniform(),
      random.uniform(),
    ];
    const split = !calm && event < 0.08 ? [2, 1.5, 0.1, 7][Math.floor(event * 50)] : 1;
    const dividend = !calm && (event < 0.02 || event > 0.88) ? (0.03 * last) / split : 0;
    const open = (last / split - dividend) * Math.exp(0.02 * a);
    const close = (last = open * Math.exp(0.03 * b));
    const [high, low] = [Math.max(open, close) * (1 + 0.03 * c), Math.min(open, close) * (1 - 0.03 * d)];
    const shut = !calm && c < 0.1;
    return { open, high, low, close: shut ? NaN : close, volume: 40 * d, split, dividend, payLag: Math.floor(4 * d) };
  };
}

const columnsOf = (rows, fields) => Object.fromEntries(fields.map((field) => [field, rows.map((row) => row[field])]));

/** The market and the rows that it was made from. After the day `fork`, they come from another seed. */
export function randomMarket(seed, fork = Infinity) {
  const market = new MarketData();
  const raw = {};
  let stream = 0;
  const generate = (make, perDay = 1) => {
    const [own, other] = [0, 1].map((branch) => new Random(seed * 64 + 2 * stream + branch));
    let random = own;
    const next = make({ normal: () => random.normal(), uniform: () => random.uniform() });
    stream++;
    return DATES.flatMap((date, day) => {
      if (day > fork) random = other;
      return Array.from({ length: perDay }, (_, bar) => ({ date, bar, ...next(day === 0) }));
    });
  };
  const walk = (start, step) => (random) => () => ({ close: (start += step * random.normal()), volume: 30 });

  for (const name of Object.keys(STOCKS)) {
    const intraday = name === 'FAST';
    const rows = (raw[name] = generate((random) => stockRows(random, name === 'JP' ? 900 : 50), intraday ? 2 : 1));
    const prices = name === 'JP' ? ['close'] : ['open', 'high', 'low', 'close'];
    const payDate = rows.map(({ date, payLag }) =>
      payLag ? Calendar.of('WEEKENDS').advance(date, `${payLag}BD`) : null,
    );
    const index = intraday ? { times: rows.map(({ date, bar }) => `${date}T${16 + bar}:00Z`) } : { dates: DATES };
    market.addBars(name, { ...index, ...columnsOf(rows, [...prices, 'volume', 'split', 'dividend']), payDate });
  }
  for (const [root, spec] of Object.entries(FUTURES)) {
    const rows = (raw[`${root} 2024-03`] = generate(root === 'X' ? walk(100, 2) : walk(1, 4)));
    market.addContractSpec(spec).addBars(`${root} 2024-03`, { dates: DATES, ...columnsOf(rows, ['close', 'volume']) });
  }
  const quotes = (name, start, step) => ({
    dates: DATES,
    values: (raw[name] = generate(walk(start, step))).map(({ close }) => close),
  });
  market.addFx('EURUSD', quotes('EURUSD', 1.1, 0.01)).addFx('USDJPY', quotes('USDJPY', 150, 1));
  for (const currency of ['USD', 'EUR', 'JPY']) market.addRate(currency, quotes(currency, 0.02, 0.01));
  return { market, raw };
}

/** The market's instruments, in the current environment. `fees` turns on the fee for borrowing shares. */
export function instrumentsOf({ fees = true } = {}) {
  const stocks = Object.entries(STOCKS).map(
    ([ticker, terms]) => new Stock({ ticker, calendar: 'WEEKENDS', ...terms, ...(fees ? {} : { borrowFee: 0 }) }),
  );
  return [...stocks, ...Object.keys(FUTURES).map((root) => Future.of(root, '2024-03'))];
}
