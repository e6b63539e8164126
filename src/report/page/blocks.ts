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

/** Red if the figure is negative. */
export const signed = (figure: string): Content =>
  figure.startsWith('-') ? markup`<span class="loss">${figure}</span>` : figure;

export const note = (text: Content): Html => markup`<p class="note">${text}</p>`;

export const section = (title: string, ...content: Content[]): Html =>
  markup`<section><h2>${title}</h2>${content}</section>`;

export const titled = (title: string, ...content: Content[]): Html => markup`<div><h3>${title}</h3>${content}</div>`;

export const pair = (...halves: Content[]): Html => markup`<div class="pair">${halves}</div>`;

export function table(head: readonly string[], rows: readonly (Row | readonly Content[])[], style = ''): Html {
  const header = head.length > 0 && markup`<thead><tr>${head.map((name) => markup`<th>${name}</th>`)}</tr></thead>`;
  const body = rows.map((row) => {
    const { cells, strong }: Row = 'cells' in row ? row : { cells: row };
    return markup`<tr${strong === true && markup` class="strong"`}>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  });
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

/** With no height, the chart takes its own. */
export async function figure(chart: Chart, width: 'full' | 'half', height?: number): Promise<Html> {
  const draw = async (size: keyof typeof WIDTHS): Promise<Html> => {
    const fitted = size === 'narrow' && height !== undefined ? Math.min(height, 250) : height;
    return new Html(lighter(await chart.toSVG({ width: WIDTHS[size], height: fitted, title: false })));
  };
  const [wide, narrow] = [await draw(width), await draw('narrow')];
  return markup`<figure><figcaption>${chart.title}</figcaption><div class="wide">${wide}</div><div class="narrow">${narrow}</div></figure>\n`;
}
