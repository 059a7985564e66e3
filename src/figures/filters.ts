import { range } from 'd3-array';
import type { CaseFilter } from '../cases/filters.js';
import { FAMILIES } from '../filters/families.js';
import { groupBy } from '../statistics/descriptive.js';
import { groupName } from './case-spectrum.js';
import { legend, type LegendItem } from './legend.js';
import { figure, PAGE_WIDTH, shorten, TITLE_HEIGHT } from './markup.js';
import { AXIS_LEFT, headed, panelGrid, WIND_TITLE, type Axis, type Panel, type Point } from './panel.js';
import { COLOURS, DASHED, DOTTED, GREY, groupStyle, INK, type Style } from './style.js';

// What clutter filters do to the measured clutter, with a panel for each family.

const AREA = { x: AXIS_LEFT, y: TITLE_HEIGHT, width: PAGE_WIDTH - AXIS_LEFT - 14 };
const SIZE_TITLE = 'Order, or bins removed';

type Row = CaseFilter & { publishedDb?: number; gaussianDb?: number };

const CURVES: (LegendItem & { of: (row: Row) => number | undefined })[] = [
  {
    text: 'median cell',
    style: { colour: COLOURS.blue },
    mark: 'both',
    of: (row) => row.suppressionDb?.value,
  },
  {
    text: 'nine cells in ten',
    style: { colour: COLOURS.vermilion, shape: 'square' },
    mark: 'both',
    of: (row) => row.suppressionP10Db?.value,
  },
  {
    text: 'published model',
    style: { colour: INK, dash: DASHED, width: 1 },
    mark: 'line',
    of: (row) => row.publishedDb,
  },
  {
    text: 'Gaussian of the same width',
    style: { colour: COLOURS.green, dash: DOTTED },
    mark: 'line',
    of: (row) => row.gaussianDb,
  },
];
const TARGET: Style = { colour: GREY, width: 1 };

function sizeAxis(sizes: readonly number[]): Axis {
  const most = Math.max(2, ...sizes);
  const ticks = range(0, most + 1, Math.ceil(most / 6)).map((size) => [size, String(size)] as const);
  return { title: SIZE_TITLE, domain: [-0.06 * most, 1.06 * most], ticks };
}

function drawCurves(panel: Panel, rows: readonly Row[]): void {
  for (const { style, mark, of } of CURVES) {
    const points = rows.flatMap((row): Point[] =>
      Number.isFinite(of(row)) ? [[row.size, of(row) ?? 0]] : [],
    );
    if (points.length) panel.line(points, style);
    if (mark === 'both') for (const point of points) panel.dot(point, style);
  }
}

/** A row of panels for each case. */
export function suppressionFigure(
  {
    curves,
    targetDb,
    pulses,
  }: { curves: readonly { name: string; rows: Row[] }[]; targetDb: number; pulses: number },
  simulated: boolean,
): string {
  const all = curves.flatMap(({ rows }) => rows);
  const topDb = 1.4 * Math.max(targetDb, ...all.map((row) => row.suppressionDb?.value ?? 0));
  const y: Axis = { title: 'Suppression (dB)', domain: [-0.03 * topDb, topDb] };
  const x = sizeAxis(all.map(({ size }) => size));
  const { panels, bottom } = panelGrid(curves.length * FAMILIES.length, FAMILIES.length, AREA, 160, x, y);
  const content = panels.map((panel, i) => {
    const { name, rows } = curves[Math.floor(i / FAMILIES.length)];
    const family = FAMILIES[i % FAMILIES.length].name;
    panel.level(targetDb, TARGET);
    drawCurves(
      panel,
      rows.filter((row) => row.family === family),
    );
    return headed(panel, shorten(`${family}: ${name}`, panel.box.width));
  });
  const key = legend(
    [...CURVES, { text: 'target', style: TARGET, mark: 'line' }],
    AXIS_LEFT,
    bottom,
    PAGE_WIDTH,
  );
  const title = `What clutter filters on ${pulses} pulses suppress`;
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}

interface Need {
  name: string;
  foliage: string;
  terrain: string;
  windMph?: number;
  choices: { row: CaseFilter | undefined }[];
}

export function neededFigure(
  { needs, targetDb }: { needs: readonly Need[]; targetDb: number },
  simulated: boolean,
): string {
  const groups = groupBy(needs, groupName);
  const x: Axis = {
    title: WIND_TITLE,
    domain: [0, 1.08 * Math.max(1, ...needs.map(({ windMph = 0 }) => windMph))],
  };
  const y = sizeAxis(needs.flatMap(({ choices }) => choices.map(({ row }) => row?.size ?? 0)));
  const { panels, bottom } = panelGrid(FAMILIES.length, FAMILIES.length, AREA, 160, x, y);
  const content = panels.map((panel, family) => {
    [...groups.values()].forEach((members, i) => {
      // Cases often need the same filter at the same wind, so each group is set a little apart.
      const apart = 0.012 * x.domain[1] * ((i % 4) - 1.5);
      for (const { name, windMph = 0, choices } of members) {
        const { row } = choices[family];
        if (row) panel.dot([windMph + apart, row.size], groupStyle(i), `${name}: ${row.name}`);
      }
    });
    return headed(panel, FAMILIES[family].name);
  });
  const items = [...groups.keys()].map((text, i): LegendItem => ({
    text,
    style: groupStyle(i),
    mark: 'dot',
  }));
  const key = legend(items, AXIS_LEFT, bottom, PAGE_WIDTH);
  const title = `The mildest filter that gives ${targetDb} dB in nine cells of ten`;
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}
