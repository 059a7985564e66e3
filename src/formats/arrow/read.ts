import { FixedSizeList } from 'apache-arrow/fb/fixed-size-list';
import { FloatingPoint } from 'apache-arrow/fb/floating-point';
import { Precision } from 'apache-arrow/fb/precision';
import type { Schema } from 'apache-arrow/fb/schema';
import { Type } from 'apache-arrow/fb/type';
import { bearingDeg } from '../angles.js';
import { IqMetadata, METADATA_KEY } from './layout.js';
import { layoutError, scanBatches, schemaOf } from './messages.js';
import { bytesOf, type ByteSource } from '../byte-source.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Dwell, Reader } from '../recording.js';

const MAX_METADATA_KEYS = 1000;

function metadataOf(schema: Schema): IqMetadata {
  const entries = Array.from({ length: Math.min(schema.customMetadataLength(), MAX_METADATA_KEYS) }, (_, i) =>
    schema.customMetadata(i),
  );
  let json: unknown;
  try {
    json = JSON.parse(entries.find((entry) => entry?.key() === METADATA_KEY)?.value() ?? '');
  } catch {
    throw layoutError(`its schema has no JSON under the key "${METADATA_KEY}"`);
  }
  const { data, error } = IqMetadata.safeParse(json);
  if (error) throw layoutError(`${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  return data;
}

function gatesOf(schema: Schema): number {
  const field = schema.fieldsLength() > 0 ? schema.fields(0) : null;
  const item = field?.typeType() === Type.FixedSizeList ? field.children(0) : null;
  const float =
    item?.typeType() === Type.FloatingPoint ? (item.type(new FloatingPoint()) as FloatingPoint | null) : null;
  if (float?.precision() !== Precision.SINGLE)
    throw layoutError('its first column must be a fixed-size list of float32');
  return checkCount(
    'gates',
    (field?.type(new FixedSizeList()) as FixedSizeList).listSize() / 2,
    LIMITS.gates,
  );
}

/** Makes NaN of every null among `target`'s items, of which the first has bit `first` in the bitmap at `offset`. */
function blankNulls(
  source: ByteSource,
  offset: number,
  first: number,
  items: number,
  target: Float32Array,
): void {
  const lead = first % 8;
  const bits = source.read(offset + (first - lead) / 8, Math.ceil((lead + items) / 8));
  const width = target.length / items;
  for (let item = 0, bit = lead; item < items; item++, bit++)
    if (!(bits[bit >> 3] & (1 << (bit & 7)))) target.fill(NaN, item * width, (item + 1) * width);
}

export const read: Reader = (source) => {
  const { schema, start } = schemaOf(source);
  const metadata = metadataOf(schema);
  const gates = gatesOf(schema);
  const rangesM = metadata.ranges_m;
  if (rangesM && rangesM.length !== gates)
    throw layoutError(`it has ${gates} gates but ${rangesM.length} ranges`);
  const batches = scanBatches(source, start, 8 * gates);
  const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);

  const firstRows = new Map<Dwell, number>();
  let claimed = 0;
  const dwells = metadata.beams.map(
    ({ pulses, beam, sweep, azimuth_deg, elevation_deg, prt_ms, start_ms }, index): Dwell => {
      const azimuthDeg = azimuth_deg && bearingDeg(azimuth_deg);
      const dwell = {
        beam: beam ?? index,
        sweep,
        azimuthDeg,
        elevationDeg: elevation_deg,
        pulses,
        gates,
        prtMs: prt_ms ?? metadata.prt_ms,
        startMs: start_ms,
        rangesM,
        lost: claimed + pulses > rows,
      };
      firstRows.set(dwell, claimed);
      claimed += pulses;
      return dwell;
    },
  );
  if (rows > claimed) throw layoutError(`it has ${rows} rows, but its beams claim ${claimed} pulses`);
  return {
    format: 'Arrow',
    dwells,
    wavelengthCm: metadata.wavelength_cm,
    dopplerSign: metadata.doppler_sign,
    rotationDegPerS: metadata.rotation_deg_per_s || undefined,
    simulated: metadata.simulated,
    notes: [],
    damage:
      rows < claimed
        ? [`It is cut short or corrupt after ${rows} of its ${claimed} pulses. Copy it again.`]
        : [],
    read(dwell, firstPulse, pulses, target) {
      const first = (firstRows.get(dwell) ?? NaN) + firstPulse;
      for (const batch of batches) {
        const from = Math.max(first, batch.firstRow);
        const to = Math.min(first + pulses, batch.firstRow + batch.rows);
        if (from >= to) continue;
        const row = from - batch.firstRow;
        const part = target.subarray(2 * gates * (from - first), 2 * gates * (to - first));
        source.readInto(batch.offset + 8 * gates * row, bytesOf(part));
        if (batch.rowBits) blankNulls(source, batch.rowBits, row, to - from, part);
        if (batch.valueBits) blankNulls(source, batch.valueBits, 2 * gates * row, part.length, part);
      }
    },
  };
};
