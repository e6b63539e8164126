import { describeSuites } from './suites.js';

describeSuites('rates');
