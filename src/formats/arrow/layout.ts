import * as z from 'zod';

/** Our Arrow layout for I/Q, which docs/formats.md describes. Its metadata is JSON under this key of the schema's. */
export const METADATA_KEY = 'clutterfit';
export const IQ_FORMAT_VERSION = 1;

const Beam = z.object({
  pulses: z.number().int().positive(),
  beam: z.number().int().nonnegative().optional(),
  sweep: z.number().int().optional(),
  azimuth_deg: z.number().optional(),
  elevation_deg: z.number().optional(),
  prt_ms: z.number().positive().optional(),
  /** UTC, in milliseconds since 1970. JavaScript's dates reach no further than this. */
  start_ms: z.number().min(0).max(8.64e15).optional(),
});

export const IqMetadata = z.object({
  format: z.literal('clutterfit-iq'),
  format_version: z.number().int().max(IQ_FORMAT_VERSION, 'was written by a newer clutterfit; upgrade'),
  prt_ms: z.number().positive().optional(),
  wavelength_cm: z.number().positive().optional(),
  ranges_m: z.array(z.number()).optional(),
  doppler_sign: z.literal([1, -1]).optional(),
  rotation_deg_per_s: z.number().optional(),
  simulated: z.boolean().optional(),
  beams: z.array(Beam).min(1),
});

export type IqMetadata = z.infer<typeof IqMetadata>;
