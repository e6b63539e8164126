import { checkArgument, checkOptions, is, isPlainObject } from '../../base/options.js';
import type { EfficientFrontier, FrontierPoint } from '../../optimize/frontier.js';
import { Chart } from '../chart.js';
import { COLORS } from '../theme.js';

/** More names than this would cover each other. */
const MOST_LABELS = 20;

const isFrontier = is.satisfying(
  'the result of efficientFrontier',
  (value) => isPlainObject(value) && Array.isArray(value.points) && isPlainObject(value.maximumSharpe),
);

const row = ({ volatility, expectedReturn }: FrontierPoint, label = ''): object => ({
  volatility,
  expectedReturn,
  label,
});

/** The frontier, each asset on its own, and the portfolios of least variance and best Sharpe ratio. */
export function frontierChart(frontier: EfficientFrontier, options: { readonly title?: string } = {}): Chart {
  const { points, maximumSharpe, assets } = checkArgument('frontierChart', 'frontier', frontier, isFrontier);
  const { title = 'Efficient frontier, in sample' } = checkOptions('frontierChart', options, { title: is.string });
  const alone = { values: Object.entries(assets).map(([name, point]) => row(point, name)) };
  const best = row(maximumSharpe, `Best Sharpe ratio, ${maximumSharpe.sharpe.toFixed(2)}`);
  const marked = { values: maximumSharpe === points[0] ? [best] : [row(points[0], 'Least variance'), best] };
  const curve = [...points, maximumSharpe].map((point) => row(point));
  const labels = (data: object, mark: object): object => ({
    data,
    mark: { type: 'text', ...mark },
    encoding: { text: { field: 'label' } },
  });
  const axis = { type: 'quantitative', axis: { format: '.1~%', tickCount: 6 } };
  return new Chart(title, {
    height: 400,
    encoding: {
      x: { ...axis, field: 'volatility', title: 'Yearly volatility', scale: { zero: true } },
      y: { ...axis, field: 'expectedReturn', title: 'Yearly mean return', scale: { zero: false, padding: 16 } },
    },
    layer: [
      {
        data: { values: curve },
        mark: { type: 'line', strokeWidth: 2 },
        encoding: { order: { field: 'expectedReturn' } },
      },
      { data: alone, mark: { type: 'circle', size: 45, opacity: 1, color: COLORS.muted } },
      ...(alone.values.length > MOST_LABELS ? [] : [labels(alone, { align: 'left', dx: 7, color: COLORS.muted })]),
      { data: marked, mark: { type: 'circle', size: 80, opacity: 1, color: COLORS.series[1] } },
      labels(marked, { align: 'right', dx: -9 }),
    ],
  });
}
