import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteSource } from '../../../src/formats/byte-source.ts';
import { decodeValues } from '../../../src/formats/iwrf/samples.ts';
import { saturationScale, sigmetTable } from '../../../src/formats/sigmet-float.ts';
import { RecordWindow } from '../../../src/formats/simd/host.ts';
import { blockAt } from '../../../src/formats/tsarchive/blocks.ts';
import { KEYS, TAGS } from '../../../src/formats/tsarchive/records.ts';
import { temporaryFolder } from '../../support/files.js';
import { series } from '../../support/pulse-files.js';
import { tsArchivePulse } from '../../support/writers.js';

const { write } = temporaryFolder();

function withWindow(bytes, use) {
  const source = new ByteSource(write(bytes, 'window'));
  try {
    return use(new RecordWindow(source), source);
  } finally {
    source.close();
  }
}

const WORDS = Uint16Array.from({ length: 65536 }, (_, word) => word);

/** Every word, from an odd offset and in rows of an awkward length. */
function unpacked(packing, scale, shift = 0) {
  const target = new Float32Array(WORDS.length);
  withWindow(Buffer.concat([Buffer.alloc(1), Buffer.from(WORDS.buffer)]), (window) => {
    for (let at = 0; at < WORDS.length; at += 1002)
      window.unpack(packing, 1 + 2 * at, Math.min(1002, WORDS.length - at), scale, shift, target, at);
  });
  return target;
}

test.each(['high-snr', 'legacy'])('the kernel unpacks every %s word exactly as the table does', (packing) => {
  const scale = saturationScale(6);
  const table = sigmetTable(packing);
  expect(
    unpacked(packing, scale).filter((value, word) => value !== Math.fround(scale * table[word])),
  ).toHaveLength(0);
});

test.each([0, -0.37])('the kernel scales every 16-bit count as plain code does, with offset %d', (offset) => {
  const [scale, shift] = [3.1e-5, offset].map(Math.fround);
  const plain = new Float32Array(WORDS.length);
  decodeValues(2, new Int16Array(WORDS.buffer), scale, shift, plain);
  // With an offset, the kernel rounds twice.
  expect(
    unpacked('scaled', scale, shift).filter(
      (value, i) => !(Math.abs(value - plain[i]) <= (offset ? 2e-7 : 0)),
    ),
  ).toHaveLength(0);
});

test('the kernel reads a header as the text parser does, or declines it', () => {
  const [pulse] = series(1, () => ({
    counter: -5,
    keys: { 'uiqOnce.iLong': '9999 3', iVecOffsetPulse2: 0 },
  }));
  const edit = fc.tuple(
    fc.noBias(fc.nat(520)),
    fc.constantFrom(
      '',
      ' ',
      '\n',
      '=',
      '-',
      '.5',
      '7',
      '\0',
      'iAz=3\n',
      'rvp8PulseHdr end\n',
      '9'.repeat(20),
    ),
    fc.nat(1),
  );
  const outcomes = new Set();
  const property = fc.property(
    fc.array(edit, { maxLength: 2 }),
    fc.constantFrom('rvp8', 'rvpts'),
    fc.boolean(),
    (edits, tag, padded) => {
      let text = tsArchivePulse(pulse, { fullHeader: true, tag, padded }).toString('latin1');
      for (const [at, inserted, removed] of edits)
        text = text.slice(0, at) + inserted + text.slice(at + removed);
      withWindow(Buffer.from(text, 'latin1'), (window, source) => {
        window.setKeys(KEYS, TAGS);
        const length = window.parseHeader(0, 1024, KEYS.length);
        outcomes.add(length > 0);
        if (!edits.length) expect(length).toBeGreaterThan(400);
        if (!length) return;
        const block = blockAt(source, 0);
        const plain = KEYS.flatMap((key) => [...block.numbers(key), NaN, NaN].slice(0, 2));
        // Adding zero turns −0 into 0.
        expect([length, ...window.values.subarray(0, plain.length)]).toEqual([
          block.end,
          ...plain.map((value) => value + 0),
        ]);
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
  expect(outcomes).toEqual(new Set([true, false]));
});
