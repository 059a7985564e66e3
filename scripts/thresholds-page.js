// Writes docs/thresholds.md from the tables that the code applies. With --print, it prints the page instead.
import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { format, resolveConfig } from 'prettier';

const PAGE = 'docs/thresholds.md';

const TITLES = {
  signal: 'Checks of the time series',
  spectrum: 'Periodograms',
  background: 'The background',
  fitting: 'Fitting a gate',
  gates: 'Gate rules and notches',
  cases: 'Cases',
  regression: 'Constants, sizes and winds',
  filters: 'Clutter filters',
};

const INTRODUCTION = `# Thresholds

This appendix lists the numbers that the science's rules and fits apply. \`npm run docs:thresholds\` makes it from the
tables that \`pipeline/thresholds.ts\` gathers, so edit those and not this page. Every run records the values in
\`run.json\`, under \`thresholds\` and the names given here. Those that you can set are in [Commands](commands.md#settings).

A value's origin is **paper**, **derived** (it follows from an equation or a probability) or **tuned** (ours, chosen on
simulated data).`;

/** Node 20 cannot import TypeScript, so the tables are bundled first. */
async function loadSource() {
  const contents = `export { THRESHOLDS } from './pipeline/thresholds.ts';
    export { columnName } from './pipeline/campaign/field.ts';`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

function valueText({ value, unit }) {
  const digits = String(Number(value.toPrecision(6))).replaceAll('-', '−');
  return `${digits} ${unit}`.trim();
}

const { THRESHOLDS, columnName } = await loadSource();
const sections = Object.entries(THRESHOLDS).map(([group, table]) =>
  [
    `## ${TITLES[group] ?? group} (\`${group}\`)\n`,
    '| Name | Value | Origin | Meaning |',
    '| - | - | - | - |',
    ...Object.entries(table).map(
      ([name, each]) =>
        `| \`${columnName(name)}\` | ${valueText(each)} | ${each.origin} | ${each.meaning.replace(/[|*<]/g, '\\$&')} |`,
    ),
  ].join('\n'),
);
const page = await format([INTRODUCTION, ...sections].join('\n\n'), {
  ...(await resolveConfig(PAGE)),
  filepath: PAGE,
});
if (process.argv.includes('--print')) process.stdout.write(page);
else writeFileSync(PAGE, page);
