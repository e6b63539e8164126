import { describeSharedSuites, describeSuites } from './suites.js';

describeSuites('time');
describeSharedSuites('engine');
describeSharedSuites('peers');
