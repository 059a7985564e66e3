import { MAX_BANDS, type Bands } from '../spectrum/bands.js';

/**
 * Positions in a parameter vector. Levels are natural logarithms of power, and slopes are per bin:
 * the AC peak, b, S and the floor.
 */
export const [PEAK, SLOPE, TAIL, FLOOR] = [0, 1, 2, 3];
export const PARAMETERS = 4;

/** Where the AC part is this far below the floor (52 dB), it and its derivatives are taken as zero. */
const NEGLIGIBLE_LN = 12;

/** The model in each band, and the derivatives of its logarithm. */
export class BandModel {
  readonly expected = new Float64Array(MAX_BANDS);
  /** [band][parameter]. */
  readonly gradients = new Float64Array(MAX_BANDS * PARAMETERS);
  /** Bands from this one on hold the floor alone. */
  active = 0;

  /**
   * Eq 3 of Curtis, Zrnić and Yu (2009) plus the floor, with the knee `kneeLn` above the floor.
   *
   * The window and the band's width both average the spectrum, which lifts a steep slope. The curve is taken at
   * one standard deviation of that averaging on either side: their mean gives the level and half their difference,
   * δ, the lift of δ²/2. Without this, b and c would depend on the dwell's length.
   */
  evaluate(theta: Float64Array, kneeLn: number, { count, centres, spreads }: Bands): void {
    const { expected, gradients } = this;
    const peak = theta[PEAK];
    const b = theta[SLOPE];
    const S = theta[TAIL];
    const floor = Math.exp(theta[FLOOR]);
    const P0 = theta[FLOOR] + kneeLn - peak;
    const v0 = (2 * P0) / (S - b);
    const overTwoP0 = 0.5 / P0;
    const halfA = ((S * S - b * b) * overTwoP0) / 2;
    const tailByPeak = (S * v0) / P0;
    const tailBySlope = (S * v0) / (b - S);

    let band = 0;
    for (; band < count; band++) {
      const inner = centres[band] - spreads[band];
      const outer = centres[band] + spreads[band];
      const innerLevel = inner < v0 ? (halfA * inner - b) * inner : P0 + S * (inner - v0);
      if (innerLevel < P0 - kneeLn - NEGLIGIBLE_LN) break;
      const outerLevel = outer < v0 ? (halfA * outer - b) * outer : P0 + S * (outer - v0);
      const delta = (innerLevel - outerLevel) / 2;
      // Past δ = 2 the lift grows only linearly, as it must for a window of finite width.
      const liftSlope = Math.min(delta, 2);
      const ac = Math.exp(peak + (innerLevel + outerLevel) / 2 + liftSlope * (delta - liftSlope / 2));
      const share = ac / (ac + floor);
      expected[band] = ac + floor;

      // Each derivative is linear in these sums over the two points.
      const innerWeight = (share * (1 + liftSlope)) / 2;
      const outerWeight = share - innerWeight;
      const innerCurved = inner < v0 ? innerWeight : 0;
      const outerCurved = outer < v0 ? outerWeight : 0;
      const tail = share - innerCurved - outerCurved;
      const curvedV = innerCurved * inner + outerCurved * outer;
      const curvedV2 = (innerCurved * inner * inner + outerCurved * outer * outer) * overTwoP0;
      const tailV = innerWeight * inner + outerWeight * outer - curvedV - tail * v0;
      const byPeak = share - tail + 2 * halfA * curvedV2 + tail * tailByPeak;
      const at = band * PARAMETERS;
      gradients[at] = byPeak;
      gradients[at + 1] = tail * tailBySlope - curvedV - b * curvedV2;
      gradients[at + 2] = tailV - tail * tailBySlope + S * curvedV2;
      // Raising peak and floor together raises the whole spectrum.
      gradients[at + 3] = 1 - byPeak;
    }
    this.active = band;
    for (; band < count; band++) expected[band] = floor;
  }
}

/** The Whittle objective Σ (ln μ + P/μ) with its score and Fisher information, for one parameter vector. */
export class WhittlePoint extends BandModel {
  readonly theta = new Float64Array(PARAMETERS);
  readonly score = new Float64Array(PARAMETERS);
  /** Row-major; only the lower triangle is kept. */
  readonly information = new Float64Array(PARAMETERS * PARAMETERS);
  objective = 0;

  /** `power` is the folded spectrum. The sums count each pair of bins at ±v once. */
  update(power: Float64Array, kneeLn: number, bands: Bands): void {
    this.evaluate(this.theta, kneeLn, bands);
    const { expected, gradients, active, score, information } = this;
    // Scalars, because this loop is most of a fit's time.
    // prettier-ignore
    let objective = 0, s0 = 0, s1 = 0, s2 = 0, s3 = 0,
      i00 = 0, i10 = 0, i11 = 0, i20 = 0, i21 = 0, i22 = 0, i30 = 0, i31 = 0, i32 = 0, i33 = 0;
    for (let band = 0; band < active; band++) {
      const width = bands.widths[band];
      const ratio = power[band] / expected[band];
      const g0 = gradients[4 * band];
      const g1 = gradients[4 * band + 1];
      const g2 = gradients[4 * band + 2];
      const g3 = gradients[4 * band + 3];
      const excess = width * (ratio - 1);
      objective += width * (Math.log(expected[band]) + ratio);
      s0 += excess * g0;
      s1 += excess * g1;
      s2 += excess * g2;
      s3 += excess * g3;
      i00 += width * g0 * g0;
      i10 += width * g1 * g0;
      i11 += width * g1 * g1;
      i20 += width * g2 * g0;
      i21 += width * g2 * g1;
      i22 += width * g2 * g2;
      i30 += width * g3 * g0;
      i31 += width * g3 * g1;
      i32 += width * g3 * g2;
      i33 += width * g3 * g3;
    }
    for (let band = active; band < bands.count; band++) {
      const width = bands.widths[band];
      const ratio = power[band] / expected[band];
      objective += width * (this.theta[FLOOR] + ratio);
      s3 += width * (ratio - 1);
      i33 += width;
    }
    this.objective = objective;
    score[0] = s0;
    score[1] = s1;
    score[2] = s2;
    score[3] = s3;
    information[0] = i00;
    information[4] = i10;
    information[5] = i11;
    information[8] = i20;
    information[9] = i21;
    information[10] = i22;
    information[12] = i30;
    information[13] = i31;
    information[14] = i32;
    information[15] = i33;
  }
}
