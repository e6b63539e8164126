export const FONT = "Inter, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif";

export const COLORS = {
  ink: '#1b2533',
  muted: '#667085',
  grid: '#e7eaef',
  rule: '#b9c0cc',
  /** For a benchmark. */
  backdrop: '#9aa3b2',
  gain: '#1f7a5c',
  loss: '#c0453a',
  /** For series, in order. */
  series: [
    '#1d4f91',
    '#e08a1e',
    '#2a9d8f',
    '#c0453a',
    '#7b5ea7',
    '#1b2533',
    '#5fa8dd',
    '#9a7b2f',
    '#d97aa6',
    '#5c8a2e',
  ],
  /** From a loss, through zero, to a gain. */
  diverging: ['#c0453a', '#f7f7f5', '#1f7a5c'],
};

/** The vega-lite configuration that every chart starts from. */
export const THEME = {
  font: FONT,
  background: 'white',
  padding: 4,
  view: { stroke: null },
  title: { anchor: 'start', color: COLORS.ink, fontSize: 14, fontWeight: 600, subtitleColor: COLORS.muted, offset: 10 },
  axis: {
    domainColor: COLORS.rule,
    gridColor: COLORS.grid,
    tickColor: COLORS.rule,
    labelColor: COLORS.muted,
    labelFontSize: 11,
    titleColor: COLORS.muted,
    titleFontSize: 11,
    titleFontWeight: 400,
  },
  axisY: { domain: false, ticks: false, labelPadding: 6 },
  axisTemporal: { grid: false },
  legend: {
    orient: 'bottom',
    offset: 10,
    columns: 4,
    labelLimit: 300,
    labelColor: COLORS.ink,
    labelFontSize: 11,
    titleColor: COLORS.muted,
  },
  header: { labelColor: COLORS.ink, labelFontSize: 12, titleColor: COLORS.muted },
  mark: { color: COLORS.series[0], aria: false },
  line: { strokeWidth: 1.5, strokeJoin: 'round' },
  text: { color: COLORS.ink, fontSize: 11 },
  range: { category: COLORS.series, diverging: COLORS.diverging },
};
