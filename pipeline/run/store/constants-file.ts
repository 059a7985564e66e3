import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { UsageError } from '../../../src/errors.js';
import { METHODS } from '../../../src/fitting/options.js';
import { METHOD_ERROR } from '../../../src/cases/method-error.js';
import type { SamplingErrors, SizeErrors } from '../../../src/cases/results.js';
import { normalLabel } from '../../../src/model/constants.js';
import { DN_DEFINITIONS } from '../../../src/model/dc.js';
import type { CasePoint } from '../../../src/regression/case-point.js';
import type { Reference } from '../../../src/regression/reference.js';
import { regressCases } from '../../../src/regression/regression.js';
import { NORMAL_95 } from '../../../src/statistics/student.js';
import { readVersioned } from './json.js';
import { sizeErrorOf } from './results.js';

const constant = z.number().nullable();
const winds = { wind_min_mph: constant.optional(), wind_max_mph: constant.optional() };
const label = (kind: 'foliage' | 'terrain'): z.ZodType<string, string> =>
  z.string().transform((text) => normalLabel(text, kind));

const caveats = {
  warnings: z.array(z.string()).optional(),
  stand_ins: z.record(z.string(), z.number()).optional(),
};
const maybe = z.number().optional();
const SizeError = z.object({ sampling: z.number(), bias: z.number(), reach: z.number() });
const ValueShift = z.record(z.enum(['b', 'c', 'dn', 'f', 'P0', 'q0']), z.number());

// Format 1 always tied the knee, and so has no `knee`, `P0` or `q0` for a case, and no `q0Db`.
const StoredCase = z.object({
  name: z.string(),
  foliage: z.string(),
  terrain: z.string(),
  windMph: z.number().positive(),
  windSpreadMph: z.number().nonnegative().optional(),
  b: z.number(),
  c: z.number(),
  dn: z.number(),
  f: z.number(),
  P0: maybe,
  q0: maybe,
  errors: z
    .object({ f: z.number(), S: z.number(), dn: z.number(), cPlusDn: z.number(), q0: maybe, dnLessP0: maybe })
    .optional(),
  sizeErrors: z.object({ width: SizeError, dn: SizeError }).optional(),
  misfitShifts: z.array(ValueShift).optional(),
  logWidthOverFit: maybe,
  knee: z.enum(['measured', 'tied', 'hidden', 'absent']).default('tied'),
  cIsLowerBound: z.boolean(),
  tailHidden: z.boolean().optional(),
  modelFits: z.boolean().optional(),
  dcRemoved: z.boolean().optional(),
});

const ConstantsFile = z.object({
  source: z.string().optional(),
  simulated: z.boolean().default(false),
  dn_definition: z.enum(DN_DEFINITIONS).optional(),
  b0: constant,
  b1: constant,
  c0: constant,
  q0: constant.transform((q0) => q0 ?? NaN),
  c0_minus_q0: constant.optional(),
  ...caveats,
  foliage: z.record(label('foliage'), z.object({ f0: constant, f1: constant, ...winds, ...caveats })),
  terrain: z.record(
    label('terrain'),
    z.object({ d0: constant, d1: constant, d2: constant, ...winds, ...caveats }),
  ),
  evidence: z
    .object({
      method: z.enum(METHODS),
      q0Db: constant.optional(),
      seed: z.number(),
      cases: z.array(StoredCase),
    })
    .optional(),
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

/** Earlier releases stored no error of the width. That of b, which is 2f − S, is larger and stands in for it. */
function sizeErrorsFrom(b: number, { f, dn }: SamplingErrors): SizeErrors {
  return { width: sizeErrorOf((NORMAL_95 * 2 * f) / b), dn: sizeErrorOf(NORMAL_95 * dn) };
}

/** A campaign's table brings its uncertainty, rebuilt from its cases. A table with no cases is taken as exact. */
export function referenceOf(constants: ConstantsFile): Reference {
  if (!constants.evidence) return { constants };
  const { method, seed, cases, q0Db = constants.q0 } = constants.evidence;
  const points = cases.map(({ q0 = constants.q0, ...each }): CasePoint => ({
    ...each,
    q0,
    P0: each.P0 ?? q0 - each.c,
    sizeErrors: each.sizeErrors ?? (each.errors && sizeErrorsFrom(each.b, each.errors)),
  }));
  const labels = { foliage: Object.keys(constants.foliage), terrain: Object.keys(constants.terrain) };
  const regressions = regressCases(points, labels, {
    methodError: METHOD_ERROR[method],
    q0Db,
    dnDefinition: constants.dn_definition ?? 'density',
    seed,
    stream: 'reference',
  });
  return { constants, regressions, points };
}
