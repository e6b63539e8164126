import { join } from 'node:path';
import { Calendar, MarketData } from 'tenorline';
import { checkData, loadMarket } from 'tenorline/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { lacksShared, numbers, readColumns, sharedPath } from '../support/shared.js';
import { fileOf, folderOf, lines } from './files.js';
import { parquet } from './sample.js';

const DAYS = ['2024-03-04', '2024-03-05', '2024-03-06', '2024-03-07', '2024-03-08'];
const daily = (header, ...rows) => lines(`date,${header}`, ...rows.map((row, i) => `${DAYS[i]},${row}`));
const onDays = (header, days, row) => lines(`date,${header}`, ...days.map((day, i) => `${day},${row(i)}`));

function open(path, options?) {
  const warnings = [];
  return { market: loadMarket(path, { ...options, onWarning: (message) => warnings.push(message) }), warnings };
}
const load = (files, options?) => open(folderOf(files), options).market;
const columnsOf = (market, name = 'ACME') => market.bars(name).toJSON().columns;

describe('a folder', () => {
  it('is read only as far as it is used', () => {
    const days = Calendar.of('NYSE').businessDays('2023-01-03', '2024-03-08');
    const market = load({
      'equities/ACME.csv': daily('close', 1, 2),
      'equities/BOLT.csv': onDays('close', days.toReversed(), (i) => (i === 150 ? 'oops' : 10)),
    });
    expect([market.names('bars'), market.lastDate]).toEqual([['ACME', 'BOLT'], '2024-03-08']);
    expect(columnsOf(market)).toEqual({ close: [1, 2] });
    expect(market.datasets({ loadedOnly: true }).map(({ key }) => key)).toEqual(['ACME']);
    expect(() => market.bars('BOLT')).toThrow(/BOLT\.csv, line 152, column "close"/);
  });

  it('gives each kind of file its place', () => {
    const market = load({
      'equities/ACME.parquet': parquet(),
      'fx/EURUSD.csv': daily('close', 1.08),
      'rates/USD-overnight.csv': daily('rate', 0.0533),
      'rates/USD-sofr.csv': daily('rate', 0.0531),
      'curves/USD-treasury.csv': daily('3 Mo,10 Yr', '5.4,4.2'),
      'fx-forwards/USDCAD-points.csv': daily('1Y', -0.006),
      'indices/VIX.csv': daily('close', 13.5),
      'volatility/ACME.csv': daily('1M,1M 95%', '0.2,0.24'),
      'series/CPI.csv': lines('date,value', '2024-01-01,308', '2024-02-01,310'),
    });
    const first = (kind, name, column = 'values') => market.dataset(kind, name).columns[column][0];
    expect([first('bars', 'ACME', 'close'), market.fx('EUR', 'USD'), first('rate', 'USD')]).toEqual([
      1210.5, 1.08, 0.0533,
    ]);
    expect([first('fixings', 'SOFR'), first('curve', 'USD GOVERNMENT', '10Y')]).toEqual([0.0531, 0.042]);
    expect([first('forwardPoints', 'USDCAD', '1Y'), first('volatility', 'VIX')]).toEqual([-0.006, 0.135]);
    expect(first('volatility', 'ACME', '1M 95%')).toBe(0.24);
    // February's figure is dated the 1st, but cannot be known in February.
    expect([market.series('CPI', '2024-02-29').last(), market.series('CPI', '2024-03-01').last()]).toEqual([308, 310]);
  });

  it.each([
    ['wide', daily('A,B', '1,2')],
    ['long', lines('date,ticker,close', '2024-03-04,A,1', '2024-03-04,B,2')],
    ['long by field', lines('date,ticker,field,value', '2024-03-04,A,PX_LAST,1', '2024-03-04,B,PX_LAST,2')],
    ['prefixed', daily('A.Close,B.Close', '1,2')],
    ['two-level', lines('Price,Close,Close', 'Ticker,A,B', 'Date,,', '2024-03-04,1,2')],
  ])('finds the tickers of a %s file', (_, content) => {
    const market = load({ 'prices.csv': content });
    expect(market.names('bars').map((name) => [name, columnsOf(market, name).close])).toEqual([
      ['A', [1]],
      ['B', [2]],
    ]);
  });

  it('takes options for single files, also from its own settings', () => {
    const settings = { version: 1, description: 'Mine', files: { 'A.csv': { dateFormat: 'DMY' } } };
    const text = 'date,close\n03/04/2024,1';
    const files = { 'A.csv': text, 'B.csv': text, 'tenorline.json': JSON.stringify(settings) };
    const market = load(files, { dateFormat: 'MDY' });
    expect([market.bars('A').dates, market.bars('B').dates, market.description]).toEqual([
      ['2024-04-03'],
      ['2024-03-04'],
      'Mine',
    ]);
    expect(() => load(files, { files: { 'C.csv': {} } })).toThrow(/"C\.csv", which is not there/);
  });

  it('names what it cannot place', () => {
    const { warnings } = open(folderOf({ 'A.csv': daily('close', 1), 'fx/euro.csv': '', 'stonks/B.csv': '' }));
    expect(warnings).toEqual([
      expect.stringContaining('stonks/ was not read'),
      expect.stringContaining('like EURUSD.csv'),
    ]);
    expect(() => load({ 'README.md': '' })).toThrow(/no market data/);
    expect(() => loadMarket(join(folderOf(), 'none'))).toThrow(/no such file or folder/);
    expect(() => load({ 'A.csv': daily('close', 1), 'equities/A.csv': daily('close', 2) }).bars('A')).toThrow(
      /also in/,
    );
  });

  it('stamps FX at the ECB fixing only if its days are those of the ECB', () => {
    const pointOf = (calendar, options?) => {
      const text = onDays('close', Calendar.of(calendar).businessDays('2022-01-03', '2023-12-29'), () => 1.1);
      return load({ 'fx/EURUSD.csv': text }, options).dataset('fx', 'EURUSD').meta.dataPoint;
    };
    expect([pointOf('TARGET'), pointOf('WEEKENDS'), pointOf('NYSE')]).toEqual(['FRANKFURT_1415', undefined, undefined]);
    expect(pointOf('TARGET', { dataPoint: 'LONDON_1600' })).toBe('LONDON_1600');
  });
});

describe('futures', () => {
  it.each(['ESM2024', 'ESM24', 'ESM4', 'CME_ESM2024', 'ES_2024M', 'ES-2024-06', 'futures/ES/M24', 'futures/ES/202406'])(
    'may have a file for each contract, such as %s',
    (name) => {
      const market = load({ [`${name}.csv`]: daily('Last,Settle', '1,5100'), 'ESH2024.csv': daily('Settle', 5050) });
      expect(market.contracts('ES')).toEqual(['2024-03', '2024-06']);
      expect(columnsOf(market, 'ES 2024-06')).toEqual({ close: [5100] });
    },
  );

  it('take their terms and expiries from the folder, and from the options', () => {
    const files = {
      'futures/XY.csv': daily('contract,close', '2024-06,7', '2024-06,0'),
      'futures/contracts.csv': 'root,currency,multiplier,tick\nXY,EUR,25,0.5',
      'futures/expiries.csv': 'root,contract,lastTrade,firstNotice\nXY,2024-06,2024-06-14,',
    };
    const { market, warnings } = open(folderOf(files), { contracts: { XY: { cashSettled: true } } });
    expect(market.contractSpec('XY').options).toMatchObject({
      currency: 'EUR',
      multiplier: 25,
      tickSize: 0.5,
      cashSettled: true,
    });
    expect(market.contractSpec('XY').expiry('2024-06').lastTrade).toBe('2024-06-14');
    expect(columnsOf(market, 'XY 2024-06').close).toEqual([7, NaN]);
    expect(warnings).toEqual([expect.stringContaining('zero on 2024-03-05')]);
    expect(columnsOf(load(files, { zeroPrices: 'keep' }), 'XY 2024-06').close).toEqual([7, 0]);
  });
});

describe('rates', () => {
  const rates = (content, options?) => [...load({ 'rates/USD-overnight.csv': content }, options).rates('USD').values];

  it('in percent are not taken for decimals', () => {
    expect(rates(daily('DFF', 5.33, 0.5))).toEqual([0.0533, 0.005]);
    expect(rates(daily('rate', '0.08%'))).toEqual([0.0008]);
    expect(rates(daily('Rate (%)', 0.08))).toEqual([0.0008]);
    expect(rates(daily('DFF', 0.08), { rateUnit: 'percent' })).toEqual([0.0008]);
    expect(rates(daily('rate', 0.45), { rateUnit: 'decimal' })).toEqual([0.45]);
  });

  it.each([
    daily('DFF', 0.08),
    daily('rate', -0.45),
    daily('rate', 0.05, 0.05, 0.05, 0.05, 5),
    onDays('rate', Calendar.of('NYSE').businessDays('2014-01-02', '2014-03-01'), (i) => (6 + (i % 5)) / 100),
  ])('that could be either are refused (%#)', (content) =>
    expect(() => rates(content)).toThrow(/line \d.*--rate-unit/),
  );
});

describe('splits and dividends apply once', () => {
  const bars = (content, options?) => columnsOf(open(fileOf(content), options).market);

  it('keeps those of traded prices', () => {
    expect(bars(daily('close,dividend,split', '100,0,1', '51,0,2', '50,1,1'))).toEqual({
      close: [100, 51, 50],
      dividend: [0, 0, 1],
      split: [1, 2, 1],
    });
  });

  it('drops a split that the prices do not fall by', () => {
    const text = daily('Close,Adj Close,Dividends,Stock Splits', '50,49,0,0', '50,49,0,2', '49,49,1,0');
    expect(bars(text)).toEqual({ close: [50, 50, 49], dividend: [0, 0, 1] });
    expect(bars(daily('close,split', '50,1', ',2', '51,1'))).toEqual({ close: [50, NaN, 51] });
  });

  it('drops dividends that the prices allow for', () => {
    expect(bars(daily('close,adjClose,dividend', '49,49,0', '49,49,1'))).toEqual({ close: [49, 49] });
    expect(bars(daily('Close,Dividends,Stock Splits', '49,0,0', '49,1,0'))).toEqual({ close: [49, 49] });
    expect(bars(daily('Adj Close,dividend,split', '49,0,1', '49,1,2'))).toEqual({ close: [49, 49] });
    expect(bars(daily('close,dividend', '49,0', '49,1'), { adjusted: 'all' })).toEqual({ close: [49, 49] });
  });

  it('trades the adjusted close where no dividends are listed', () => {
    const text = daily('Open,Close,Adj Close', '40,50,25', '48,49,49');
    expect(bars(text)).toEqual({ open: [20, 48], close: [25, 49] });
    expect(bars(text, { adjusted: 'splits' })).toEqual({ open: [40, 48], close: [50, 49] });
  });

  it.each([
    ['a small split', daily('close,split', '100,1', '98,1.05')],
    ['one split that shows and one that does not', daily('close,split', '100,1', '50,2', '50,2')],
    ['dividends beside prices adjusted for splits', daily('close,dividend,split', '50,0,1', '50,0,2', '49,1,1')],
  ])('asks about %s', (_, content) => expect(() => bars(content)).toThrow(/line \d, column.*--adjusted/));
});

it('takes an intraday time as the start of its bar unless told otherwise', () => {
  const file = fileOf(lines('time,close', '2024-03-08T14:30:00Z,1', '2024-03-08T14:35:00Z,2'));
  const { market, warnings } = open(file);
  expect(market.bars('ACME').dates[0]).toBe('2024-03-08T14:35:00Z');
  expect(warnings).toEqual([expect.stringContaining('start of a 300 s bar')]);
  expect(open(file, { stamp: 'end' }).market.bars('ACME').dates[0]).toBe('2024-03-08T14:30:00Z');
  expect(open(file, { barLength: '1m', ticker: 'B' }).market.bars('B').dates[0]).toBe('2024-03-08T14:31:00Z');
});

describe('the data check', () => {
  const brief = (findings) => findings.map(({ kind, name, date }) => [name, date, kind].join(' ').trim());

  it('finds gaps, zero prices, spikes and highs below lows, but no fault in a holiday or a split', () => {
    const days = Calendar.of('NYSE').businessDays('2024-01-02', '2024-02-29');
    const faults = {
      '2024-01-10': '101,99,0,1',
      '2024-01-17': '131,129,130,1',
      '2024-01-24': '99,101,100,1',
      '2024-01-26': '101,99,102,1',
      '2024-02-01': '51,49,50,2',
    };
    const kept = days.filter((day) => day !== '2024-02-06' && day !== '2024-02-07');
    const row = (i) =>
      faults[kept[i]] ?? (kept[i] < '2024-02' ? `101,99,${100 + (i % 2) / 2},1` : `51,49,${50 + (i % 2) / 4},1`);
    expect(
      brief(checkData(folderOf({ 'A.csv': onDays('high,low,close,split', kept, row), 'B.csv': 'date,close\n' }))),
    ).toEqual([
      'B  unreadable',
      'A 2024-01-10 zeroPrice',
      'A 2024-01-17 spike',
      'A 2024-01-24 highBelowLow',
      'A 2024-01-26 outsideRange',
      'A 2024-02-06 gap',
    ]);
  });

  it('finds a split that is not listed, in a market made in code', () => {
    const market = new MarketData().addBars('A', { dates: DAYS, close: [100, 101, 50, 50.5, 50] });
    expect(brief(checkData(market))).toEqual(['A 2024-03-06 spike']);
  });
});

describe.skipIf(lacksShared())('the real market data', () => {
  let market;
  beforeAll(() => {
    market = open(sharedPath('data/market')).market;
  });

  it.each(['AAPL', 'AIG'])('keeps the traded prices and the actions of %s', (ticker) => {
    const { close, dividend, split } = readColumns(sharedPath(`data/market/equities/${ticker}.csv`));
    expect(columnsOf(market, ticker)).toMatchObject({
      close: numbers(close),
      dividend: numbers(dividend),
      split: numbers(split),
    });
  });

  it('has ECB fixings, a negative oil price, and bars that start at their stamps', () => {
    for (const pair of market.names('fx')) expect(market.dataset('fx', pair).meta.dataPoint).toBe('FRANKFURT_1415');
    expect(market.bars('CL 2020-05').column('close').get('2020-04-20')).toBe(-37.63);
    expect(market.bars('SPY-intraday').dates[0]).toBe('2013-10-04T08:07:00Z');
  });
});
