import fc from 'fast-check';
import { Strategy } from 'tenorline';
import { recordEvents } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';
import { holds, run } from './holds.js';
import { DATES, FUTURES, randomMarket } from './random-market.js';
import { anyStory, frictionlessStory, ORDER_TYPES, proportionalStory, strategiesOf } from './random-strategy.js';

const accountsOf = ({ ledger }, to) => ({ entries: ledger.entries({ to }), orders: ledger.orders(to) });

it('the stories reach every kind of order, entry and outcome', () => {
  const seen = new Set();
  for (const story of fc.sample(anyStory, { seed: 1, numRuns: 40 })) {
    for (const { ledger } of run(story)) {
      for (const { type, status } of ledger.orders()) seen.add(status).add(`${status} ${type}`);
      for (const { kind, currency, instrument } of ledger.entries()) seen.add(kind).add(currency).add(instrument);
    }
  }
  const kinds = 'trade cost interest dividend tax fee margin fx split cashInLieu expiry delisting transfer'.split(' ');
  const others = ['USD', 'EUR', 'JPY', 'cancelled', 'expired', 'rejected', 'L1 STRATEGY', 'L0 SHORT STRATEGY'];
  const wanted = [...ORDER_TYPES.map((type) => `filled ${type}`), ...kinds, ...others];
  expect(wanted.filter((one) => !seen.has(one))).toEqual([]);
});

it('the journal reconciles', () => {
  holds(anyStory, fc.constantFrom('long', 'short'), (story, direction) => {
    for (const strategy of run(story, { top: { direction } })) expect(strategy).toReconcile();
  });
});

/** The last close at the end of a date, restated for the splits and dividends since. */
function markOf(rows, date) {
  return rows.reduce((mark, { date: dated, close, split = 1, dividend = 0 }) => {
    if (dated > date) return mark;
    return Number.isNaN(close) ? mark / split - dividend : close;
  }, NaN);
}

/** Each day's value from the entries and the raw prices alone. A future counts by its trades, not its margin. */
function valuesFromEntries({ ledger, currency: home }, raw) {
  const entries = ledger.entries();
  return DATES.map((date) => {
    const dollars = { USD: 1, EUR: markOf(raw.EURUSD, date), JPY: 1 / markOf(raw.USDJPY, date) };
    let value = 0;
    for (const { kind, instrument: name, units, price, amount, currency } of entries.filter(
      (one) => one.date <= date,
    )) {
      if (kind !== 'margin') value += amount * dollars[currency];
      if (units === 0 || kind === 'fx') continue;
      const instrument = ledger.instrument(name);
      const mark = instrument instanceof Strategy ? instrument.history().get(date) : markOf(raw[name], date);
      const future = FUTURES[name.split(' ')[0]];
      value += units * (future ? (mark - price) * future.multiplier : mark) * dollars[instrument.currency];
    }
    return value / dollars[home];
  });
}

it('each change of value is the sum of its entries and marks', () => {
  holds(anyStory, fc.constantFrom('long', 'short'), (story, direction) => {
    const { raw } = randomMarket(story.seed);
    for (const strategy of run(story, { top: { direction } })) {
      expect(strategy.history()).toMatchSeries(valuesFromEntries(strategy, raw));
    }
  });
});

it('no trade makes money out of nothing, and each fills within its bar', () => {
  holds(frictionlessStory, (story) => {
    const { raw } = randomMarket(story.seed);
    for (const { ledger, env } of run(story)) {
      for (const { instrument: name, units, price, amount, currency, time, date } of ledger.entries({
        kind: 'trade',
      })) {
        const instrument = ledger.instrument(name);
        const paid = instrument.settlement === 'margined' ? 0 : units * price;
        expect(amount + paid * env.market.fx(instrument.currency, currency, time)).toBeCloseTo(0, 7);
        if (instrument instanceof Strategy) continue;
        const bars = raw[name].filter((row) => row.date === date);
        const within = ({ close, low = close, high = close }) => price >= low && price <= high;
        expect(bars.some(within), `${name} at ${price} on ${date}`).toBe(true);
      }
    }
  });
});

it('another future leaves the past as it was', () => {
  holds(anyStory, fc.nat(DATES.length - 2), (story, fork) => {
    const past = (strategy) => ({
      ...accountsOf(strategy, DATES[fork]),
      values: strategy.history().head(fork + 1).values,
    });
    const one = run(story).map(past);
    expect(run(story, {}, fork).map(past)).toEqual(one);
  });
});

it('nor does a change to the rest of the same day', () => {
  const times = fc.constantFrom('03:00', '06:30', '08:00', '14:30', '16:00', '20:59');
  holds(anyStory, fc.nat(DATES.length - 2), times, (story, day, time) => {
    const options = { market: randomMarket(story.seed).market, cutoffs: [`${DATES[day]}T${time}Z`], tolerance: 0 };
    expect(() => strategiesOf(story).at(-1)).toHaveNoLookAhead(options);
  });
});

it('listening to events changes no result, and they are those of the journal', () => {
  holds(anyStory, (story) => {
    const outcome = (strategy) => ({
      ...accountsOf(strategy),
      values: strategy.history().values,
      warnings: strategy.warnings,
    });
    const unheard = run(story).map(outcome);
    const strategies = run(story);
    const heard = strategies.map((strategy) => recordEvents(strategy));
    expect(strategies.map(outcome)).toEqual(unheard);
    strategies.forEach((strategy, i) => {
      const named = (name) => heard[i].flatMap(({ event, ...details }) => (event === name ? [details] : []));
      expect(named('fill')).toEqual(strategy.ledger.trades());
      expect(named('cash')).toEqual(strategy.ledger.entries().filter(({ amount }) => amount !== 0));
      expect(named('valuation').map(({ value }) => value)).toEqual([...strategy.history().values]);
    });
  });
});

it('with weights and proportional costs, the history scales with the initial cash', () => {
  holds(proportionalStory, fc.constantFrom(0.013, 3.7, 1e6), (story, factor) => {
    const history = run(story).at(-1).history();
    const scaled = run(story, { top: { initialCash: 1000 * factor } }).at(-1);
    expect(scaled.history().dividedBy(factor)).toMatchSeries(history);
  });
});

it('every cost is a debit, long or short', () => {
  holds(fc.oneof(proportionalStory, anyStory), fc.constantFrom('long', 'short'), (story, direction) => {
    for (const { ledger } of run(story, { top: { direction } })) {
      const charges = ledger.entries().filter(({ kind }) => ['cost', 'fee', 'tax'].includes(kind));
      expect(charges.filter(({ amount }) => !(amount < 0))).toEqual([]);
    }
  });
});

it('before costs, spreads, fees and tax, short is minus long', () => {
  holds(frictionlessStory, (story) => {
    const long = run(story, { fees: false }).at(-1).history();
    expect(
      run(story, { fees: false, top: { direction: 'short' } })
        .at(-1)
        .history(),
    ).toMatchSeries(long.times(-1));
  });
});
