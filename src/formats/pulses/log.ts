import { grown } from '../../arrays.js';
import { checkCount, LIMITS } from '../limits.js';

/** Pulses were lost just before this one. */
export const GAP = 1;
/** The file says that the antenna was on its way somewhere. The angles may say otherwise. */
export const TRANSIT = 2;
/** The file marks this pulse as sent in H. It means something only if the mark changes. */
export const HORIZONTAL = 4;
/** Bytes just before this pulse are corrupt. */
export const AFTER_DAMAGE = 8;
/** The pulse holds no echo: the transmitter was blanked, or the receiver skipped it. */
export const BLANK = 16;
/** The file marks this pulse as the first of a sweep. */
export const SWEEP_START = 32;

/** What a pulse's header says. A time, angle or PRT that it does not give is NaN. */
export interface Pulse {
  /** Where its record starts. */
  offset: number;
  /** For formats whose headers vary in length. */
  headerBytes?: number;
  /** Rises by one with each pulse, modulo 2³². Constant if the file has no counter. */
  counter: number;
  /** Since 1970, if the clock was set. */
  timeMs: number;
  azimuthDeg: number;
  elevationDeg: number;
  /** Since the pulse before. */
  prtMs: number;
  gates: number;
  flags: number;
  sweepNumber?: number;
  /** The reader's number for the gate geometry. */
  geometry?: number;
}

/** Entries `start` to `end` − 1 of a log. */
export interface Run {
  start: number;
  end: number;
}

const MAX_DAMAGE_REPORTS = 5;

/** The headers of a file's pulses, by column: 53 bytes an entry. The log of a skimmed file leaves most pulses out. */
export class PulseLog {
  length = 0;
  /** The pulse's position among all the file's pulses, from 0. */
  place = new Uint32Array(0);
  offset = new Float64Array(0);
  headerBytes = new Uint32Array(0);
  counter = new Uint32Array(0);
  timeMs = new Float64Array(0);
  azimuthDeg = new Float32Array(0);
  elevationDeg = new Float32Array(0);
  prtMs = new Float32Array(0);
  gates = new Uint32Array(0);
  sweepNumber = new Int32Array(0);
  geometry = new Uint32Array(0);
  flags = new Uint8Array(0);
  readonly damage: string[] = [];
  /** True while nothing sound has followed the last damage. */
  damaged = false;
  /** Whether there is any damage other than a cut end. */
  corrupt = false;
  /** Flags for the next pulse, from records that came before it. */
  pendingFlags = 0;

  constructor(capacity = 1024) {
    this.resize(capacity);
  }

  add(pulse: Pulse): void {
    const i = this.length++;
    if (i === this.offset.length) this.resize(2 * checkCount('pulses', this.length, LIMITS.pulses));
    this.place[i] = i && this.place[i - 1] + 1;
    this.offset[i] = pulse.offset;
    this.headerBytes[i] = pulse.headerBytes ?? 0;
    this.counter[i] = pulse.counter;
    this.timeMs[i] = pulse.timeMs;
    this.azimuthDeg[i] = pulse.azimuthDeg;
    this.elevationDeg[i] = pulse.elevationDeg;
    this.prtMs[i] = pulse.prtMs;
    this.gates[i] = pulse.gates;
    this.sweepNumber[i] = pulse.sweepNumber ?? 0;
    this.geometry[i] = pulse.geometry ?? 0;
    this.flags[i] = pulse.flags | this.pendingFlags | (this.damaged ? AFTER_DAMAGE | GAP : 0);
    this.pendingFlags = 0;
    this.damaged = false;
  }

  addDamage(message: string): void {
    this.report(message);
    this.corrupt = true;
  }

  addCut(offset: number): void {
    this.report(`It is cut short in the record at byte ${offset}. Copy it again to get the rest.`);
  }

  /** No record stands where the last one ended, so that one may hold foreign bytes too, and is dropped. */
  addLostFraming(offset: number, resumed: number): void {
    if (this.length && !this.damaged) this.length--;
    this.addDamage(
      `Bytes ${offset} to ${resumed} are corrupt and were passed over. Copy it again to get them.`,
    );
  }

  get lastPlace(): number {
    return this.place[this.length - 1];
  }

  get whole(): Run {
    return { start: 0, end: this.length };
  }

  /** The pulses in a run, those left out of the log included. */
  pulsesIn({ start, end }: Run): number {
    return end > start ? this.place[end - 1] - this.place[start] + 1 : 0;
  }

  /** How many pulses an entry lies after the entry before: 1, unless some were left out. */
  stepTo(i: number): number {
    return this.place[i] - this.place[i - 1];
  }

  isSkimmed(run: Run): boolean {
    return this.pulsesIn(run) > run.end - run.start;
  }

  /** The entry of the pulse at a place, or the last before it if that pulse was left out. */
  entryAt(place: number): number {
    if (place < this.length && this.place[place] === place) return place;
    let [low, high] = [0, this.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.place[middle] <= place) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  startsSweep(i: number): boolean {
    return (this.flags[i] & SWEEP_START) !== 0 || this.sweepNumber[i] !== this.sweepNumber[i - 1];
  }

  /** The share of the pulses that pass a test, among those whose predecessor is in the log too. */
  shareOf(passes: (log: PulseLog, i: number) => boolean): number {
    let passed = 0;
    let tested = 0;
    for (let i = 1; i < this.length; i++) {
      if (this.stepTo(i) > 1) continue;
      tested++;
      if (passes(this, i)) passed++;
    }
    return passed / Math.max(1, tested);
  }

  private report(message: string): void {
    if (this.damage.length < MAX_DAMAGE_REPORTS) this.damage.push(message);
    else this.damage[MAX_DAMAGE_REPORTS] = 'It is damaged in more places.';
    this.damaged = true;
  }

  private resize(wanted: number): void {
    const capacity = Math.min(wanted, LIMITS.pulses);
    this.place = grown(new Uint32Array(capacity), this.place);
    this.offset = grown(new Float64Array(capacity), this.offset);
    this.headerBytes = grown(new Uint32Array(capacity), this.headerBytes);
    this.counter = grown(new Uint32Array(capacity), this.counter);
    this.timeMs = grown(new Float64Array(capacity), this.timeMs);
    this.azimuthDeg = grown(new Float32Array(capacity), this.azimuthDeg);
    this.elevationDeg = grown(new Float32Array(capacity), this.elevationDeg);
    this.prtMs = grown(new Float32Array(capacity), this.prtMs);
    this.gates = grown(new Uint32Array(capacity), this.gates);
    this.sweepNumber = grown(new Int32Array(capacity), this.sweepNumber);
    this.geometry = grown(new Uint32Array(capacity), this.geometry);
    this.flags = grown(new Uint8Array(capacity), this.flags);
  }
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * About `most` of the `count` whole numbers from `first` on, in order: one from each of as many equal stretches. Its
 * place in its stretch never repeats, since a fixed stride could keep step with a dwell or with the ticks of a clock.
 */
export function spread(first: number, count: number, most: number): number[] {
  const stride = Math.floor(count / most) | 1;
  const numbers: number[] = [];
  for (let stretch = 0; stretch * stride < count; stretch++) {
    const width = Math.min(stride, count - stretch * stride);
    numbers.push(first + stretch * stride + Math.floor(width * ((stretch * GOLDEN_RATIO) % 1)));
  }
  return numbers;
}

/** Equal, or both NaN. */
export function same(x: number, y: number): boolean {
  return x === y || (x !== x && y !== y);
}
