import { InputError } from '../../errors.js';
import { deflatedStorage } from '../arrays/deflated.js';
import { bytesInMemory, packedStorage, type Bytes } from '../arrays/packed.js';
import { arrayFile, StoredArray, type Storage } from '../arrays/stored-array.js';
import type { ByteSource } from '../byte-source.js';
import { inflatedHead, type Deflated } from '../compression.js';
import { namedArraysRecording } from '../named-arrays.js';
import { npyArray, npyHeader } from './npy.js';
import type { Reader } from '../recording.js';
import { extentOfMember, zipMembers, type ZipMember } from '../zip.js';

// NumPy's .npz: a zip archive of .npy files, stored by numpy.savez and deflated by numpy.savez_compressed.

const [STORED, DEFLATED] = [0, 8];
/** Enough of a stream for the header of any plain array. */
const HEAD_BYTES = 2048;

function arrayOf(member: ZipMember, source: ByteSource): StoredArray[] {
  const name = member.name.replace(/\.npy$/, '');
  if (member.encrypted || (member.method !== STORED && member.method !== DEFLATED))
    throw new InputError(
      `${member.name} is encrypted, or packed by zip method ${member.method}. Save it again with numpy.savez.`,
    );
  const { start, end } = extentOfMember(source, member);
  const packed: Deflated = { name: `Array ${name}`, source, start, end, kind: 'raw', crc32: member.crc32 };
  const stored: Bytes = {
    size: end - start,
    readInto: (offset, target) => source.readInto(start + offset, target),
  };
  const found = npyArray(
    npyHeader(member.method === STORED ? stored : bytesInMemory(inflatedHead(packed, HEAD_BYTES))),
  );
  if (!found) return [];
  const { shape, layout } = found;
  const tagged = { shape, layouts: 1, firstTag: 0, tagBytes: 0, layoutAt: () => ({ ...layout, nextTag: 0 }) };
  const storage = (): Storage =>
    member.method === STORED ? packedStorage(stored, [layout]) : deflatedStorage(packed, tagged);
  return [new StoredArray({ name, shape, complex: layout.parts.length === 2, type: layout.type, storage })];
}

export const read: Reader = (source, context) => {
  const arrays = zipMembers(source)
    .filter((member) => member.name.endsWith('.npy'))
    .flatMap((member) => arrayOf(member, source));
  return namedArraysRecording('NumPy .npz', arrayFile(arrays), context);
};
