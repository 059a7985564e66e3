import { existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PUBLISHED } from '../../src/model/published.ts';
import { CASES } from '../support/campaigns.js';
import { succeed, writeCampaign, writeSheet } from '../support/cli.js';
import { json, temporaryFolder } from '../support/files.js';
import { filesOf, madeCases, madeShapes } from '../support/made-cases.js';

const { path, write } = temporaryFolder();
const ODD = ['<b>&"', '=1+1', '</svg><script>document.title="x"</script>', 'W'.repeat(90)];
let browser;

beforeAll(async () => {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('These tests need Chromium on the PATH, or named in CHROMIUM.');
  browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update'],
  });
});
afterAll(() => browser?.close());

async function open(file, width = 1100) {
  const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
  const trouble = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('request', (request) => request.url() === pathToFileURL(file).href || trouble.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, trouble };
}

function unfold() {
  for (const details of document.querySelectorAll('details')) details.open = true;
}

/** Runs in the page: text that leaves its figure, or lies over other text. */
function illegibleText() {
  return [...document.querySelectorAll('svg[role=img]')].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll('text')]
      .map((text) => ({ text: text.textContent, box: text.getBoundingClientRect() }))
      .filter(({ text }) => text);
    const outside = boxes.filter(
      ({ box }) =>
        box.left < frame.left - 1 ||
        box.right > frame.right + 1 ||
        box.top < frame.top - 1 ||
        box.bottom > frame.bottom + 1,
    );
    const overlap = (p, q) =>
      Math.min(p.right, q.right) - Math.max(p.left, q.left) > 1 &&
      Math.min(p.bottom, q.bottom) - Math.max(p.top, q.top) > 0.35 * Math.min(p.height, q.height);
    const covered = boxes.filter(({ box }, i) => boxes.slice(0, i).some((other) => overlap(box, other.box)));
    return [...outside, ...covered].map(({ text }) => `${svg.querySelector('title').textContent}: ${text}`);
  });
}

describe.each([14, 60])('the report of %d cases', (count) => {
  const out = path(`out-${count}`);
  beforeAll(async () => {
    const cases = Array.from({ length: count }, (_, i) => ({
      ...CASES[i % 14],
      windMph: CASES[i % 14].windMph * (1 - 0.03 * Math.floor(i / 14)),
    }));
    const { rows } = writeCampaign(path(`campaign-${count}`), cases, { gates: 8 });
    const relabel = (row, i) => ({
      ...row,
      case: ODD[i] ?? `${row.case}-${i}`,
      foliage: row.foliage === 'light' ? ODD[0] : 'full',
      terrain: i >= 42 ? ODD[1] : row.terrain,
    });
    await succeed('run', writeSheet(path(`campaign-${count}`), rows.map(relabel)), '--out', out);
  });

  test('works offline, opens with the finding, the spectra and Figure 6, and ends with the methods', async () => {
    const { page, trouble } = await open(join(out, 'report.html'));
    expect(await page.locator('h2').allTextContents()).toEqual(
      expect.arrayContaining(['Constants', 'Figures', 'Cases', 'Settings', 'Methods']),
    );
    expect(await page.locator('.finding').textContent()).toMatch(/^Down to \d+ dB, this clutter is/);
    const lead = page.locator('.lead svg[role=img]');
    expect(await lead.locator('> title').allTextContents()).toEqual([
      expect.stringMatching(/^Measured spectra over the published/),
      expect.stringMatching(/^Slope parameter f/),
    ]);
    expect((await lead.last().boundingBox()).y).toBeLessThan(600);
    expect(await page.locator('svg[role=img]:visible').count()).toBeLessThan(6);
    expect(await page.locator('section').last().textContent()).toMatch(
      /Whittle likelihood[^]*Curtis, C\. D\./,
    );
    expect(await page.locator('svg[role=img]').count()).toBe(
      json(out, 'run.json').outputs.filter((name) => name.endsWith('.svg')).length,
    );
    expect(trouble).toEqual([]);
    expect(statSync(join(out, 'report.html')).size).toBeLessThan(4e6);
  });

  test('shows labels as text', async () => {
    const { page } = await open(join(out, 'report.html'));
    expect((await page.locator('h3').allTextContents()).slice(0, 4)).toEqual(ODD);
    expect(await page.locator('script, b').count()).toBe(0);
    expect(await page.locator('svg text').allTextContents()).toContain('<b>&" foliage');
  });

  test('is legible, also on a phone, with a unit on every axis', async () => {
    const { page } = await open(join(out, 'report.html'));
    await page.evaluate(unfold);
    expect(await page.evaluate(illegibleText)).toEqual([]);
    const axes = await page.locator('svg text[transform]').allTextContents();
    expect([axes.length > 3 * count, axes.filter((title) => !/\(.+\)$|^Order/.test(title))]).toEqual([
      true,
      [],
    ]);
    const phone = (await open(join(out, 'report.html'), 380)).page;
    await phone.evaluate(unfold);
    expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(380);
  });

  test('has each figure as a sound SVG file', async () => {
    for (const name of json(out, 'run.json')
      .outputs.filter((each) => each.endsWith('.svg'))
      .slice(0, 24)) {
      const { page, trouble } = await open(join(out, name));
      expect(
        [
          await page.evaluate(() => [
            document.documentElement.tagName,
            document.querySelectorAll('parsererror').length,
          ]),
          trouble,
        ],
        name,
      ).toEqual([['svg', 0], []]);
      await page.close();
    }
  });
});

/** Runs in the page: for each case in a panel of Figure 5, the furthest that a measured dot lies from the curve. */
function gapsFromCurves(panelIndex) {
  const panel = document.querySelectorAll('svg svg')[panelIndex];
  const curves = [...panel.querySelectorAll('path[fill=none]:has(title)')];
  return [...panel.querySelectorAll('path[stroke-linecap=round]')].map((dots, i) => {
    const along = Array.from({ length: 1500 }, (_, k) =>
      curves[i].getPointAtLength((k / 1499) * curves[i].getTotalLength()),
    );
    const places = [...dots.getAttribute('d').matchAll(/M(\S+) (\S+?)h/g)];
    return Math.max(
      ...places.map(([, x, y]) => Math.min(...along.map((point) => Math.hypot(point.x - x, point.y - y)))),
    );
  });
}

describe('the report of a campaign with a hidden knee, a hidden notch and a misfit', () => {
  const cases = madeCases(
    PUBLISHED,
    CASES,
    (i) => [{ median: { knee: 'hidden' } }, {}, { shapes: madeShapes([30, 60, 0], false) }][i],
  );
  cases[2].spectrum.medianDb = cases[2].spectrum.medianDb.map((db) => 0.8 * db);
  for (const each of cases.slice(10)) delete each.measures.notch40Mps;
  const files = filesOf(cases);
  const show = async (name) => (await open(write(files[name], name.replace('/', '-')))).page;

  test('is legible, and answers which shape fits', async () => {
    const page = await show('report.html');
    await page.evaluate(unfold);
    expect(await page.evaluate(illegibleText)).toEqual([]);
    expect(await page.locator('section:has(h2:text("Which shape fits"))').textContent()).toMatch(
      /quadratic in 13 cases and power_law in 1 case/,
    );
  });

  test('has the measured dots on the curves of Figure 5, but for the case that misfits', async () => {
    const gaps = await (await show('figure5.svg')).evaluate(gapsFromCurves, 0);
    expect(gaps.map((gap) => gap > 6)).toEqual([false, true, false]);
  });

  test('draws each notch at its wind and its size, and none that is hidden', async () => {
    const page = await show('figures/notch-wind.svg');
    const panels = await page.evaluate(() =>
      [...document.querySelectorAll('svg svg')].map((panel) =>
        [...panel.querySelectorAll('path:has(title)')].map((dot) => {
          const [x, y] = dot
            .getAttribute('d')
            .match(/[\d.]+/g)
            .map(Number);
          return { name: dot.textContent, x, y };
        }),
      ),
    );
    expect(panels.map((dots) => dots.length)).toEqual([14, 14, 10, 14]);
    // The axes are linear, so three cases divide a distance on them as their values do.
    const share = ([first, middle, last]) => (middle - first) / (last - first);
    const three = [4, 3, 13].map((i) => cases[i]);
    const dots = three.map((each) => panels[1].find(({ name }) => name === each.name));
    expect([share(dots.map(({ x }) => x)), share(dots.map(({ y }) => y))]).toEqual([
      expect.closeTo(share(three.map(({ windMph }) => windMph)), 1.5),
      expect.closeTo(share(three.map(({ measures }) => measures.notch30Mps.value)), 1.5),
    ]);
  });
});
