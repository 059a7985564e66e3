import { isSlopingNoise, type BackgroundSummary } from '../../../../src/spectrum/background/summary.js';
import { median } from '../../../../src/statistics/descriptive.js';
import { count } from '../../../../src/text.js';

// What the weakest gates showed, in words.

/** "25", or "12 to 35". */
function span(values: readonly number[], digits = 0): string {
  const ends = [Math.min(...values), Math.max(...values)].map((value) =>
    Number(value.toFixed(digits)).toFixed(digits).replace('-', '−'),
  );
  return [...new Set(ends)].join(' to ');
}

/** For a table of recordings. */
export function describeBackground({ colour, slopeDb, nyquistMps }: BackgroundSummary): string {
  if (!colour) return slopeDb ? `floor slopes by ${span([slopeDb])} dB` : 'white';
  return isSlopingNoise(colour, nyquistMps)
    ? `noise slopes by ${span([colour.peakDb])} dB`
    : `clear air or rain: ${span([colour.overNoiseDb])} dB at ${span([colour.velocityMps], 1)} m/s`;
}

/** The noise, with its span over range where it changes. */
export function describeNoise(
  noiseDb: number | undefined,
  background: BackgroundSummary | undefined,
): string {
  if (noiseDb == null) return 'not measurable';
  const byRange = background?.noiseDb ?? [noiseDb];
  const changes = Math.max(...byRange) - Math.min(...byRange) > 1;
  return changes ? `${span(byRange, 1)} dB, by range` : `${span([noiseDb], 1)} dB`;
}

/** One sentence for each kind of background that is not white, out of so many recordings. */
export function backgroundSentences(backgrounds: readonly BackgroundSummary[], recordings: number): string[] {
  const where = (some: readonly unknown[]): string =>
    recordings > 1 ? ` in ${count(some.length, 'recording')}` : '';
  const coloured = (sloping: boolean): NonNullable<BackgroundSummary['colour']>[] =>
    backgrounds.flatMap(({ colour, nyquistMps }) =>
      colour && isSlopingNoise(colour, nyquistMps) === sloping ? [colour] : [],
    );
  const [echoes, slopes] = [coloured(false), coloured(true)];
  const of = (key: keyof (typeof echoes)[number]): number[] => echoes.map((each) => each[key]);
  const floors = backgrounds.flatMap(({ slopeDb }) => slopeDb ?? []);
  return [
    echoes.length &&
      `Clear air or rain: the weakest gates${where(echoes)} hold an echo that does not follow the clutter's power, ${span(of('overNoiseDb'))} dB over the noise, at ${span(of('velocityMps'), 1)} m/s and ${span(of('widthMps'), 1)} m/s wide, in ${span([100 * median(of('share'))])}% of the ranges. The clutter was measured on top of it.`,
    slopes.length &&
      `The noise${where(slopes)} is not white: it changes by ${span(slopes.map(({ peakDb }) => peakDb))} dB across the Nyquist interval. The clutter was measured on top of it.`,
    floors.length &&
      `The floor${where(floors)} falls by ${span(floors)} dB toward the Nyquist velocity, and no gate is weak enough to show whether that is the noise or the clutter's tail. It was taken as the noise's.`,
  ].filter((sentence) => sentence !== 0);
}
