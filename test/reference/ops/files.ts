import { readTable } from 'tenorline/io';

export function read(input, { file }) {
  const frame = readTable(file(input.file)).frame();
  const describe = (name) => {
    const series = frame.column(name).dropMissing();
    const { length: count, dates } = series;
    return { count, first: dates[0], last: dates.at(-1), lastValue: series.last(), sum: series.sum() };
  };
  return Object.fromEntries(frame.columns.map((name) => [name, describe(name)]));
}
