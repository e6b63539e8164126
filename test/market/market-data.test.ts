import { MarketData } from 'tenorline';
import { describe, expect, it } from 'vitest';

const dates = ['2024-03-04', '2024-03-05'];

describe('MarketData', () => {
  it.each([
    [{ dates: [...dates].reverse(), close: [1, 2] }, 'not sorted'],
    [{ dates: [dates[0], dates[0]], close: [1, 2] }, 'duplicate'],
    [{ dates, close: [1] }, 'has length 1, but there are 2 rows'],
    [{ dates: ['2024-02-30'], close: [1] }, '2024-02-30'],
    [{ dates, close: [1, Infinity] }, 'Infinity on 2024-03-05'],
    [{ dates, close: [NaN, -Infinity] }, 'Infinity on 2024-03-05'],
    [{ dates, close: [1, '2'] }, 'must be a number'],
    [{ dates, close: [1, 2], split: [1, 0] }, 'above zero'],
    [{ dates, close: [1, 2], volumes: [1, 2] }, 'unknown option "volumes"'],
    [{ times: Float64Array.of(1.5), close: [1] }, 'not an instant'],
  ])('refuses the bars %o', (bars, message) => expect(() => new MarketData().addBars('A', bars)).toThrow(message));

  it('refuses a rate in percent', () => {
    expect(() => new MarketData().addRate('USD', { dates, values: [5, 5] })).toThrow('0.05 for 5%');
  });

  it('copies what it is given', () => {
    const close = Float64Array.of(1, 2);
    const market = new MarketData().addBars('A', { dates, close });
    close[0] = market.bars('A').column('close').values[1] = 9;
    expect([...market.bars('A').column('close').values]).toEqual([1, 2]);
  });

  it('gives inverse and cross rates as of a time', () => {
    const market = new MarketData()
      .addFx('EURUSD', { dates, values: [1.25, 2] })
      .addFx('USDJPY', { dates, values: [100, 150] });
    expect([market.fx('USD', 'EUR', dates[0]), market.fx('EUR', 'JPY', dates[0]), market.fx('EUR', 'JPY')]).toEqual([
      0.8, 125, 300,
    ]);
    expect(() => market.fx('EUR', 'USD', '2024-03-04T12:00:00Z')).toThrow('No FX rate for EURUSD');
  });

  it('holds a series back by its delay', () => {
    const market = new MarketData().addSeries('CPI', { dates, values: [1, 2], delay: '2BD' });
    expect(['2024-03-05', '2024-03-06', '2024-03-07'].map((at) => market.series('CPI', at).last())).toEqual([
      undefined,
      1,
      2,
    ]);
  });

  it('hashes the data, not the order in which it came', () => {
    const hash = (tickers, last = 2) =>
      tickers.reduce((market, ticker) => market.addBars(ticker, { dates, close: [1, last] }), new MarketData()).hash();
    expect(hash(['A', 'B'])).toBe(hash(['B', 'A']));
    expect(hash(['A', 'B'])).not.toBe(hash(['A', 'B'], 3));
  });
});
