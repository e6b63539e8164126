import { Frame, isoDate, Series, toDay } from 'tenorline';
import * as signals from 'tenorline/signals';

// A whole number in an index stands for that many days after 1970-01-01.
const datesOf = ({ index }) => index.map((label) => (typeof label === 'number' ? isoDate(label) : label));

function tableOf(table) {
  if (!table.columns) return new Series({ dates: datesOf(table), values: table.values });
  const columns = new Map(table.columns.map((name, i) => [name, table.values.map((row) => row[i])]));
  return new Frame({ dates: datesOf(table), columns });
}

const labelLike = ({ index }, date) => (typeof index[0] === 'number' ? toDay(date) : date);

const answerOf = (frame, like) => ({
  index: frame.dates.map((date) => labelLike(like, date)),
  columns: frame.columns,
  values: frame.dates.map((_, row) => frame.row(row)),
});

const allocation =
  (name) =>
  ({ ts, ...options }) => {
    if (options.weight?.index && options.weight.columns) options.weight = tableOf(options.weight);
    return answerOf(signals[name](tableOf(ts), options), ts);
  };

function stopTrigger({ ts, prices, ...options }) {
  const { weights, triggers } = signals.stopTrigger(tableOf(ts), { ...options, prices: tableOf(prices) });
  return {
    weights: answerOf(weights, prices),
    triggers: triggers.map((trigger) => ({ ...trigger, date: labelLike(prices, trigger.date) })),
  };
}

const NAMES =
  `identity equallyWeighted directionalEqualWeighted normalizeWeights normalizeWeightsZeroFilled normalizeLongShort
  staticWeighted timeVaryingWeighted equalSignalDriven longShort longShortDollarNeutral`.split(/\s+/);

export default {
  ...Object.fromEntries(NAMES.map((name) => [name, allocation(name)])),
  stopTrigger,
  stopLoss: stopTrigger,
};
