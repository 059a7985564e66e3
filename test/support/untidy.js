// Whole campaigns at untidy sites, fitted in memory and judged against the published model.
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { warningsOf } from '../../pipeline/stages/report/prose/warnings.ts';
import { CASE } from '../../src/cases/thresholds.ts';
import { countStatuses } from '../../src/gates/table.ts';
import { binMps, NWRT_GRID } from '../../src/model/dc.ts';
import { acDb } from '../../src/model/shape.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { CASES, fitSector } from './campaigns.js';
import { sitePlan, SITES, siteTruth } from './sites.js';

/** `ratio` is the width ratio that the site was made with, and `withinPercent` how closely a campaign must find it. */
export const UNTIDY = {
  Tidy: { traits: SITES.tidy, ratio: 1, withinPercent: 2 },
  'Widely varying cells': { traits: SITES.varied, ratio: 1, withinPercent: 4 },
  'Another tail': { traits: SITES['steep-tail'], ratio: 1, withinPercent: 4 },
  Traffic: { traits: SITES.traffic, ratio: 1, withinPercent: 4 },
  'Ripples of 1.5 dB': { traits: { ...SITES.tidy, ripples: 1.5 }, ratio: 1, withinPercent: 7 },
  '`--scene site`': { traits: {}, scene: SCENES.site, ratio: 1, withinPercent: 7 },
  'Rippled, and 25% wider': { traits: SITES.wider, ratio: 1.25, withinPercent: 7, differs: true },
  "Billingsley's": { traits: SITES.billingsley, differs: true },
};

export function untidyPlan({ traits, scene = SCENES.tidy }, conditions, more) {
  return sitePlan(traits, { ...conditions, scene, ...more });
}

/** The width ratio of a site's median cell, over the range that the product compares. It uses none of its estimators. */
export function trueRatio(plan, spectrum = plan.spectrum, cells = 2000) {
  const depthDb = CASE.widthDepthDb + acDb(spectrum, 2 * binMps(NWRT_GRID));
  return siteTruth(plan, { depthDb, cells }).median.widthRatio;
}

/** A fitted sector as the later stages take it. */
export function caseOf(conditions, fitted) {
  const { median, residual, parabolaGain, shapes, measures, cIsLowerBound, tailHidden, warnings, summary } =
    fitted;
  const pooled = { median, residual, parabolaGain, shapes, measures, cIsLowerBound, tailHidden, warnings };
  return {
    ...conditions,
    ...pooled,
    counts: countStatuses(fitted.table.status),
    notes: median ? [] : ['No usable gate.'],
    wavelengthCm: summary.wavelengthCm,
  };
}

export function untidyCampaign(site, { seed, gates }) {
  const plans = CASES.map((conditions) => untidyPlan(site, conditions, { seed, gates }));
  const fitted = plans.map((plan) => fitSector(plan));
  const results = {
    cases: CASES.map((conditions, i) => caseOf(conditions, fitted[i])),
    inputs: fitted.map(({ summary }, i) => ({ file: CASES[i].name, summary })),
    settings: { ...DEFAULT_SETTINGS, seed },
  };
  const analysis = analyse(results, { clutterOnly: true });
  const truths = plans.map((plan, i) => fitted[i].median && trueRatio(plan, fitted[i].median.values));
  return { analysis, truths, warnings: warningsOf(results, analysis) };
}
