// The records that the kernel works on, one of each at a time. The host reads and writes their fields by position.

/** Positions in STATUSES of ../status.ts. */
export enum Status {
  ok,
  noiseOnly,
  dcOnly,
  weak,
  noiseLimited,
  contaminated,
  unresolved,
  notConverged,
  nonFinite,
  noSignal,
}

/** See FitOptions in ../options.ts. `paper` is 1 for that method, and `detection` is DETECTION. */
@unmanaged
class Options {
  q0Db: f64;
  minAcDb: f64;
  minFloorDb: f64;
  maxMisfitSigma: f64;
  maxAsymmetrySigma: f64;
  maxLineDb: f64;
  paper: f64;
  detection: f64;
}

/** What a spectrum shows before any fit. Levels are linear, in the periodogram's units. */
@unmanaged
class Survey {
  floor: f64;
  /** The mean of the four bins on each side of the DC line. */
  near: f64;
  /** The strongest band, and the highest bin, beyond the first eight bands. */
  away: f64;
  highestBin: f64;
  asymmetrySigma: f64;
  /** The level at about 0.7 of the Nyquist velocity over that in the last band. A floor has 1. */
  tilt: f64;
}

/** Levels are linear, in the periodogram's units. Slopes are in dB per bin. Flags are 1 or 0. */
@unmanaged
class LikelihoodFit {
  peak: f64;
  b: f64;
  S: f64;
  floor: f64;
  misfitSigma: f64;
  converged: f64;
  atBound: f64;
  /** Height of the knee above the floor. */
  kneeDb: f64;
  /** Standard errors; NaN unless the fit converged within its bounds. */
  bError: f64;
  fError: f64;
  deviance: f64;
  lineDb: f64;
}

/** See ParabolaFit in ../paper.ts. `converged` is NaN where there is no fit. */
@unmanaged
export class Parabola {
  peak: f64;
  a: f64;
  b: f64;
  converged: f64;
}

/** See GateFit in ../gate.ts, whose FIT_FIELDS has this order. */
@unmanaged
export class GateFit {
  status: f64;
  a: f64;
  b: f64;
  c: f64;
  d: f64;
  f: f64;
  S: f64;
  P0: f64;
  v0: f64;
  R: f64;
  powerDb: f64;
  steadyDb: f64;
  zeroBinDb: f64;
  peakDb: f64;
  floorDb: f64;
  tiltDb: f64;
  bError: f64;
  fError: f64;
  misfitSigma: f64;
  asymmetrySigma: f64;
  lineDb: f64;
  clamped: f64;
}

export const options = changetype<Options>(memory.data(offsetof<Options>() as i32, 8));
export const survey = changetype<Survey>(memory.data(offsetof<Survey>() as i32, 8));
export const fit = changetype<LikelihoodFit>(memory.data(offsetof<LikelihoodFit>() as i32, 8));
export const gate = changetype<GateFit>(memory.data(offsetof<GateFit>() as i32, 8));
