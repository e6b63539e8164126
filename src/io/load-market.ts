import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MarketData } from '../market/market-data.js';

function read(file: string): Record<string, string[]> {
  const [header, ...rows] = readFileSync(file, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => row[i])]));
}
const numbers = (cells: string[]): number[] => cells.map((cell) => (cell === '' ? NaN : Number(cell)));
const FIELDS = ['open', 'high', 'low', 'volume', 'openInterest', 'dividend', 'split'];
const bars = (table: Record<string, string[]>): { close: number[] } => ({
  ...Object.fromEntries(FIELDS.flatMap((name) => (table[name] ? [[name, numbers(table[name])]] : []))),
  close: numbers(table.close).map((price) => price || NaN),
});

/** A market over a folder of files, each read when it is first needed. */
export function loadMarket(folder: string): MarketData {
  const market = new MarketData();
  const each = (sub: string, visit: (name: string, file: string) => void): void => {
    if (!existsSync(join(folder, sub))) return;
    for (const name of readdirSync(join(folder, sub))) visit(name.replace(/\.csv$/, ''), join(folder, sub, name));
  };
  const lazy = (kind: string, key: string, file: string, load: (table: Record<string, string[]>) => void): void => {
    const lastDate = (): string => readFileSync(file, 'latin1').slice(-400).trim().split('\n').at(-1)!.slice(0, 10);
    market.addLazy({ kind, key, load: () => load(read(file)), lastDate });
  };
  for (const sub of ['equities', 'indices'])
    each(sub, (name, file) => lazy('bars', name, file, (t) => market.addBars(name, { dates: t.date, ...bars(t) })));
  each('intraday', (name, file) =>
    lazy('bars', `${name}-intraday`, file, (t) =>
      market.addBars(`${name}-intraday`, { times: t.timestamp.map((x) => Date.parse(x) + 60_000), ...bars(t) }),
    ),
  );
  each('fx', (name, file) =>
    lazy('fx', name, file, (t) =>
      market.addFx(name, { dates: t.date, values: numbers(t.close), dataPoint: 'FRANKFURT_1415' }),
    ),
  );
  each('rates', (name, file) => {
    if (/^[A-Z]{3}-overnight$/.test(name))
      lazy('rate', name.slice(0, 3), file, (t) =>
        market.addRate(name.slice(0, 3), { dates: t.date, values: numbers(t.rate) }),
      );
  });
  each('futures', (name, file) => {
    if (name === 'expiries') return;
    if (name !== 'contracts')
      return lazy('futures', name, file, (t) =>
        market.addFutures(name, { dates: t.date, contracts: t.contract, ...bars(t) }),
      );
    const [specs, table] = [read(file), read(join(folder, 'futures/expiries.csv'))];
    specs.root.forEach((root, i) => {
      const expiries = table.root.flatMap((one, row) =>
        one === root
          ? [
              {
                contract: table.contract[row],
                lastTrade: table.lastTrade[row],
                firstNotice: table.firstNotice[row] || undefined,
              },
            ]
          : [],
      );
      const terms = {
        currency: specs.currency[i],
        multiplier: Number(specs.multiplier[i]),
        tickSize: Number(specs.tick[i]),
      };
      market.addContractSpec({ root, ...terms, expiries });
    });
  });
  return market;
}
