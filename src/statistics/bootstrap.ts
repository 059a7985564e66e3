import type { DecayFit } from './decay.js';
import type { MethodError } from './method-error.js';
import type { Random } from './random.js';
import { RELATION_NAMES, RELATIONS, type CasePoint, type Relation, type RelationName } from './relations.js';
import type { ScatterDraw, ScatterPoint } from './scatter.js';

// Simulated repeats of a campaign, from which the constants' intervals come.

/** The errors that all cases of one repeat have in common. */
export interface Repeat {
  scatter: ScatterDraw;
  error: MethodError;
}

/** One group's cases by column, and what they come to in the present repeat. */
class Cases {
  private readonly logged: Float64Array;
  private readonly samplingErrors: Float64Array;
  private readonly scatterScales: Float64Array;
  private readonly firstOfOccasion: Int32Array;
  private readonly windFactors: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;

  constructor(x: readonly number[], points: readonly ScatterPoint[]) {
    this.logged = Float64Array.from(x);
    this.samplingErrors = Float64Array.from(points, (point) => point.samplingError);
    this.scatterScales = Float64Array.from(points, (point) => point.scatterScale);
    this.firstOfOccasion = Int32Array.from(points, ({ occasion }) =>
      points.findIndex((point) => point.occasion === occasion),
    );
    this.windFactors = new Float64Array(x.length).fill(1);
    this.x = new Float64Array(x.length);
    this.y = new Float64Array(x.length);
  }

  /** Draws each case's true x, and as its y the distance from the curve. */
  scatter(
    { windError, windShared, sizes }: ScatterDraw,
    family: number,
    onWind: boolean,
    random: Random,
  ): void {
    const { windFactors, x, y } = this;
    for (let i = 0; i < x.length; i++) {
      const first = windShared ? this.firstOfOccasion[i] : i;
      if (onWind) windFactors[i] = first < i ? windFactors[first] : Math.exp(windError * random.normal());
      const sampling = this.samplingErrors[i];
      const scatter = sizes[family] * this.scatterScales[i];
      x[i] = this.logged[i] * windFactors[i];
      y[i] = Math.sqrt(sampling * sampling + scatter * scatter) * random.normal();
    }
  }
}

function addCurve(
  { x, y }: Cases,
  relation: Relation,
  values: number[],
  cases: readonly CasePoint[],
  error: MethodError,
): void {
  for (let i = 0; i < x.length; i++)
    y[i] = relation.curve(values, x[i]) + y[i] + relation.bias(error, cases[i], values);
}

/** Repeats one group's cases about its fitted curve, with every kind of error, and refits each repeat. */
export function drawRepeats(
  { relation: name, cases }: { relation: RelationName; cases: readonly CasePoint[] },
  fit: DecayFit,
  points: readonly ScatterPoint[],
  repeats: readonly Repeat[],
  random: Random,
): DecayFit[] {
  const relation = RELATIONS[name];
  const family = RELATION_NAMES.indexOf(name);
  const onWind = relation.x === 'windMph';
  const x = cases.map((point) => point[relation.x]);
  const refit = relation.fitter(x);
  const repeated = new Cases(x, points);
  return repeats.map(({ scatter, error }) => {
    repeated.scatter(scatter, family, onWind, random);
    addCurve(repeated, relation, fit.values, cases, error);
    return refit(repeated.y);
  });
}

interface Drawn {
  relation: RelationName;
  draws: readonly DecayFit[];
}

/** The draws of one constant. Where a repeat shows a step or a straight line, the constant has no bound. */
export function constantDraws(regression: Drawn, index: number): Float64Array {
  const { draws } = regression;
  const result = new Float64Array(draws.length);
  for (let i = 0; i < draws.length; i++) {
    const { values, edge } = draws[i];
    result[i] = values[index];
    if (!edge) continue;
    const unbounded = Math.sign(values[0]) * Infinity;
    result[i] = (edge === 'fast' ? [unbounded, -Infinity, values[2]] : [unbounded, 0, -unbounded])[index];
  }
  return result;
}

/** The draws of the curve at one x. */
export function curveDraws(regression: Drawn, x: number): Float64Array {
  const relation = RELATIONS[regression.relation];
  const { draws } = regression;
  const result = new Float64Array(draws.length);
  for (let i = 0; i < draws.length; i++) result[i] = relation.curve(draws[i].values, x);
  return result;
}
