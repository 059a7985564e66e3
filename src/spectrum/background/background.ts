import { max, range } from 'd3-array';
import { fromDb } from '../../decibels.js';
import { groupBy, quantile } from '../../statistics/descriptive.js';
import { evenSample } from '../../statistics/even-sample.js';
import { spectrumAt } from '../bands.js';
import type { BeamSpectra } from '../beam.js';
import {
  colourOf,
  slopeOf,
  typicalSpectrum,
  type Colour,
  type Slope,
  type TypicalSpectrum,
} from './colour.js';
import { floorsOf, levelsOf, soundGates, type GateLevels } from './floors.js';
import { noiseByRange, overallNoise, sortByFloor, strongest, type ReceiverNoise } from './noise.js';
import { BACKGROUND } from './thresholds.js';

// spectrum = clutter + (the gate's power) × (phase noise) + background
//
// The background is what does not follow the clutter's power: noise, insects, rain or a second trip. It is measured in
// patches of neighbouring beams and ranges, from the weakest gates in each.

export interface DwellSpectra {
  beam: BeamSpectra;
  nyquistMps: number;
}

/** What lies under the clutter in some neighbouring dwells. Levels are linear. */
export interface Background {
  /** The white part, by gate. Unless `isNoiseKnown`, it is only an upper bound. */
  noise: Float64Array;
  isNoiseKnown: boolean;
  /** The rest, for each run of `patchRanges` gates. */
  colours: (Colour | undefined)[];
  patchRanges: number;
  slope?: Slope;
}

export interface RecordingBackground {
  noise: ReceiverNoise;
  /** By dwell. Neighbours share one record. */
  backgrounds: Background[];
  /** By dwell, the first estimates of its gates' floors. */
  floors: Float64Array[];
}

/** The dwells' places, in groups that lie side by side and have one velocity grid. */
function neighbouringDwells(dwells: readonly DwellSpectra[]): number[][] {
  const grids = groupBy(
    dwells.keys(),
    (i) => `${dwells[i].beam.spectra.bands.points} ${dwells[i].nyquistMps.toPrecision(3)}`,
  );
  return [...grids.values()].flatMap((alike) => {
    const most = Math.max(BACKGROUND.patchBeams, BACKGROUND.patchGates / dwells[alike[0]].beam.power.length);
    const groups = Math.ceil(alike.length / most);
    return range(groups).map((group) =>
      alike.filter((_, i) => Math.floor((i * groups) / alike.length) === group),
    );
  });
}

function weakest(gates: readonly GateLevels[]): GateLevels[] {
  const powers = levelsOf(gates, 'power');
  const alike = fromDb(BACKGROUND.alikeDb);
  const fewest = powers.toSorted()[Math.min(BACKGROUND.leastGates, gates.length) - 1];
  // A few gates with no clutter at all show the background better than many with a little.
  const limit = alike * Math.max(fewest, Math.min(quantile(powers, BACKGROUND.extremeShare), alike * fewest));
  return gates.filter(({ power }) => power <= limit);
}

/** Whether a gate's zero bin tops its spectrum and has a skirt, which neither rain nor a bare building has. */
function isPeakedAtZero(beams: readonly BeamSpectra[], { dwell, gate, floor, isWhite }: GateLevels): boolean {
  if (isWhite) return false;
  const { values, zeroBin, bands } = spectrumAt(beams[dwell].spectra, beams[dwell].echo[gate]);
  if (!(values[0] + values[bands.count] > fromDb(BACKGROUND.overPhaseNoiseDb) * floor)) return false;
  for (let at = 0; at < 2 * bands.count; at++) if (values[at] > zeroBin) return false;
  return true;
}

/** The gates that show how far the clutter reaches: its stronger half, since the very strongest may all be narrow. */
function strongClutter(beams: readonly BeamSpectra[], live: readonly GateLevels[]): GateLevels[] {
  const clutter = live.filter((gate) => isPeakedAtZero(beams, gate));
  return clutter.length ? strongest(clutter, 0.5) : strongest(live, BACKGROUND.extremeShare);
}

/** One group of dwells, whose gates are `live`. `showing` are those whose floor is the noise. */
function groupBackground(
  beams: readonly BeamSpectra[],
  dwells: readonly number[],
  { live, showing }: { live: GateLevels[]; showing: GateLevels[] },
  overall: ReceiverNoise,
): Background {
  const ranges = max(dwells, (dwell) => beams[dwell].power.length) ?? 0;
  const patches = Math.max(1, Math.round((dwells.length * ranges) / BACKGROUND.patchGates));
  const patchRanges = Math.ceil(ranges / patches);
  const top = evenSample(strongClutter(beams, live), 2 * BACKGROUND.mostGates);
  let typical: TypicalSpectrum | undefined;
  const strong = (): TypicalSpectrum => (typical ??= typicalSpectrum(beams, top, true));

  const byPatch = groupBy(live, ({ gate }) => Math.floor(gate / patchRanges));
  const colours = range(patches).map((patch) => {
    const weak = weakest(byPatch.get(patch) ?? []);
    const empty = weak.filter(({ isWhite }) => isWhite);
    if (
      live.length < BACKGROUND.leastCompared ||
      weak.length < BACKGROUND.leastGates ||
      2 * empty.length >= weak.length
    )
      return undefined;
    return colourOf(typicalSpectrum(beams, evenSample(weak, BACKGROUND.mostGates)), strong());
  });
  const isShown = overall.source !== 'unknown' && showing.length > 0;
  const isMeasured = isShown && overall.source !== 'given';
  return {
    noise: isMeasured ? noiseByRange(showing, ranges) : new Float64Array(ranges).fill(overall.power),
    isNoiseKnown: overall.source !== 'unknown',
    colours,
    patchRanges,
    slope: isShown || !top.length || colours.some(Boolean) ? undefined : slopeOf(strong()),
  };
}

/** `noiseDb` is the receiver noise, if it is not to be measured. */
export function measureBackground(dwells: readonly DwellSpectra[], noiseDb?: number): RecordingBackground {
  const beams = dwells.map(({ beam }) => beam);
  const floors = beams.map(floorsOf);
  const groups = neighbouringDwells(dwells).map((places) => ({
    places,
    ...sortByFloor(places.flatMap((dwell) => soundGates(beams[dwell], floors[dwell], dwell))),
  }));
  const noise: ReceiverNoise =
    noiseDb === undefined
      ? overallNoise(
          groups.flatMap(({ live }) => live),
          groups.flatMap(({ showing }) => showing),
        )
      : { power: fromDb(noiseDb), source: 'given' };
  const backgrounds: Background[] = [];
  for (const group of groups) {
    const background = groupBackground(beams, group.places, group, noise);
    for (const dwell of group.places) backgrounds[dwell] = background;
  }
  return { noise, backgrounds, floors };
}

export function colourAt({ colours, patchRanges }: Background, gate: number): Colour | undefined {
  return colours[Math.floor(gate / patchRanges)];
}
