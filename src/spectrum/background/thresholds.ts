import { valuesOf, type Threshold } from '../../threshold.js';

// prettier-ignore
export const BACKGROUND_THRESHOLDS = {
  patchBeams: { value: 12, unit: 'beams', origin: 'tuned', meaning: 'The background is measured in patches at most this many beams wide, unless the beams have few gates.' },
  patchGates: { value: 80, unit: 'gates', origin: 'tuned', meaning: 'A patch spans as many ranges as give it about this many gates.' },
  extremeShare: { value: 0.15, unit: '', origin: 'tuned', meaning: 'The weakest such share of the gates shows the background, and the strongest shows the phase noise.' },
  alikeDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: 'Gates within this of the weakest share count among it, so that the weakest insects alone do not set the level.' },
  leastGates: { value: 3, unit: 'gates', origin: 'derived', meaning: 'The fewest gates whose median outvotes one odd gate.' },
  leastCompared: { value: 8, unit: 'gates', origin: 'tuned', meaning: 'With fewer gates than this, the weak ones cannot be told from the strong, and the background is taken as white.' },
  mostGates: { value: 24, unit: 'gates', origin: 'tuned', meaning: 'The most weak gates in the median spectrum of a patch. That of the stronger gates takes twice as many.' },
  floorFromShare: { value: 0.4, unit: 'of the Nyquist velocity', origin: 'tuned', meaning: 'A floor is sought beyond this speed.' },
  overPhaseNoiseDb: { value: 10, unit: 'dB', origin: 'derived', meaning: 'A floor shows the noise if it stands this far over what phase noise gives a gate of that power, so that nine tenths of it is noise.' },
  noiseGates: { value: 7, unit: 'gates', origin: 'tuned', meaning: 'The noise at a range comes from at least this many of the nearest gates that show it.' },
  noiseQuantile: { value: 0.4, unit: '', origin: 'tuned', meaning: 'The noise is this quantile of their floors, since other echoes can only raise a floor.' },
  blankedDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: 'An empty gate is blanked, and is not noise, if it lies this far under the floors of nearly all weak echoes.' },
  overClutterDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: "The weak gates show the background from the speed at which they stand this far over their own clutter, taken as twice as wide as the upper quartile of the stronger gates'." },
  edgeBins: { value: 24, unit: 'bins', origin: 'tuned', meaning: 'Nearer zero, the background is drawn across from the mean of this many bins on either side.' },
  colouredSigma: { value: 5, unit: 'σ', origin: 'derived', meaning: 'A background is not white if a band, or the slope of a floor, departs by this much. Chance gives that in under one patch of a thousand.' },
  colouredDb: { value: 0.8, unit: 'dB', origin: 'tuned', meaning: 'A smaller departure from white is ignored, however certain.' },
  mostSlopeDb: { value: 12, unit: 'dB', origin: 'tuned', meaning: "A spectrum that falls further than this toward the Nyquist velocity has a tail there, and no sloping floor." },
  clutterDepthDb: { value: 40, unit: 'dB', origin: 'tuned', meaning: "A gate's background level is the highest at the speeds where strong clutter is within this of its top." },
  bandsPerEcho: { value: 10, unit: 'bands', origin: 'tuned', meaning: "A gate's own share of the background errs alike over about this many bands, which lowers their weight in its fit." },
  ceilingDb: { value: 10, unit: 'dB', origin: 'tuned', meaning: "One gate's share of clear air or rain may stand this far over that of its patch without being another echo." },
  namedDb: { value: 0.5, unit: 'dB', origin: 'tuned', meaning: 'A background is named if it raises the power of the weakest gates by this much.' },
  noiseWidthShare: { value: 0.22, unit: 'of the Nyquist velocity', origin: 'derived', meaning: 'A wider background is called sloping noise, and a narrower one clear air or rain. A cosine has a width of 0.37.' },
} satisfies Record<string, Threshold>;

export const BACKGROUND = valuesOf(BACKGROUND_THRESHOLDS);
