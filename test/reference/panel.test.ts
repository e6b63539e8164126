import { describeSuites } from './suites.js';

describeSuites('panel');
