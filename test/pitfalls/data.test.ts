import { init } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { checkData, loadMarket, readTable } from 'tenorline/io';
import { ScriptedStrategy } from 'tenorline/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { fileOf, lines, thrownBy } from '../io/files.js';

describe('D1. a file that disagrees with the calendar', () => {
  const file = fileOf(
    lines('date,close', '2024-03-04,100', '2024-03-05,101', '2024-03-07,103', '2024-03-08,104', '2024-03-09,105'),
  );

  function holding(settings, endDate) {
    const warnings = [];
    init({ ...settings, market: loadMarket(file, { onWarning: (message) => warnings.push(message) }) });
    const stock = new Stock({ ticker: 'ACME', currency: 'USD', costs: {} });
    const script = (timeline) => {
      timeline.at('2024-03-04', ({ orders }) => orders.trade(stock, 1));
      timeline.at('2024-03-06', ({ orders }) => orders.trade(stock, 1));
    };
    const options = { currency: 'USD', startDate: '2024-03-04', endDate, calendar: 'NYSE', totalReturn: false };
    return { strategy: new ScriptedStrategy({ ...options, script }), warnings };
  }

  it('loads, and tells of both dates', () => {
    const { strategy, warnings } = holding({}, '2024-03-08');
    strategy.build();
    expect(warnings).toEqual([expect.stringMatching(/no price on 2024-03-06.*closed day 2024-03-09/)]);
    expect(checkData(file).map(({ kind, date }) => `${kind} ${date}`)).toEqual([
      'gap 2024-03-06',
      'closedDay 2024-03-09',
    ]);
  });

  it("values Wednesday at Tuesday's close, fills nothing on it, and shifts no later row", () => {
    const { strategy } = holding({}, '2024-03-08');
    expect([...strategy.history().values]).toEqual([1000, 1001, 1001, 1003, 1005]);
    expect(strategy.ledger.trades().map(({ date, price }) => [date, price])).toEqual([
      ['2024-03-04', 100],
      ['2024-03-07', 103],
    ]);
  });

  it('refuses a price that is staler than the limit', () => {
    expect(thrownBy(() => holding({ maxStaleDays: 3 }, '2024-03-15').strategy.build()).code).toBe('STALE_PRICE');
  });
});

describe('D2. untidy files', () => {
  const series = (content) => readTable(fileOf(content)).frame().column('close');
  afterEach(() => void vi.unstubAllEnvs());

  it('give the same series newest first, with a byte-order mark and CRLF; an empty cell is missing', () => {
    const untidy = series('\uFEFFdate,close\r\n2024-03-08,3\r\n2024-03-07,\r\n2024-03-06,1\r\n');
    expect([...untidy]).toEqual([
      ['2024-03-06', 1],
      ['2024-03-07', NaN],
      ['2024-03-08', 3],
    ]);
  });

  it.each([
    ['2024-03-07,2', 'close', /twice: 2 here, and 1 on line 2/],
    ['2024-02-30,2', 'date', /"2024-02-30" is not a date/],
    ['2024-03-08,12abc', 'close', /"12abc"/],
    ['03/04/2024,2', 'date', /dateFormat/],
  ])('refuse the row %s with file, line and column', (row, column, cause) => {
    const file = fileOf(lines('date,close', '2024-03-07,1', row));
    const { message } = thrownBy(() => readTable(file));
    expect(message).toContain(`${file}, line 3, column "${column}"`);
    expect(message).toMatch(cause);
  });

  it.each([
    ['Pacific/Kiritimati', -840],
    ['Pacific/Pago_Pago', 660],
  ])('keep 8 March the 8th in %s', (zone, offset) => {
    vi.stubEnv('TZ', zone);
    expect(new Date('2024-03-08').getTimezoneOffset()).toBe(offset);
    for (const date of ['2024-03-08', '8 Mar 2024', '45359'])
      expect(series(`date,close\n${date},1`).dates).toEqual(['2024-03-08']);
  });
});
