import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { init } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { Stock } from 'tenorline/instruments';
import { writeReport } from 'tenorline/report';
import { BasketStrategy, RollingFutureStrategy } from 'tenorline/strategies';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { lacks } from '../support/shared.js';

const HOSTILE = '</script><img src=x onerror=alert(1)>';
const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);
const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

describe.skipIf(lacks(executablePath, 'Chromium on the PATH'))('the report in Chromium', () => {
  let folder, browser, url;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenorline-report-'));
    init({ market: demoMarket(), date: '2006-12-29' });
    const startDate = '2006-01-03';
    const stock = new Stock({ ticker: `"'><b>${HOSTILE}`, bars: 'ACME', currency: 'USD' });
    const child = new RollingFutureStrategy({ ticker: '<svg onload=alert(2)>', contractCode: 'FESX', startDate });
    const constituents = [stock, child];
    const strategy = new BasketStrategy({
      ticker: HOSTILE,
      currency: 'USD',
      startDate,
      constituents,
      weights: [0.8, -0.4],
    });
    const benchmark = stock.history().rename('<i>index</i>');
    url = pathToFileURL(await writeReport(join(folder, 'report.html'), strategy, { benchmark })).href;
    browser = await chromium.launch({ executablePath, args: [...FLAGS, '--no-first-run'] });
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  it.each([1280, 390])('draws every chart at %i pixels, offline, with names as text', async (width) => {
    const page = await browser.newPage({ viewport: { width, height: 900 } });
    const [requests, faults] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`dialog ${dialog.message()}`) && dialog.dismiss());
    await page.goto(url);

    const charts = await page.$$eval('figure', (figures) =>
      figures.map((figure) => {
        const shown = [...figure.querySelectorAll('svg')].filter((svg) => svg.getBoundingClientRect().width > 0);
        const marks = [...shown[0].querySelectorAll('.role-mark path')].map((mark) => mark.getBoundingClientRect());
        const inside = (text) => text.getBoundingClientRect().bottom <= shown[0].getBoundingClientRect().bottom + 1;
        return {
          title: figure.querySelector('figcaption').textContent,
          drawn: shown.length === 1 && marks.some((box) => box.width > 50 && box.height > 10),
          sound: !/NaN|undefined/.test(figure.innerHTML) && [...shown[0].querySelectorAll('text')].every(inside),
        };
      }),
    );
    const titles = [
      /^Net asset value/,
      /^Drawdown/,
      /^Volatility/,
      /^Sharpe/,
      /^Exposure/,
      /by source/,
      /by instrument/,
    ];
    expect(charts).toEqual(titles.map((title) => ({ title: expect.stringMatching(title), drawn: true, sound: true })));

    expect(await page.title()).toBe(HOSTILE);
    expect(await page.innerText('h1')).toBe(HOSTILE);
    expect(await page.locator('svg:visible text').allTextContents()).toEqual(
      expect.arrayContaining([HOSTILE, '<i>index</i>']),
    );
    expect(await page.locator('td').allInnerTexts()).toEqual(
      expect.arrayContaining([`"'><b>${HOSTILE}`, '<svg onload=alert(2)> (short)']),
    );
    expect(await page.locator('script, img, b, i, [onerror], [onload]').count()).toBe(0);
    expect(await page.$eval('html', (root) => root.scrollWidth)).toBeLessThanOrEqual(width);
    expect(requests).toEqual([url]);
    expect(faults).toEqual([]);
  });
});
