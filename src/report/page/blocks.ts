// The pieces that the report is laid out with.
import { decimal } from '../../analytics/format.js';
import type { Chart } from '../chart.js';
import { Html, markup, type Content } from '../html.js';
import { COLORS } from '../theme.js';
import { WIDTHS } from './style.js';

export interface Row {
  readonly cells: readonly Content[];
  readonly strong?: boolean;
}

export interface Heading {
  readonly name: string;
  readonly minor?: boolean;
}

/** Red if the figure is negative. */
export const signed = (figure: string): Content =>
  figure.startsWith('-') ? markup`<span class="loss">${figure}</span>` : figure;

export const note = (text: Content): Html => markup`<p class="note">${text}</p>`;

export const section = (title: string, ...content: Content[]): Html =>
  markup`<section><h2>${title}</h2>${content}</section>`;

export const titled = (title: string, ...content: Content[]): Html => markup`<div><h3>${title}</h3>${content}</div>`;

export const pair = (...halves: Content[]): Html => markup`<div class="pair">${halves}</div>`;

/** A column that a phone leaves out, so that the main ones fit. */
export const minor = (name: string): Heading => ({ name, minor: true });

export function table(
  head: readonly (string | Heading)[],
  rows: readonly (Row | readonly Content[])[],
  style = '',
): Html {
  const headings = head.map((name): Heading => (typeof name === 'string' ? { name } : name));
  const classOf = (column: number): Content => headings[column]?.minor && markup` class="minor"`;
  const names = headings.map(({ name }, i) => markup`<th${classOf(i)}>${name}</th>`);
  const body = rows.map((row) => {
    const { cells, strong }: Row = 'cells' in row ? row : { cells: row };
    const line = cells.map((cell, i) => markup`<td${classOf(i)}>${cell}</td>`);
    return markup`<tr${strong && markup` class="strong"`}>${line}</tr>\n`;
  });
  const header = head.length > 0 && markup`<thead><tr>${names}</tr></thead>`;
  return markup`<div class="scroll"><table class="${style}">${header}<tbody>${body}</tbody></table></div>`;
}

/** Says how many of a list are left out, if any are. */
export const more = (total: number, shown: number, where: string): Content =>
  total > shown && note(`${decimal(total - shown, 0)} more are in ${where}.`);

/** A cell shaded by the size of `value` against `full`. */
export function shaded(text: string, value: number, full: number): Html {
  const opacity = Math.round(150 * Math.min(1, Math.abs(value / full) || 0));
  const color = (value < 0 ? COLORS.loss : COLORS.gain) + opacity.toString(16).padStart(2, '0');
  return markup`<td style="background:${color}">${text}</td>`;
}

/** A tenth of a pixel is all that a screen shows, and the digits after it are a third of the file. */
const lighter = (svg: string): string =>
  svg.replace(/<path [^>]*>/g, (tag) => tag.replace(/ d="[^"]*"/, (path) => path.replace(/(\.\d)\d+/g, '$1')));

/** A long legend needs room of its own. */
const linesIn = ({ spec }: Chart): number =>
  (spec as { encoding?: { color?: { scale?: { domain?: unknown[] } } } }).encoding?.color?.scale?.domain?.length ?? 0;

/** With no height, the chart takes its own. */
export async function figure(chart: Chart, width: 'full' | 'half', height?: number): Promise<Html> {
  const draw = async (size: keyof typeof WIDTHS): Promise<Html> => {
    const legend = 13 * Math.floor(size === 'full' ? linesIn(chart) / 4 : Math.max(0, linesIn(chart) - 2));
    const fitted = height && (size === 'narrow' ? Math.min(height, 230) : height) + legend;
    return new Html(lighter(await chart.toSVG({ width: WIDTHS[size], height: fitted, title: false })));
  };
  const [wide, narrow] = [await draw(width), await draw('narrow')];
  return markup`<figure><figcaption>${chart.title}</figcaption><div class="wide">${wide}</div><div class="narrow">${narrow}</div></figure>\n`;
}
