import { describeSuites } from './suites.js';

describeSuites('learning');
