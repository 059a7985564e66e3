import { grown } from '../../arrays.js';
import { checkCount, LIMITS } from '../limits.js';

/** Pulses were lost just before this one. */
export const GAP = 1;
/** The antenna was on its way somewhere, or the pulse is otherwise not to be used. */
export const TRANSIT = 2;
/** The file marks this pulse as sent in H. It means something only if the mark changes. */
export const HORIZONTAL = 4;
/** Bytes just before this pulse are corrupt. */
export const AFTER_DAMAGE = 8;

/** What a pulse's header says. An angle or PRT that it does not give is NaN. */
export interface Pulse {
  /** Where the reader can find the pulse again. */
  offset: number;
  /** Rises by one with each pulse, modulo 2³². */
  counter: number;
  azimuthDeg: number;
  elevationDeg: number;
  /** Since the pulse before. */
  prtMs: number;
  gates: number;
  flags: number;
  sweep?: number;
  /** The reader's number for the gate geometry. */
  geometry?: number;
}

const MAX_DAMAGE_REPORTS = 5;
const FIRST_CAPACITY = 1024;

/** The headers of a file's pulses, by column: 37 bytes a pulse. */
export class PulseLog {
  length = 0;
  offset = new Float64Array(0);
  counter = new Uint32Array(0);
  azimuthDeg = new Float32Array(0);
  elevationDeg = new Float32Array(0);
  prtMs = new Float32Array(0);
  gates = new Uint32Array(0);
  sweep = new Int32Array(0);
  geometry = new Uint32Array(0);
  flags = new Uint8Array(0);
  readonly damage: string[] = [];
  /** True while nothing sound has followed the last damage. */
  damaged = false;

  /** `endOffset` is about where the pulses' offsets will end. It only sizes the columns. */
  constructor(private readonly endOffset: number) {}

  add(pulse: Pulse): void {
    const i = this.length++;
    if (i === this.offset.length) this.grow(pulse.offset);
    this.offset[i] = pulse.offset;
    this.counter[i] = pulse.counter;
    this.azimuthDeg[i] = pulse.azimuthDeg;
    this.elevationDeg[i] = pulse.elevationDeg;
    this.prtMs[i] = pulse.prtMs;
    this.gates[i] = pulse.gates;
    this.sweep[i] = pulse.sweep ?? 0;
    this.geometry[i] = pulse.geometry ?? 0;
    this.flags[i] = pulse.flags | (this.damaged ? AFTER_DAMAGE | GAP : 0);
    this.damaged = false;
  }

  addDamage(message: string): void {
    if (this.damage.length < MAX_DAMAGE_REPORTS) this.damage.push(message);
    else this.damage[MAX_DAMAGE_REPORTS] = 'It is damaged in more places.';
    this.damaged = true;
  }

  addCut(offset: number): void {
    this.addDamage(`It is cut short in the record at byte ${offset}. Copy it again to get the rest.`);
  }

  /** No record stands where the last one ended, so that one may hold foreign bytes too, and is dropped. */
  addLostFraming(offset: number, resumed: number): void {
    if (this.length && !this.damaged) this.length--;
    this.addDamage(
      `Bytes ${offset} to ${resumed} are corrupt and were passed over. Copy it again to get them.`,
    );
  }

  /** To what the pulses so far suggest for the whole file, since columns that are outgrown linger in memory. */
  private grow(offset: number): void {
    const length = checkCount('pulses', this.length, LIMITS.pulses);
    const factor = Math.max(1.05 * (this.endOffset / offset) || 0, 1.25);
    const capacity =
      length > FIRST_CAPACITY ? Math.min(Math.ceil(factor * length), LIMITS.pulses) : FIRST_CAPACITY;
    this.offset = grown(new Float64Array(capacity), this.offset);
    this.counter = grown(new Uint32Array(capacity), this.counter);
    this.azimuthDeg = grown(new Float32Array(capacity), this.azimuthDeg);
    this.elevationDeg = grown(new Float32Array(capacity), this.elevationDeg);
    this.prtMs = grown(new Float32Array(capacity), this.prtMs);
    this.gates = grown(new Uint32Array(capacity), this.gates);
    this.sweep = grown(new Int32Array(capacity), this.sweep);
    this.geometry = grown(new Uint32Array(capacity), this.geometry);
    this.flags = grown(new Uint8Array(capacity), this.flags);
  }
}

/** Pulses `start` to `end` − 1. */
export interface Run {
  start: number;
  end: number;
}

/** The share of the pulses after the first that pass a test. */
export function shareOf(log: PulseLog, passes: (i: number) => boolean): number {
  let passed = 0;
  for (let i = 1; i < log.length; i++) if (passes(i)) passed++;
  return passed / Math.max(1, log.length - 1);
}
