// What vendors call their columns.
import type { Cell } from '../formats/grid.js';

/** Without case, accents, punctuation, a leading number ('4. close') or a unit in brackets. */
export const plainName = (name: Cell): string =>
  String(name)
    .slice(0, 200)
    .replace(/^\d[a-z]?\. |(?<=\S)\s*[([].*[)\]]$/g, '')
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

const words = (text: string): readonly string[] => text.split(' ');

/** In each list, an earlier spelling wins over a later one. */
const FIELDS: Readonly<Record<string, readonly string[]>> = {
  close: words(
    'settle settlement settlementprice settleprice pxsettle close closeprice closingprice closelast pxlast last ' +
      'lastprice price schluss schlusskurs cloture dernier cierre ultimo zamkniecie',
  ),
  adjClose: words('adjclose adjustedclose adjusted closeadj adjcloseprice adjustedcloseprice adjprice'),
  open: words('open openprice openingprice pxopen eroffnung erster ouverture apertura otwarcie'),
  high: words('high highprice pxhigh hoch maximo najwyzszy'),
  low: words('low lowprice pxlow tief minimo najnizszy'),
  volume: words('volume pxvolume totalvolume tickvol tickvolume vol volumen wolumen'),
  openInterest: words('openinterest openint prevdayopeninterest previousdayopeninterest oi'),
  dividend: words('dividend dividends exdividend dividendamount divcash'),
  split: words('split splits splitratio stocksplits splitcoefficient splitfactor'),
};
const LETTERS: Readonly<Record<string, string>> = { o: 'open', h: 'high', l: 'low', c: 'close', v: 'volume' };

export const FIELD_NAMES = Object.keys(FIELDS);

export const DATE_NAMES = words(
  'date tradedate tradingday dates datetime timestamp dtyyyymmdd observationdate realdate pricedate asofdate timeperiod ' +
    'datum fecha data opentime gmttime localtime time times day period month tsevent ts dt t index indexlevel0',
);
export const TIME_NAMES = words('time timeofday uhrzeit zeit heure hora');

/** The columns that say whose row it is in a long layout. The first match of each list counts. */
export const KEY_NAMES = {
  instrument: words('ticker symbol root instrument asset security stock pair ric isin permno code id'),
  contract: words('contract contractmonth deliverymonth delivery'),
  field: words('field variable series seriesid tenor'),
};

export const fieldOf = (name: Cell): string | undefined => {
  const plain = plainName(name);
  return FIELD_NAMES.find((field) => FIELDS[field].includes(plain));
};

/** The standard name for each position that holds a field of a bar. */
export function recogniseFields(names: readonly string[]): Map<number, string> {
  let plain = names.map(plainName);
  if ([...'ohlc'].every((letter) => plain.includes(letter))) {
    plain = plain.map((name) => (Object.hasOwn(LETTERS, name) ? LETTERS[name] : name));
  }
  const found = new Map<number, string>();
  for (const field of FIELD_NAMES) {
    const spelling = FIELDS[field].find((one) => plain.includes(one));
    if (spelling !== undefined) found.set(plain.indexOf(spelling), field);
  }
  const fields = [...found.values()];
  // In a file with a column per ticker, LOW and OPEN are companies.
  const isBars = fields.includes('close') || fields.includes('adjClose') || fields.length * 2 > names.length;
  return isBars ? found : new Map<number, string>();
}
