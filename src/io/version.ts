import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const packageFile = (): string => require.resolve('tenorline/package.json');

export interface PackageFacts {
  readonly version: string;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

export const packageFacts = (): PackageFacts => require(packageFile()) as PackageFacts;
