import { describeSuites } from './suites.js';

describeSuites('optimizer');
