import { viewOf, type ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { SWEEP_START, TRANSIT, type PulseLog } from '../pulses/log.js';
import { horizontalFlag } from '../pulses/polarisation.js';
import type { PulseStream } from '../pulses/stream.js';
import type { ReadOptions } from '../recording.js';
import { scalarBytes, type ScalarType } from '../scalars.js';
import { RecordWindow } from '../simd/host.js';
import { given, holdsMetadata, lastChange, Metadata } from './metadata.js';

export const PULSE_HEADER_BYTES = 256;
const COMMON_BYTES = 56;
const MAX_PACKET_BYTES = 10_000_000;
const FIRST_ID = 0x77770000;
const PULSE = 0x0c;
const SWEEP_START_EVENT = 4;

/** Offsets in a pulse packet. */
// prettier-ignore
export const AT = {
  radar: 20, seconds: 24, nanoseconds: 32, counter: 56, sweep: 76, elevation: 88, azimuth: 92, prt: 96, gates: 108,
  channels: 112, encoding: 116, horizontal: 120, transition: 124, cohered: 128, burstPhase: 172, scale: 204,
  offset: 208, burstGates: 212, firstRange: 216, spacing: 220, events: 224,
} as const;

/** By iq_encoding, the type of a stored number. */
export const ENCODINGS: readonly (ScalarType | undefined)[] = [undefined, 'f32', 'i16', 'i16', 'u16', 'i32'];
const PAIR_BYTES = ENCODINGS.map((type) => (type ? 2 * scalarBytes(type) : 0));

/** The bytes of one I/Q pair; 0 for an unknown encoding. */
export function pairBytes(encoding: number): number {
  return PAIR_BYTES[encoding] ?? 0;
}

/**
 * A pulse's gates. A range or spacing of 0 means that the pulse gave none, so the metadata in force at the file offset
 * `since` applies.
 */
export interface Geometry {
  firstRangeM: number;
  spacingM: number;
  channels: number;
  since: number;
}

/** An IWRF file, as a run of packets. Only the first pulse's radar is followed. */
export class IwrfStream implements PulseStream {
  readonly start = 0;
  readonly slackBytes = 0;
  readonly window: RecordWindow;
  readonly littleEndian: boolean;
  /** By a pulse's geometry number. */
  readonly geometries: Geometry[] = [];
  otherRadars = false;
  /** Whether any pulse says that its transmit phase is still in the samples. */
  uncohered = false;
  /** Whether any pulse gives its own PRT. */
  prtInPulses = false;
  metadata = new Metadata();
  private readonly byRadar = new Map<number, Metadata>();
  private readonly geometryNumbers = new Map<string, number>();
  private lastGeometry = 0;
  private radar?: number;

  constructor(
    readonly source: ByteSource,
    private readonly options: ReadOptions,
  ) {
    this.window = new RecordWindow(source);
    this.littleEndian = source.peek(0, 4).toString('latin1', 2, 4) === 'ww';
  }

  /** Here and in the next method, `at` is a position in the window's buffer, not an offset in the file. */
  integer(at: number): number {
    return this.window.view.getInt32(at, this.littleEndian);
  }

  float(at: number): number {
    return given(this.window.view.getFloat32(at, this.littleEndian));
  }

  step(log: PulseLog, offset: number): number {
    const left = this.source.size - offset;
    const at = this.window.hold(offset, PULSE_HEADER_BYTES);
    const length = left < 8 ? COMMON_BYTES : this.packetLength(this.window.view, at);
    if (!length || length > left) {
      const resumed = this.resynchronise(offset + 1);
      if (length && resumed === this.source.size) log.addCut(offset);
      else log.addLostFraming(offset, resumed);
      return resumed;
    }
    const id = this.integer(at) - FIRST_ID;
    const radar = this.integer(at + AT.radar);
    if (id === PULSE) {
      const fault = this.pulseFault(at, length);
      if (fault) log.addDamage(`The pulse at byte ${offset} has ${fault}.`);
      else if (this.radar !== undefined && radar !== this.radar) this.otherRadars = true;
      else this.logPulse(log, offset, at);
    } else if (holdsMetadata(id)) {
      const packet = viewOf(this.window.bytes.subarray(at, at + Math.min(length, PULSE_HEADER_BYTES)));
      this.metadataOf(radar).read(id, offset, packet, this.littleEndian);
    }
    return offset + length;
  }

  pulseNear(offset: number): number | undefined {
    if (offset + PULSE_HEADER_BYTES > this.source.size) return undefined;
    const at = this.window.hold(offset, PULSE_HEADER_BYTES);
    const length = this.packetLength(this.window.view, at);
    const isOurs = this.integer(at) === FIRST_ID + PULSE && this.integer(at + AT.radar) === this.radar;
    return isOurs && offset + length <= this.source.size && !this.pulseFault(at, length) ? offset : undefined;
  }

  findings(): string {
    return JSON.stringify([this.metadata.changes, this.otherRadars, this.uncohered, this.prtInPulses]);
  }

  /** The metadata of the pulses' radar, or else of the first radar that has any. */
  get anyMetadata(): Metadata {
    return (
      [this.metadata, ...this.byRadar.values()].find((some) =>
        Object.values(some.changes).some((list) => list.length),
      ) ?? this.metadata
    );
  }

  private metadataOf(radar: number): Metadata {
    const metadata = this.byRadar.get(radar) ?? new Metadata();
    this.byRadar.set(radar, metadata);
    return metadata;
  }

  /** 0 if these bytes do not start a packet. */
  private packetLength(view: DataView, at: number): number {
    if (at + 8 > view.byteLength || view.getUint32(at, this.littleEndian) >>> 12 !== FIRST_ID >>> 12)
      return 0;
    const length = view.getInt32(at + 4, this.littleEndian);
    return length >= COMMON_BYTES && length <= MAX_PACKET_BYTES ? length : 0;
  }

  /** The next packet that is followed by another, or by the end of the file. */
  private resynchronise(from: number): number {
    const { source } = this;
    const lengthAt = (offset: number): number => this.packetLength(viewOf(source.peek(offset, 8)), 0);
    const lead = this.littleEndian ? 2 : 0;
    const found = source.find(Buffer.from('ww'), from + lead, (place) => {
      const end = place - lead + lengthAt(place - lead);
      return end > place && (end === source.size || lengthAt(end) > 0);
    });
    return found === source.size ? found : found - lead;
  }

  private pulseFault(at: number, length: number): string | undefined {
    if (length < PULSE_HEADER_BYTES) return `only ${length} bytes`;
    const gates = this.integer(at + AT.gates);
    const channels = this.integer(at + AT.channels);
    const encoding = this.integer(at + AT.encoding);
    if (!pairBytes(encoding)) return `the unknown sample encoding ${encoding}`;
    const needed =
      PULSE_HEADER_BYTES +
      pairBytes(encoding) * channels * (gates + Math.max(0, this.integer(at + AT.burstGates)));
    const fits = gates >= 1 && gates <= LIMITS.gates && channels >= 1 && channels <= 4 && needed <= length;
    return fits ? undefined : `${gates} gates in ${channels} channels, which do not fit its ${length} bytes`;
  }

  private geometryAt(offset: number, at: number): number {
    const firstRangeM = this.float(at + AT.firstRange) || 0;
    const spacingM = this.float(at + AT.spacing) || 0;
    const channels = this.integer(at + AT.channels);
    const { changes } = this.metadata;
    const since = Math.max(
      firstRangeM ? 0 : lastChange(changes.firstRangeM, offset),
      spacingM ? 0 : lastChange(changes.spacingM, offset),
    );
    const last = this.geometries[this.lastGeometry] as Geometry | undefined;
    if (
      last?.firstRangeM === firstRangeM &&
      last.spacingM === spacingM &&
      last.channels === channels &&
      last.since === since
    )
      return this.lastGeometry;
    return this.changeGeometry({ firstRangeM, spacingM, channels, since });
  }

  private changeGeometry(geometry: Geometry): number {
    const key = JSON.stringify(geometry);
    this.lastGeometry = this.geometryNumbers.get(key) ?? this.geometries.push(geometry) - 1;
    this.geometryNumbers.set(key, this.lastGeometry);
    return this.lastGeometry;
  }

  private logPulse(log: PulseLog, offset: number, at: number): void {
    if (this.radar === undefined) this.metadata = this.metadataOf((this.radar = this.integer(at + AT.radar)));
    const { littleEndian } = this;
    const { view } = this.window;
    // Of a 64-bit number, only the low half is needed.
    const low = littleEndian ? 0 : 4;
    const counter = view.getInt32(at + AT.counter + low, littleEndian);
    const isTimed = view.getInt32(at + AT.seconds + 4 - low, littleEndian) === 0;
    const seconds = view.getUint32(at + AT.seconds + low, littleEndian);
    const nanoseconds = view.getInt32(at + AT.nanoseconds, littleEndian);
    const ownPrtS = view.getFloat32(at + AT.prt, littleEndian);
    const events = view.getInt32(at + AT.events, littleEndian);
    const isMarked = view.getInt32(at + AT.horizontal, littleEndian) !== 0;
    this.uncohered ||= view.getInt32(at + AT.cohered, littleEndian) === 0;
    this.prtInPulses ||= ownPrtS > 0;
    log.add({
      offset,
      counter,
      timeMs: isTimed ? 1000 * seconds + Math.max(0, nanoseconds) / 1e6 : NaN,
      azimuthDeg: given(view.getFloat32(at + AT.azimuth, littleEndian)),
      elevationDeg: given(view.getFloat32(at + AT.elevation, littleEndian)),
      prtMs: ownPrtS > 0 ? 1000 * ownPrtS : (this.metadata.at('prtUs', offset) ?? NaN) / 1000,
      gates: view.getInt32(at + AT.gates, littleEndian),
      flags:
        horizontalFlag(this.options.alternating, counter, isMarked) |
        (view.getInt32(at + AT.transition, littleEndian) === 1 ? TRANSIT : 0) |
        (events > 0 && events & SWEEP_START_EVENT ? SWEEP_START : 0),
      sweepNumber: view.getInt32(at + AT.sweep, littleEndian),
      geometry: this.geometryAt(offset, at),
    });
  }
}
