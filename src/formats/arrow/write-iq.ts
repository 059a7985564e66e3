import { closeSync, openSync, writeFileSync } from 'node:fs';
import { Field, FixedSizeList, Float32, makeData, RecordBatch, Schema, Struct } from 'apache-arrow';
import { InputError } from '../../errors.js';
import { DEFAULT_POINTS } from '../../spectrum/segments.js';
import { ArrowFile } from './write-table.js';
import { IQ_FORMAT_VERSION, METADATA_KEY, type IqMetadata } from './layout.js';
import { bytesOf } from '../byte-source.js';
import { SIMULATED_MARK } from '../numpy/npy.js';
import type { Dwell, Recording } from '../recording.js';

// The writers are generators that pause after each piece, so that a long one can be interrupted.

/** The samples of some dwells, a few thousand pulses at a time. */
function* pieces(recording: Recording, dwells: readonly Dwell[]): Generator<Float32Array> {
  const buffer = new Float32Array(2 * DEFAULT_POINTS * dwells[0].gates);
  for (const dwell of dwells) {
    if (dwell.gates !== dwells[0].gates || String(dwell.rangesM) !== String(dwells[0].rangesM)) {
      throw new InputError(
        `Beams ${dwells[0].beam} and ${dwell.beam} have different gates, which one file cannot hold. Convert one --sweep at a time.`,
      );
    }
    for (let first = 0; first < dwell.pulses; first += DEFAULT_POINTS) {
      const pulses = Math.min(DEFAULT_POINTS, dwell.pulses - first);
      const piece = buffer.subarray(0, 2 * pulses * dwell.gates);
      recording.read(dwell, first, pulses, piece);
      yield piece;
    }
  }
}

/** Saves dwells in our Arrow layout, with all that is known of them. */
export function* writingArrowIq(
  path: string,
  recording: Recording,
  dwells: readonly Dwell[],
): Generator<void> {
  const metadata: IqMetadata = {
    format: 'clutterfit-iq',
    format_version: IQ_FORMAT_VERSION,
    wavelength_cm: recording.wavelengthCm,
    ranges_m: dwells[0].rangesM && [...dwells[0].rangesM],
    doppler_sign: recording.dopplerSign,
    rotation_deg_per_s: recording.rotationDegPerS,
    simulated: recording.simulated,
    beams: dwells.map(({ beam, sweep, azimuthDeg, elevationDeg, pulses, prtMs, pulseStep = 1, startMs }) => ({
      beam,
      sweep,
      azimuth_deg: azimuthDeg,
      elevation_deg: elevationDeg,
      pulses,
      prt_ms: prtMs && prtMs * pulseStep,
      start_ms: startMs,
    })),
  };
  const type = new FixedSizeList(2 * dwells[0].gates, new Field('item', new Float32(), false));
  const schema = new Schema(
    [new Field('iq', type, false)],
    new Map([[METADATA_KEY, JSON.stringify(metadata)]]),
  );
  const file = new ArrowFile(path, schema);
  for (const data of pieces(recording, dwells)) {
    const length = data.length / type.listSize;
    const column = makeData({ type, length, child: makeData({ type: new Float32(), data }) });
    file.write(
      new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, children: [column] })),
    );
    yield;
  }
  file.finish();
}

/** Saves dwells of one length as complex64 [beam, pulse, gate]. */
export function* writingNpyIq(path: string, recording: Recording, dwells: readonly Dwell[]): Generator<void> {
  const shape = [dwells.length, dwells[0].pulses, dwells[0].gates].join(', ');
  const text = `{'descr': '<c8', 'fortran_order': False, 'shape': (${shape}), } ${recording.simulated ? SIMULATED_MARK : ''}`;
  // The header pads the samples' start to a multiple of 64.
  const header = Buffer.from(
    `\x93NUMPY\x01\x00\0\0${text}`.padEnd(64 * Math.ceil((text.length + 11) / 64) - 1) + '\n',
    'latin1',
  );
  header.writeUInt16LE(header.length - 10, 8);
  const descriptor = openSync(path, 'w');
  try {
    writeFileSync(descriptor, header);
    for (const piece of pieces(recording, dwells)) yield writeFileSync(descriptor, bytesOf(piece));
  } finally {
    closeSync(descriptor);
  }
}
