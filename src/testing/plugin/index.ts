import { transform } from 'esbuild';

/** The part of a Vite plugin that is used, so that no type of Vite's is needed. */
export interface DecoratorsPlugin {
  readonly name: string;
  readonly enforce: 'pre';
  readonly transform: (code: string, id: string) => Promise<{ code: string; map: string } | null>;
}

const SCRIPT = /\.[cm]?([jt]sx?)$/;
const USES_PARAM = /@(\w+\.)?param\(/;

/** For the `plugins` of a vitest config. Vitest leaves standard decorators as they are, and Node cannot run them. */
export function decoratorsPlugin(): DecoratorsPlugin {
  return {
    name: 'tenorline-decorators',
    enforce: 'pre',
    async transform(source, id) {
      const [sourcefile] = id.split('?');
      const loader = SCRIPT.exec(sourcefile)?.[1] as 'js' | 'jsx' | 'ts' | 'tsx' | undefined;
      if (loader === undefined || !USES_PARAM.test(source)) return null;
      const { code, map } = await transform(source, {
        loader,
        sourcefile,
        target: 'es2023',
        jsx: 'preserve',
        sourcemap: true,
      });
      return { code, map };
    },
  };
}
