import { describeSuites } from './suites.js';

describeSuites('allocation');
describeSuites('indicators');
