import { describeSuites } from './suites.js';

describeSuites('analytics');
