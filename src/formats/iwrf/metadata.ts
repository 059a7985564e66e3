// What IWRF's metadata packets say. They come at any time, and each value stays in force until it is replaced.

type Kind = 'float' | 'integer';

/** The fields that matter: the packet's id, the offset in it, and the kind of number. */
const FIELDS = {
  wavelengthCm: [0x02, 80, 'float'],
  mode: [0x05, 56, 'integer'],
  phaseMode: [0x05, 60, 'integer'],
  prfMode: [0x05, 64, 'integer'],
  prtUs: [0x05, 72, 'float'],
  secondPrtUs: [0x05, 76, 'float'],
  firstRangeM: [0x05, 92, 'float'],
  spacingM: [0x05, 96, 'float'],
  polarisationMode: [0x05, 128, 'integer'],
  calibrationWavelengthCm: [0x08, 56, 'float'],
  transmitterMode: [0x0b, 64, 'integer'],
  transmitterPhaseMode: [0x0b, 72, 'integer'],
  rvpWavelengthCm: [0x70, 196, 'float'],
  saturationDbm: [0x70, 200, 'float'],
} satisfies Record<string, [id: number, offset: number, kind: Kind]>;

export type FieldName = keyof typeof FIELDS;

const NAMES = Object.keys(FIELDS) as FieldName[];
/** For the others, zero means "not set". */
const MAY_BE_ZERO: readonly FieldName[] = ['saturationDbm', 'firstRangeM'];

/** NaN for IWRF's mark of a missing value. */
export function given(value: number): number {
  return Math.abs(value + 9999) < 0.01 ? NaN : value;
}

interface Change {
  offset: number;
  value: number;
}

/** Where the value in force at an offset was set; 0 for the first value, which also holds for what came before it. */
export function lastChange(changes: readonly Change[], offset: number): number {
  for (let i = changes.length - 1; i > 0; i--) if (changes[i].offset <= offset) return changes[i].offset;
  return 0;
}

/** One radar's metadata. */
export class Metadata {
  /** Each value that a field took, with the offset of its packet, in the file's order. */
  readonly changes = Object.fromEntries(NAMES.map((name) => [name, []])) as unknown as Record<
    FieldName,
    Change[]
  >;

  /** Takes in the packet that stands at `offset` in the file. Reading one twice changes nothing. */
  read(id: number, offset: number, packet: DataView, littleEndian: boolean): void {
    for (const name of NAMES) {
      const [ownId, at, kind] = FIELDS[name];
      if (ownId !== id || at + 4 > packet.byteLength) continue;
      const value = given(
        kind === 'float' ? packet.getFloat32(at, littleEndian) : packet.getInt32(at, littleEndian),
      );
      const isSet = Number.isFinite(value) && (value !== 0 || MAY_BE_ZERO.includes(name));
      if (!isSet || this.at(name, offset) === value) continue;
      const changes = this.changes[name];
      changes.splice(changes.findLastIndex((change) => change.offset < offset) + 1, 0, { offset, value });
    }
  }

  at(name: FieldName, offset: number): number | undefined {
    const changes = this.changes[name];
    return (changes.findLast((change) => change.offset <= offset) ?? changes.at(0))?.value;
  }

  /** The values taken by the first of these fields that was ever set. */
  valuesOf(...names: FieldName[]): number[] {
    const changes = names.map((name) => this.changes[name]).find((some) => some.length) ?? [];
    return changes.map((change) => change.value);
  }
}

export function holdsMetadata(id: number): boolean {
  return NAMES.some((name) => FIELDS[name][0] === id);
}
