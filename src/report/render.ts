import type { TopLevelSpec } from 'vega-lite';
import { TenorlineError } from '../base/errors.js';
import { Digest } from '../base/hash.js';

// Vega numbers its gradients and clip paths from a global counter, and measures text through a global hook,
// so drawings take turns.
let lastDrawing: Promise<unknown> = Promise.resolve();

/** Without a canvas vega takes every letter to be 0.8 em wide, which spreads legends and drops axis labels. */
function textWidth(item: { fontSize?: number; limit?: number }, text: unknown): number {
  let ems = 0;
  for (const letter of String(text)) {
    ems += /[ .,:;|'!ijl()]/.test(letter) ? 0.33 : /[A-Zmw%]/.test(letter) ? 0.74 : letter > '\u2e7f' ? 1 : 0.6;
  }
  const width = ems * (item.fontSize ?? 11);
  return item.limit !== undefined && item.limit > 0 ? Math.min(width, 0.85 * item.limit) : width;
}

async function draw(title: string, spec: object): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const errors: unknown[] = [];
  const logger = vega.logger(vega.Error, undefined, (_method, _level, [error]) => void errors.push(error));
  const { textMetrics } = vega as unknown as { textMetrics: { width: typeof textWidth } };
  const { width } = textMetrics;
  textMetrics.width = textWidth;
  let svg = '';
  try {
    const view = new vega.View(vega.parse(compile(spec as TopLevelSpec, { logger }).spec), {
      renderer: 'none',
      logger,
    });
    vega.resetSVGDefIds();
    svg = await view.toSVG();
    view.finalize();
  } catch (error) {
    errors.push(error);
  } finally {
    textMetrics.width = width;
  }
  if (errors.length > 0) {
    throw new TenorlineError('INVALID_OPTION', `The chart "${title}" cannot be drawn: ${String(errors[0])}`, {
      cause: errors[0],
    });
  }
  // Ids must differ between the charts of one page.
  const prefix = `c${new Digest().text(svg).toString()}`;
  return svg.replace(/<[^>]+>/g, (tag) => tag.replace(/( id="|="url\(#)(?=clip|gradient)/g, `$1${prefix}-`));
}

/** A vega-lite specification as SVG text, the same on every call. */
export function renderSVG(title: string, spec: object): Promise<string> {
  const drawing = lastDrawing.then(() => draw(title, spec));
  lastDrawing = drawing.catch(() => undefined);
  return drawing;
}
