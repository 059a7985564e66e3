import { viewOf, type ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { BLANK, SWEEP_START, type PulseLog } from '../pulses/log.js';
import { horizontalFlag } from '../pulses/polarisation.js';
import type { Decode, PulseStream } from '../pulses/stream.js';
import type { ReadOptions } from '../recording.js';
import { RecordWindow } from '../simd/host.js';

/** Offsets in a pulse's header, which grew in version 7. */
export const SHORT_PULSE = { bytes: 106, marker: 40, elevation: 90, azimuth: 94 };
export const LONG_PULSE = { bytes: 192, marker: 44, elevation: 92, azimuth: 96 };
const [STATUS, RAW_GATES, FILTERED_GATES, SECONDS, MICROSECONDS] = [24, 32, 36, 48, 56];

const [SKIPPED, RING_FILTER] = [0x10, 0x100];
const SWEEP_MARKER = 2;

export interface Layout {
  /** Where the first pulse starts. */
  first: number;
  pulse: typeof SHORT_PULSE;
  /** Raw receiver counts, or floats after the matched filter. */
  raw: boolean;
}

function gatesOffset({ raw }: Layout): number {
  return raw ? RAW_GATES : FILTERED_GATES;
}

/** Two channels follow the header. */
function recordBytes({ pulse, raw }: Layout, gates: number): number {
  return pulse.bytes + gates * (raw ? 8 : 16);
}

/** The gates of the header at a place, or 0. The format has no sync marks, so a header is known only by being plausible. */
function gatesAt(view: DataView, at: number, layout: Layout): number {
  const gates = view.getUint32(at + gatesOffset(layout), true);
  const timely =
    !view.getUint32(at + SECONDS + 4, true) &&
    !view.getUint32(at + MICROSECONDS + 4, true) &&
    view.getUint32(at + MICROSECONDS, true) <= 1e6;
  const pointed =
    Math.abs(view.getFloat32(at + layout.pulse.azimuth, true)) <= 720 &&
    Math.abs(view.getFloat32(at + layout.pulse.elevation, true)) <= 360;
  return gates <= LIMITS.gates && timely && pointed ? gates : 0;
}

/** Whether two like pulses stand one after the other here. */
export function startsPulses(source: ByteSource, offset: number, layout: Layout): boolean {
  const headerAt = (at: number): { gates: number; counter: number } | undefined => {
    if (at + layout.pulse.bytes > source.size) return undefined;
    const view = viewOf(source.read(at, layout.pulse.bytes));
    const gates = gatesAt(view, 0, layout);
    return gates ? { gates, counter: view.getUint32(0, true) } : undefined;
  };
  const first = headerAt(offset);
  const second = first && headerAt(offset + recordBytes(layout, first.gates));
  return second !== undefined && second.gates === first?.gates && second.counter > first.counter;
}

/** The pulses of a RadarKit file. They carry times but no PRT, so each is logged with the file header's. */
export class RadarKitStream implements PulseStream {
  readonly start: number;
  readonly slackBytes = 0;
  readonly window: RecordWindow;
  ringFiltered = false;
  /** Those of the last pulse read. */
  private gates = 0;

  constructor(
    readonly source: ByteSource,
    private readonly layout: Layout,
    private readonly prtMs: number,
    private readonly options: ReadOptions,
  ) {
    this.start = layout.first;
    this.window = new RecordWindow(source);
  }

  step(log: PulseLog, offset: number): number {
    const { source, layout } = this;
    const { view } = this.window;
    const isHeaderCut = offset + layout.pulse.bytes > source.size;
    const at = this.window.hold(offset, layout.pulse.bytes);
    const gates = isHeaderCut ? 0 : gatesAt(view, at, layout);
    const expected =
      gates > 0 && (!this.gates || gates === this.gates || startsPulses(source, offset, layout));
    const end = offset + recordBytes(layout, gates);
    if (expected ? end > source.size : isHeaderCut) {
      log.addCut(offset);
      return source.size;
    }
    if (!expected) {
      const resumed = this.resynchronise(offset + 1);
      log.addLostFraming(offset, resumed);
      return resumed;
    }
    this.gates = gates;
    const [counter, status] = [view.getUint32(at, true), view.getUint32(at + STATUS, true)];
    this.ringFiltered ||= Boolean(status & RING_FILTER);
    log.add({
      offset,
      counter,
      timeMs: 1000 * view.getUint32(at + SECONDS, true) + view.getUint32(at + MICROSECONDS, true) / 1000,
      azimuthDeg: view.getFloat32(at + layout.pulse.azimuth, true),
      elevationDeg: view.getFloat32(at + layout.pulse.elevation, true),
      prtMs: this.prtMs,
      gates,
      flags:
        (status & SKIPPED ? BLANK : 0) |
        (view.getUint32(at + layout.pulse.marker, true) & SWEEP_MARKER ? SWEEP_START : 0) |
        horizontalFlag(this.options.alternating, counter, false),
    });
    return end;
  }

  pulseNear(offset: number): number | undefined {
    const { layout, window } = this;
    if (offset + recordBytes(layout, this.gates) > this.source.size) return undefined;
    return gatesAt(window.view, window.hold(offset, layout.pulse.bytes), layout) === this.gates
      ? offset
      : undefined;
  }

  findings(): string {
    return String(this.ringFiltered);
  }

  /** Receiver 0 is H, and 1 is V. */
  decoderOf(receiver: number): Decode {
    const { raw, pulse } = this.layout;
    return (log, entry, gates, target, at) => {
      const first = log.offset[entry] + pulse.bytes + receiver * log.gates[entry] * (raw ? 4 : 8);
      if (raw) this.window.unpack('scaled', first, 2 * gates, 1, 0, target, at);
      else this.window.copyFloats(first, 2 * gates, target, at);
    };
  }

  /** The next place where pulses with as many gates as the last one start. */
  private resynchronise(from: number): number {
    const { source, layout } = this;
    if (!this.gates) return source.size;
    const lead = gatesOffset(layout);
    const pattern = new Uint8Array(Uint32Array.of(this.gates).buffer);
    const found = source.find(pattern, from + lead, (place) => startsPulses(source, place - lead, layout));
    return found === source.size ? found : found - lead;
  }
}
