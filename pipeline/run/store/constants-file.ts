import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { UsageError } from '../../../src/errors.js';
import { METHODS } from '../../../src/fitting/options.js';
import { normalLabel } from '../../../src/model/constants.js';
import { DN_DEFINITIONS } from '../../../src/model/dc.js';
import type { Reference } from '../../../src/statistics/comparison.js';
import { regressCases } from '../../../src/statistics/regression.js';
import { readVersioned } from './json.js';

const constant = z.number().nullable();
const winds = { wind_min_mph: constant.optional(), wind_max_mph: constant.optional() };
const label = (kind: 'foliage' | 'terrain'): z.ZodType<string, string> =>
  z.string().transform((text) => normalLabel(text, kind));

const CasePoint = z.object({
  name: z.string(),
  foliage: z.string(),
  terrain: z.string(),
  windMph: z.number().positive(),
  b: z.number(),
  c: z.number(),
  dn: z.number(),
  f: z.number(),
  errors: z.object({ f: z.number(), S: z.number(), dn: z.number(), cPlusDn: z.number() }).optional(),
  cIsLowerBound: z.boolean(),
});

const ConstantsFile = z.object({
  source: z.string().optional(),
  simulated: z.boolean().default(false),
  dn_definition: z.enum(DN_DEFINITIONS).optional(),
  b0: constant,
  b1: constant,
  c0: constant,
  q0: z.number(),
  foliage: z.record(label('foliage'), z.object({ f0: constant, f1: constant, ...winds })),
  terrain: z.record(label('terrain'), z.object({ d0: constant, d1: constant, d2: constant, ...winds })),
  evidence: z.object({ method: z.enum(METHODS), seed: z.number(), cases: z.array(CasePoint) }).optional(),
});

export type ConstantsFile = z.infer<typeof ConstantsFile>;

/** Reads a constants.json, given its path or its folder's. */
export function readConstants(given: string): ConstantsFile {
  const path = statSync(given, { throwIfNoEntry: false })?.isDirectory()
    ? join(given, 'constants.json')
    : given;
  const cure = 'Give a constants.json that "clutterfit run" wrote, or one laid out as docs/outputs.md shows.';
  const { data, error } = ConstantsFile.safeParse(readVersioned('constants', path, cure));
  if (error)
    throw new UsageError(
      `${path} is wrong at ${error.issues[0].path.join('.')}: ${error.issues[0].message}. ${cure}`,
    );
  return data;
}

/** A campaign's table brings its uncertainty, rebuilt from its cases. A table with no cases is taken as exact. */
export function referenceOf(constants: ConstantsFile): Reference {
  if (!constants.evidence) return { constants };
  const labels = { foliage: Object.keys(constants.foliage), terrain: Object.keys(constants.terrain) };
  return {
    constants,
    regressions: regressCases(constants.evidence.cases, labels, {
      ...constants.evidence,
      stream: 'reference',
    }),
  };
}
