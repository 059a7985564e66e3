import type { ReadContext } from '../recording.js';
import type { Cube, Stretch } from './cube.js';

/** The most that a thread keeps of one recording: 12 beams of 256 gates and 4096 pulses. */
const KEPT_BYTES = 96 * 2 ** 20;

/**
 * The memory of the last recording that this thread closed. The collector frees so large a buffer too late, which
 * would double the peak of a campaign.
 */
let spare: Float32Array | undefined;

/**
 * Reads a cube's beams. Where they are interleaved, as in MATLAB's order, or compressed together, reading one costs
 * as much as reading all. The wanted beams are then gathered in one pass and kept, as many at a time as fit.
 */
export class BeamReader {
  /** Whether a few pulses cost far more than their share of a beam. */
  readonly readsWhole: boolean;
  /** How many beams can be kept; 0 if each read goes to the file. */
  private readonly room: number;
  private readonly beamLength: number;
  private wanted: number[] = [];
  private kept = new Map<number, Float32Array>();
  private memory?: Float32Array;

  constructor(
    private readonly cube: Cube,
    private readonly spill: ReadContext['spill'],
    keptBytes = KEPT_BYTES,
  ) {
    this.beamLength = 2 * cube.pulses * cube.gates;
    const apart = cube.isSlowest('beam', ['frame', 'pulse', 'gate']);
    this.room = apart ? 0 : Math.floor(keptBytes / 4 / this.beamLength);
    this.readsWhole = !this.room && !cube.isSlowest(cube.lengthOf('frame') > 1 ? 'frame' : 'pulse', ['gate']);
  }

  /** Gives up the beams that are kept, and finds places for others. Neighbours share a stretch, to be copied at once. */
  private placesFor(beams: readonly number[]): Required<Stretch>[] {
    const { beamLength } = this;
    const length = beams.length * beamLength;
    this.close();
    const memory = (this.memory = spare && spare.length >= length ? spare : new Float32Array(length));
    spare = undefined;
    const starts = [...beams.keys()].filter((i) => beams[i] !== beams[i - 1] + 1);
    return starts.map((start, run) => {
      const end = starts[run + 1] ?? beams.length;
      return {
        beam: beams[start],
        beams: end - start,
        firstPulse: 0,
        pulses: this.cube.pulses,
        target: memory.subarray(start * beamLength, end * beamLength),
      };
    });
  }

  private keep(stretches: readonly Required<Stretch>[]): void {
    const { beamLength } = this;
    for (const { beam, beams, target } of stretches)
      for (let i = 0; i < beams; i++)
        this.kept.set(beam + i, target.subarray(i * beamLength, (i + 1) * beamLength));
  }

  /** Whether the passes for so many beams would otherwise inflate the same bytes again, or mostly read unwanted ones. */
  private gainsBySpilling(beams: number): boolean {
    const { cube } = this;
    const interleaved = beams > 1 && !cube.isSlowest('beam', ['frame', 'pulse', 'gate']);
    return cube.parts.some(({ storage: { stream, chunk } }) =>
      chunk
        ? beams > 1 && chunk[cube.axes.indexOf('beam')] > 1
        : stream || (interleaved && beams <= cube.beams / 2),
    );
  }

  async prepare(beams: readonly number[]): Promise<void> {
    this.wanted = [...new Set(beams)];
    if (this.wanted.every((beam) => this.kept.has(beam))) return;
    if (this.wanted.length > this.room) {
      const sorted = this.wanted.toSorted((x, y) => x - y);
      const [first, last] = [sorted[0], sorted[sorted.length - 1]];
      if (this.gainsBySpilling(last - first + 1)) await this.cube.spill(first, last, this.spill);
      return;
    }
    const stretches = this.placesFor(this.wanted);
    await this.cube.fillStreaming(stretches);
    this.keep(stretches);
  }

  /** A beam, and those that are likely to be read next. */
  private groupFrom(beam: number): number[] {
    const place = this.wanted.indexOf(beam);
    if (place >= 0) return this.wanted.slice(place, place + this.room);
    const following = Array.from({ length: Math.min(this.room, this.cube.beams - beam) }, (_, i) => beam + i);
    return following.filter((each) => each === beam || this.cube.holds(each));
  }

  read(stretch: Stretch): void {
    const { beam, firstPulse, pulses, target } = stretch;
    if (!this.room) return this.cube.fill([stretch]);
    if (!this.kept.has(beam)) {
      const stretches = this.placesFor(this.groupFrom(beam));
      this.cube.fill(stretches);
      this.keep(stretches);
    }
    const rowLength = 2 * this.cube.gates;
    target.set(this.kept.get(beam)!.subarray(firstPulse * rowLength, (firstPulse + pulses) * rowLength));
  }

  close(): void {
    this.kept.clear();
    spare = this.memory ?? spare;
    this.memory = undefined;
  }
}
