import chiSquare from '@stdlib/stats-base-dists-chisquare-cdf';
import normal from '@stdlib/stats-base-dists-normal-cdf';
import normalInverse from '@stdlib/stats-base-dists-normal-quantile';
import student from '@stdlib/stats-base-dists-t-cdf';
import studentInverse from '@stdlib/stats-base-dists-t-quantile';

export const normalPdf = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
export const normalCdf = (x: number): number => normal(x, 0, 1);
export const normalQuantile = (probability: number): number => normalInverse(probability, 0, 1);
export const studentCdf = (x: number, degrees: number): number => student(x, degrees);
export const studentQuantile = (probability: number, degrees: number): number => studentInverse(probability, degrees);
export const chiSquareCdf = (x: number, degrees: number): number => chiSquare(x, degrees);
