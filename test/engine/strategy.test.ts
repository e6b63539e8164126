import { Environment, init, is, MarketData, param, paramsOf, ScheduleDates, Strategy, TenorlineError } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';
import { describe, expect, it } from 'vitest';
import { DAYS, evening, Scripted, scripted, stocks } from '../support/scripted.js';

class Idle extends Strategy {
  initialize() {}
}
const BASE = { currency: 'USD', startDate: DAYS[0] };
const buyOnce = (units) => (timeline) => timeline.at(evening(0), ({ orders }) => orders.trade('A', units));

describe('building', () => {
  it('happens once, on first use', () => {
    stocks({ A: [10, 11, 12] });
    let runs = 0;
    const strategy = scripted(() => runs++);
    expect(strategy.built).toBe(false);
    expect([...strategy.history().values]).toEqual([1000, 1000, 1000]);
    strategy.build();
    expect([strategy.built, runs]).toEqual([true, 1]);
  });

  it('leaves the strategy unbuilt and the environment usable when it throws', () => {
    const { A } = stocks({ A: [10, 11, 12] });
    let broken = true;
    const strategy = scripted((timeline) => {
      buyOnce(1)(timeline);
      timeline.at(evening(1), () => {
        if (broken) throw new Error('boom');
      });
    });
    expect(() => strategy.build()).toThrow('boom');
    expect(strategy.built).toBe(false);
    expect(A.history().length).toBe(3);
    broken = false;
    expect(strategy.history().last()).toBe(1001);
    expect(strategy.ledger.trades()).toHaveLength(1);
  });

  it('can be stepped by hand, and then finished', () => {
    stocks({ A: [10, 11, 13] });
    const strategy = scripted(buyOnce(2));
    const run = strategy.start();
    run.advanceTo(DAYS[0]);
    expect(run.openOrders).toMatchObject([{ units: 2, status: 'open' }]);
    run.advanceTo(DAYS[1]);
    expect([run.portfolio.units('A'), run.portfolio.cash()]).toEqual([2, 978]);
    expect(() => run.advanceTo(DAYS[0])).toThrow('cannot go back');
    expect([...strategy.history().values]).toEqual([1000, 1000, 1004]);
  });

  it('shows a decision its own history up to the day before', () => {
    stocks({ A: [10, 11, 13, 14] });
    let seen;
    scripted((timeline, self) => {
      buyOnce(1)(timeline);
      timeline.at(evening(3), () => (seen = [...self.history().values]));
    }).build();
    expect(seen).toEqual([1000, 1000, 1002]);
  });

  it('takes its calendar from what it trades', () => {
    const market = new MarketData().addBars('A', { dates: ['2024-03-28', '2024-04-01'], close: [1, 2] });
    init({ market });
    const stock = new Stock({ ticker: 'A', currency: 'USD' });
    const options = { currency: 'USD', startDate: '2024-03-28' };
    expect(new Idle({ ...options, stock }).history().dates).toEqual(['2024-03-28', '2024-04-01']);
    expect(new Idle(options).history().dates).toContain('2024-03-29');
  });
});

describe('names', () => {
  it('upper-cases a ticker and registers it', () => {
    const { env } = stocks({ A: [1] });
    const strategy = new Idle({ ...BASE, ticker: 'test' });
    expect(strategy.name).toBe('TEST STRATEGY');
    expect(env.get('TEST STRATEGY')).toBe(strategy);
    expect(() => env.get('TEST STRATEGI')).toThrow('TEST STRATEGY');
  });

  it('allows an identical twin of a ticker and refuses any other', () => {
    stocks({ A: [1] });
    new Idle({ ...BASE, ticker: 'x' });
    expect(new Idle({ ...BASE, ticker: 'x' }).name).toBe('X STRATEGY');
    expect(() => new Idle({ ...BASE, ticker: 'x', initialCash: 5 })).toThrow('already names');
  });

  it('generates the same name for the same options, and different ones otherwise', () => {
    stocks({ A: [1] });
    const { name } = new Idle(BASE);
    expect(name).toMatch(/^USD [0-9A-F]{8} IDLE STRATEGY$/);
    stocks({ A: [2] });
    expect(new Idle(BASE).name).toBe(name);
    expect(scripted(() => 1).name).not.toBe(scripted(() => 2).name);
  });

  it('clones with changes and without the ticker', () => {
    stocks({ A: [1] });
    const clone = new Idle({ ...BASE, ticker: 'x' }).clone({ initialCash: 100 });
    expect(clone.name).not.toBe('X STRATEGY');
    expect(clone.history().last()).toBe(100);
  });

  it('drops what a scope registered', () => {
    const { env } = stocks({ A: [1] });
    const scope = env.scope();
    new Idle({ ...BASE, env: scope, ticker: 'inner' });
    expect([scope.names(), env.names()]).toEqual([['A', 'INNER STRATEGY'], ['A']]);
  });
});

describe('options', () => {
  class Declared extends Strategy {
    static optionRules = { stock: is.instrument };
    @param({ default: 20, min: 2, max: 500, integer: true }) lookback;
    initialize() {}
  }

  it('gives parameters their defaults and checks their ranges', () => {
    stocks({ A: [1] });
    expect([new Declared(BASE).lookback, new Declared({ ...BASE, lookback: 5 }).lookback]).toEqual([20, 5]);
    expect(() => new Declared({ ...BASE, lookback: 1 })).toThrow('"lookback" must be a whole number, at least 2');
    expect(paramsOf(Declared)).toEqual({ lookback: { default: 20, min: 2, max: 500, integer: true } });
  });

  it('takes parameters with no decorator too', () => {
    stocks({ A: [1] });
    class Plain extends Idle {
      static params = { k: { default: 3 } };
    }
    expect(new Plain(BASE).k).toBe(3);
  });

  it.each([
    [Idle, { initalCash: 5 }, 'initialCash'],
    [Declared, { other: 1 }, 'unknown option "other"'],
    [Idle, { currency: undefined }, '"currency" is required'],
    [Idle, { startDate: '2024-02-30' }, '2024-02-30'],
    [Idle, { endDate: '2024-01-01' }, 'before "startDate"'],
    [Idle, { direction: 'down' }, '"direction" must be one of'],
    [Idle, { costs: { bp: 1 } }, 'unknown option "bp"'],
  ])('refuses %o with %o', (Type, options, message) => {
    stocks({ A: [1] });
    expect(() => new Type({ ...BASE, ...options })).toThrow(message);
  });

  it('obeys the switches of the environment', () => {
    const { env, market } = stocks({ A: { close: [100, 100], stock: { costs: { bps: 100 } } } });
    market.addRate('USD', { dates: [DAYS[0]], values: [0.036] });
    const last = (switches) =>
      scripted(buyOnce(1), { totalReturn: true, env: env.scope(switches) })
        .history()
        .last();
    expect(last({})).toBeCloseTo(1000 + 0.1 - 1, 10);
    expect(last({ excessReturnOnly: true })).toBe(999);
    expect(last({ ignoreTradingCosts: true })).toBeCloseTo(1000.1, 10);
  });
});

describe('the timeline', () => {
  const timesOf = (script, options) => {
    const times = [];
    scripted((timeline) => script(timeline, ({ time }) => times.push(time)), {
      endDate: '2024-04-30',
      ...options,
    }).build();
    return times;
  };

  it("decides at the desk's open on a frequency or a schedule", () => {
    stocks({ A: [1] });
    expect(timesOf((timeline, note) => timeline.every('EOM', note))).toEqual([
      '2024-03-29T07:30:00Z',
      '2024-04-30T06:30:00Z',
    ]);
    const schedule = new ScheduleDates({ dates: ['2024-01-02', DAYS[0], '2024-05-01'] });
    expect(timesOf((timeline, note) => timeline.every(schedule, note))).toEqual(['2024-03-04T07:30:00Z']);
  });

  it('starts a frequency after the start date unless asked', () => {
    stocks({ A: [1] });
    const days = (options) =>
      timesOf((timeline, note) => timeline.every('1BD', note, options), { endDate: DAYS[1] }).length;
    expect([days({}), days({ includeStartDate: true })]).toEqual([1, 2]);
  });

  it('runs ties in the order in which they were set up', () => {
    stocks({ A: [1, 1], B: [1, 1] });
    let order = '';
    scripted((timeline) => {
      timeline.onBar('B', () => (order += 'b'));
      timeline.onBar(['A', 'B'], () => (order += 'a'));
    }).build();
    expect(order).toBe('baba');
  });
});

describe('bad input', () => {
  const codeOf = (script, options) => {
    try {
      scripted(script, options).build();
    } catch (error) {
      expect(error).toBeInstanceOf(TenorlineError);
      return `${error.code}: ${error.message}`;
    }
  };

  it('names the cause', () => {
    const { A } = stocks({ A: [10, 11], E: { close: [1, 1], stock: { currency: 'EUR' } } });
    const at = (decide) => (timeline) => timeline.at(evening(0), decide);
    expect(codeOf(buyOnce(NaN))).toMatch(/^INVALID_ORDER: The order for A at 2024-03-04.* NaN/);
    expect(codeOf(at(({ orders }) => orders.targetWeights({ A: undefined })))).toMatch(/^INVALID_ORDER.*for A/);
    expect(codeOf(at(({ orders }) => orders.trade('E', 1)))).toMatch(/^MISSING_FX.*EURUSD.*2024-03-05/);
    expect(codeOf(buyOnce(1), { endDate: '2024-06-28' })).toMatch(/^STALE_PRICE: The last price of A was 36 days old/);
    expect(codeOf(at(() => A.price(DAYS[1])))).toMatch(/^LOOK_AHEAD/);
    expect(codeOf(at(async () => {}))).toMatch(/^INVALID_STATE.*async/);
    expect(codeOf(at(({ timeline }) => timeline.at(DAYS[0], () => {})))).toMatch(/^INVALID_DATE.*already at/);
    expect(codeOf((timeline, self) => timeline.at(DAYS[1], ({ orders }) => orders.trade(self, 1)))).toMatch(
      /^CIRCULAR_HOLDING/,
    );
    const again = ({ now, timeline }) => timeline.at(now, again);
    expect(codeOf(at(again))).toMatch(/^ENDLESS_LOOP/);
  });

  it('finds a circle through names', () => {
    stocks({ A: [1, 1, 1] });
    new BasketStrategy({ ...BASE, ticker: 'one', constituents: ['TWO STRATEGY'] });
    const two = new BasketStrategy({ ...BASE, ticker: 'two', constituents: ['ONE STRATEGY'] });
    expect(() => two.build()).toThrow('TWO STRATEGY → ONE STRATEGY → TWO STRATEGY');
  });

  it('refuses an instrument of another market, a late listener and an order from a listener', () => {
    const { A: foreign } = stocks({ A: [1, 1] });
    stocks({ A: [1, 1] });
    expect(codeOf((timeline) => timeline.onBar(foreign, () => {}))).toMatch('another market');
    expect(() =>
      scripted(() => {})
        .build()
        .on('fill', () => {}),
    ).toThrow('already built');
    let kept;
    const strategy = scripted((timeline) => timeline.at(evening(0), ({ orders }) => (kept = orders).trade('A', 1)));
    expect(() => strategy.on('fill', () => kept.trade('A', 1)).build()).toThrow('only inside a decision');
  });

  it('warns once of what is merely doubtful', () => {
    stocks({ A: [10, 11] });
    const { warnings } = scripted(buyOnce(1), { endDate: '2024-03-29', totalReturn: true });
    expect(warnings).toEqual([
      expect.stringContaining('no USD rate'),
      expect.stringContaining('price of A was 8 days old'),
    ]);
  });

  it('ends no strategy after the date of its environment', () => {
    const env = new Environment({ date: DAYS[1] });
    expect(() => new Scripted({ ...BASE, env, endDate: DAYS[2] })).toThrow("after the environment's date");
  });
});
