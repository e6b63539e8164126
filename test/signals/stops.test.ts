import { Frame } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { Stop, stopTrigger } from 'tenorline/signals';
import { BasketStrategy, StopStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { describe, expect, it } from 'vitest';

describe('a custom range', () => {
  const triggerParams = { lossType: 'TRAILING_ABS', lossLevel: 3, profitLevel: 0.1 };
  const reasons = (units, entry, prices) => {
    const stop = new Stop({ triggerType: 'CUSTOM_RANGE', triggerParams });
    stop.open(units, entry);
    return prices.map((price) => stop.update(price));
  };

  it('has its own measure and level on each side', () => {
    expect(reasons(1, 100, [108, 105, NaN, 104.9])).toEqual([undefined, undefined, undefined, 'loss']);
    expect(reasons(1, 100, [110, 110.1])).toEqual([undefined, 'profit']);
    expect(reasons(-1, 100, [95, 98.5])).toEqual([undefined, 'loss']);
    expect(reasons(-1, 100, [89])).toEqual(['profit']);
  });

  it.each([
    [{ triggerType: 'CUSTOM_RANGE' }, /takes "triggerParams"/],
    [{ triggerType: 'CUSTOM_RANGE', triggerParams, triggerLevel: 1 }, /no "triggerLevel"/],
    [{ triggerType: 'CUSTOM_RANGE', triggerParams: { lossLevel: 1, profitType: 'FIXED_ABS' } }, /a level for each/],
    [{ triggerLevel: 0.1, triggerParams }, /no "triggerParams"/],
  ])('refuses %j', (options, message) => {
    expect(() => new Stop(options)).toThrow(message);
  });
});

it('stopTrigger starts a dated signal at the end of its date among intraday prices', () => {
  const times = ['2024-03-04T15:00Z', '2024-03-04T21:00Z', '2024-03-05T15:00Z', '2024-03-05T16:00Z'];
  const prices = new Frame({ times, columns: { A: [200, 100, 95, 89] } });
  const signal = new Frame({ dates: ['2024-03-04'], columns: { A: [1] } });
  const { weights, triggers } = stopTrigger(signal, { prices, triggerLevel: 0.1 });
  expect(weights.column('A')).toMatchSeries([1, 1, 0]);
  expect(triggers).toEqual([{ date: '2024-03-05T16:00:00Z', column: 'A', reason: 'loss' }]);
});

describe('StopStrategy', () => {
  const close = [100, 110, 98, 89, 85, 70, 60];
  function stopped(options, bars = { close }) {
    testEnvironment({ bars: { A: bars } });
    const instrument = new Stock({ ticker: 'A', currency: 'USD' });
    return new StopStrategy({ startDate: '2024-03-04', instrument, ...options });
  }

  it('buys one unit with no cash, and sells at the close after the one that fires', () => {
    expect(stopped({ triggerLevel: 0.1 }).history()).toMatchSeries([0, 10, -2, -11, -15, -15, -15]);
  });

  it.each([
    [{ triggerLevel: 0.1, triggerType: 'TRAILING_PCT_LOSS' }, [100, 89]],
    [{ triggerLevel: 0.11 }, [100, 70]],
    [{ triggerLevel: 0.1, valuationLag: '2BD' }, [100, 70]],
    [{ triggerLevel: 0.1, tradeDate: '2024-03-05' }, [110, 89]],
    [{ triggerLevel: 5, triggerType: 'FIXED_ABS_LOSS', initialUnits: -3 }, [100, 98]],
    [{ triggerLevel: 0.1, limitPeriod: '2BD' }, [100, 98]],
    [{ triggerLevel: 0.1, limitPeriod: '2BD', automaticCloseout: false }, [100]],
    [{ triggerLevel: 0.1, limitPeriod: '3BD', automaticCloseout: false }, [100, 85]],
    [{ triggerMethod: ({ price, entryPrice }) => price < entryPrice }, [100, 89]],
  ])('%j', (options, prices) => {
    expect(stopped(options)).toHaveFills(prices.map((price) => ({ price })));
  });

  it('takes the next open with no lag', () => {
    const bars = { close, open: close.map((price) => price + 1) };
    expect(stopped({ triggerLevel: 0.1, valuationLag: '0BD' }, bars)).toHaveFills([{ price: 100 }, { price: 86 }]);
  });

  it('does not take a split for a loss', () => {
    const bars = { close: [100, 25, 24, 23, 22], split: [1, 4, 1, 1, 1] };
    expect(stopped({ triggerLevel: 5, triggerType: 'FIXED_ABS_LOSS' }, bars)).toHaveFills([
      { units: 1, price: 100 },
      { units: -4, price: 22 },
    ]);
  });

  it('wraps a strategy', () => {
    const { options } = stopped({ triggerLevel: 0.1 });
    const basket = new BasketStrategy({
      ...{ currency: 'USD', startDate: '2024-03-04' },
      constituents: ['A'],
      sizing: 'execution',
    });
    expect(new StopStrategy({ ...options, instrument: basket })).toBeWorth(-150);
  });

  it('refuses options that do not go together', () => {
    expect(() => stopped({ triggerLevel: 1, automaticCloseout: true })).toThrow(/needs a "limitPeriod"/);
    expect(() => stopped({})).toThrow(/takes a "triggerLevel"/);
    expect(() => stopped({ triggerLevel: 1, triggerMethod: () => true })).toThrow(/no other trigger option/);
    expect(() => stopped({ triggerLevel: 1, tradeDate: '2024-03-01' })).toThrow(/before "startDate"/);
  });
});
