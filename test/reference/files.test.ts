import { describeSharedSuites } from './suites.js';

describeSharedSuites('files');
