import type { BeamSpectra } from '../spectrum/beam.js';

export type MeasuredGates = Pick<BeamSpectra, 'power' | 'steady' | 'echo' | 'spectra'>;
