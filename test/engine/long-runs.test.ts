// Over a thousand bars or more, each decision runs in a copy of the loop, unless code cannot be made.
import { afterEach, describe, expect, it, vi } from 'vitest';

const BARS = 1500;
const FIRST = Date.UTC(2024, 2, 4, 15);

function forbidden() {
  throw new EvalError('Code generation from strings disallowed for this context');
}
const instrumented = function () {
  return () => () => {
    throw new ReferenceError('cov_1 is not defined');
  };
};

afterEach(() => vi.unstubAllGlobals());

describe.each([
  ['where code can be made', undefined],
  ['where that is forbidden', forbidden],
  ['where a copy would not run', instrumented],
])('a long run, %s,', (_, standIn) => {
  /** On a framework that is loaded afresh, and minute bars that close at 1, 2, 3 and so on. */
  async function strategyOf(script) {
    vi.resetModules();
    const { init, MarketData } = await import('tenorline');
    const { Stock } = await import('tenorline/instruments');
    const { scripted } = await import('../support/scripted.js');
    const close = Array.from({ length: BARS }, (_, bar) => bar + 1);
    init({ market: new MarketData().addBars('A', { times: close.map((n) => FIRST + n * 60_000), close }) });
    new Stock({ ticker: 'A', currency: 'USD', costs: {} });
    if (standIn) vi.stubGlobal('Function', Object.assign(standIn, { prototype: Function.prototype }));
    return scripted(script);
  }

  it('keeps apart two decisions with the same text, and fills between their bars', async () => {
    const seen = [0, 0];
    const strategy = await strategyOf((timeline) =>
      [500, 1200].forEach((level, i) =>
        timeline.onBar('A', ({ market, orders }) => {
          seen[i] += market.price('A');
          return market.price('A') === level && orders.trade('A', i + 1);
        }),
      ),
    );
    expect(strategy.history().last()).toBe(1000 + 1 * (1500 - 501) + 2 * (1500 - 1201));
    expect(seen).toEqual([(1500 * 1501) / 2, (1500 * 1501) / 2]);
  });

  it('stops reads at the clock', async () => {
    const lengths = [];
    const strategy = await strategyOf((timeline) =>
      timeline.onBar('A', () => lengths.push(strategy.env.get('A').history().length)),
    );
    strategy.build();
    expect(lengths).toEqual(Array.from({ length: BARS }, (_, bar) => bar + 1));
  });

  it('refuses an async decision', async () => {
    const strategy = await strategyOf((timeline) => timeline.onBar('A', async () => {}));
    expect(() => strategy.build()).toThrow(/async decision/);
  });
});
