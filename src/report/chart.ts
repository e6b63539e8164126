import { extname } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, isPlainObject } from '../base/options.js';
import { writeText } from './files.js';
import { Html, markup, page } from './html.js';
import { renderSVG } from './render.js';
import { THEME } from './theme.js';

/** A vega-lite specification with its data inline. */
export type ChartSpec = Readonly<Record<string, unknown>>;

export interface DrawOptions {
  /** Pixels: of the whole picture, or of each panel of a faceted one. Default: the chart's own, else 720 by 300. */
  readonly width?: number;
  readonly height?: number;
  /** Whether the title is drawn. Default true. */
  readonly title?: boolean;
}

const DRAW_RULES = { width: is.number({ min: 50 }), height: is.number({ min: 50 }), title: is.boolean };
const COMPOSITIONS = ['facet', 'repeat', 'concat', 'hconcat', 'vconcat'];
const PAGE_STYLE = 'body{margin:24px;background:#fff}svg{display:block;max-width:100%;height:auto;margin:auto}';

/** `over` laid on `base`, object by object. */
function merge(base: unknown, over: unknown): unknown {
  if (!isPlainObject(base) || !isPlainObject(over)) return over === undefined ? base : over;
  return Object.fromEntries(Object.keys({ ...base, ...over }).map((key) => [key, merge(base[key], over[key])]));
}

/** A picture of a result. Nothing is drawn, and vega is not loaded, until it is asked for. */
export class Chart {
  constructor(
    readonly title: string,
    readonly spec: ChartSpec,
  ) {
    checkArgument('Chart', 'title', title, is.string);
    checkArgument('Chart', 'spec', spec, is.satisfying('a vega-lite specification', isPlainObject));
  }

  /** The specification with the title, size and theme filled in, for any vega-lite viewer. */
  toVegaLite(options: DrawOptions = {}): ChartSpec {
    const { title = true, ...size } = checkOptions('Chart', options, DRAW_RULES);
    const { spec } = this;
    const channels = isPlainObject(spec.encoding) ? Object.keys(spec.encoding) : [];
    const composed =
      COMPOSITIONS.some((key) => key in spec) || channels.some((key) => /^(facet|row|column)$/.test(key));
    const stepped = isPlainObject(spec.width) || isPlainObject(spec.height);
    const fit = isPlainObject(spec.width) ? 'pad' : stepped ? 'fit-x' : 'fit';
    const defaults = composed ? {} : { width: 720, height: 300, autosize: { type: fit, contains: 'padding' } };
    const sized = merge({ ...defaults, ...spec }, 'spec' in spec ? { spec: size } : size) as ChartSpec;
    // Vega's own `width` shrinks as it fits the axes, too late for a legend to be laid out by it.
    const width = { name: 'pictureWidth', value: typeof sized.width === 'number' && !composed ? sized.width : 720 };
    const params = [width, ...((spec.params ?? []) as { name: string }[]).filter(({ name }) => name !== width.name)];
    return { ...(title && { title: this.title }), ...sized, params, config: merge(THEME, spec.config) };
  }

  async toSVG(options: DrawOptions = {}): Promise<string> {
    return renderSVG(this.title, this.toVegaLite(options));
  }

  /** A page that needs no script and no network. */
  async toHTML(options: DrawOptions = {}): Promise<string> {
    return page(this.title, PAGE_STYLE, markup`${new Html(await this.toSVG(options))}`);
  }

  /** Writes a `.svg` or `.html` file, or the specification as `.json`. Returns the absolute path. */
  async save(file: string, options: DrawOptions = {}): Promise<string> {
    const type = extname(checkArgument('Chart.save', 'file', file, is.string)).toLowerCase();
    if (type === '.svg') return writeText(file, await this.toSVG(options));
    if (type === '.html') return writeText(file, await this.toHTML(options));
    if (type === '.json') return writeText(file, JSON.stringify(this.toVegaLite(options)));
    throw new TenorlineError('INVALID_OPTION', `Chart.save: "${file}" must end in .svg, .html or .json.`);
  }
}
