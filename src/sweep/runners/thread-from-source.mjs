// A thread does not inherit its parent's loader, so the TypeScript sources need one of their own. The build has no use for this file.
import { register } from 'tsx/esm/api';

register();

export default import('./thread-entry.ts').then((entry) => entry.default);
