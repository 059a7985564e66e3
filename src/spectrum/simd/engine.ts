import { instantiate, reserve, type Exports } from '../../wasm.js';
import type { Bands, SpectrumSet } from '../bands.js';
import type { Segment, SegmentSource, SpectrumEngine } from '../engine.js';
import { emptySurvey, surveyGate, type Survey } from '../sample-statistics.js';
import { hannEnergy, hannWindow } from '../window.js';
import { KERNEL_BASE64 } from './binary.generated.js';
import { binPlaces, twiddleTable } from './tables.js';

const LANES = 4;
/** Small enough to stay in the cache, and large enough that the reader's cost for each call is lost. */
const PIECE_BYTES = 1 << 18;
const MIN_PIECE_PULSES = 64;

// The layouts of series.as.ts.
const TALLY_BYTES = 128;
const TOTALS = 7;

type Kernel = Exports<
  'addPiece' | 'sortPiece' | 'surveyPair' | 'gather' | 'transform' | 'sumBands' | 'binPowers'
>;

// prettier-ignore
type Region = 'group' | 'units' | 'tallies' | 'totals' | 'window' | 'twiddles' | 'places' | 'bandPlaces' | 'edges' | 'out' | 'work' | 'piece' | 'series';
type Addresses = Record<Region, number>;

/** The kernel's memory: each region's size in bytes. */
function regionBytes(points: number, gates: number, piecePulses: number): Addresses {
  return {
    group: 64,
    units: 8 * LANES,
    tallies: (TALLY_BYTES / 2) * (gates + 1),
    totals: 8 * TOTALS * (gates + 1),
    window: 4 * points,
    twiddles: 8 * points,
    places: 4 * points,
    bandPlaces: 4 * points,
    edges: 2 * points,
    out: 32 * points,
    // One element more, which stays zero: a bin that is left out is read from there.
    work: 32 * (points + 1),
    piece: 8 * gates * (piecePulses + 1) + 8,
    series: pitchBytes(points) * (gates + 1),
  };
}

/** The odd distance between gates keeps them from competing for the same cache sets. */
function pitchBytes(points: number): number {
  return 8 * points + 64;
}

/** Single precision, four gates at a time. */
export class SimdEngine implements SpectrumEngine {
  private readonly kernel = instantiate(KERNEL_BASE64) as Kernel;
  private layout?: SimdSegment;

  load(source: SegmentSource): Segment {
    const { points, gates, readsWhole } = source;
    const fitting = Math.max(MIN_PIECE_PULSES, 2 ** Math.floor(Math.log2(PIECE_BYTES / 8 / gates)));
    const piecePulses = readsWhole ? points : Math.min(points, fitting);
    let { layout } = this;
    if (layout?.points !== points || layout.gates !== gates || layout.piecePulses !== piecePulses)
      layout = this.layout = new SimdSegment(this.kernel, points, gates, piecePulses);
    layout.fill(source);
    return layout;
  }
}

/**
 * Each gate's mean is taken out before the transform and put back afterwards. With a periodic Hann window that is
 * exact for any constant, and it keeps the rounding error of a strong DC line out of the floor.
 */
class SimdSegment implements Segment {
  readonly series: Float32Array[];
  readonly survey: Survey;
  private readonly at = {} as Addresses;
  private readonly floats: Float32Array;
  private readonly doubles: Float64Array;
  private readonly words: Uint32Array;

  constructor(
    private readonly kernel: Kernel,
    readonly points: number,
    readonly gates: number,
    readonly piecePulses: number,
  ) {
    const { at } = this;
    let end = 1024;
    for (const [region, bytes] of Object.entries(regionBytes(points, gates, piecePulses))) {
      at[region as Region] = end;
      end += 64 * Math.ceil(bytes / 64);
    }
    reserve(kernel.memory, end);
    const { buffer } = kernel.memory;
    this.floats = new Float32Array(buffer).fill(0, at.work / 4, at.piece / 4);
    this.doubles = new Float64Array(buffer);
    this.words = new Uint32Array(buffer);
    this.floats.set(hannWindow(points), at.window / 4);
    this.floats.set(twiddleTable(points), at.twiddles / 4);
    this.words.set(binPlaces(points), at.places / 4);
    this.series = Array.from(
      { length: gates },
      (_, gate) => new Float32Array(buffer, at.series + gate * pitchBytes(points), 2 * points),
    );
    this.survey = emptySurvey(gates);
  }

  fill({ read, overlap = 0 }: SegmentSource): void {
    const { kernel, at, points, gates, piecePulses } = this;
    const pitch = pitchBytes(points);
    if (overlap) for (const iq of this.series) iq.copyWithin(0, 2 * (points - overlap));
    for (let first = overlap; first < points; first += piecePulses) {
      const pulses = Math.min(piecePulses, points - first);
      read(first, pulses, this.floats.subarray(at.piece / 4, at.piece / 4 + 2 * pulses * gates));
      // The kernel can survey the pulses as they come only if it sees them all.
      if (overlap) kernel.sortPiece(at.piece, pulses, gates, at.series + 8 * first, pitch);
      else kernel.addPiece(at.piece, first, pulses, points, gates, at.series, pitch, at.tallies, at.totals);
    }
    if (overlap) this.resurvey();
    else this.takeSurveys();
  }

  resurvey(gates?: Iterable<number>): void {
    if (gates) {
      for (const gate of gates) {
        this.surveyPair(gate - (gate % 2));
        this.takeSurvey(gate);
      }
      return;
    }
    for (let gate = 0; gate < this.gates; gate += 2) this.surveyPair(gate);
    this.takeSurveys();
  }

  private surveyPair(gate: number): void {
    const { at, points } = this;
    const totals = at.totals + 8 * TOTALS * gate;
    this.kernel.surveyPair(this.series[gate].byteOffset, pitchBytes(points), points, at.tallies, totals);
  }

  private takeSurveys(): void {
    for (let gate = 0; gate < this.gates; gate++) this.takeSurvey(gate);
  }

  /** Fills in a gate's survey from the kernel's totals. */
  private takeSurvey(gate: number): void {
    const { doubles, survey, points } = this;
    const from = this.at.totals / 8 + TOTALS * gate;
    const power = doubles[from + 2] / points;
    survey.meanI[gate] = doubles[from] / points;
    survey.meanQ[gate] = doubles[from + 1] / points;
    survey.power[gate] = power;
    survey.lagOne[gate] = Math.sqrt(doubles[from + 3] ** 2 + doubles[from + 4] ** 2) / points;
    survey.whitePower[gate] = doubles[from + 5] / (6 * (points - 2));
    survey.spike[gate] = doubles[from + 6];
    const iq = this.series[gate];
    // Squares this far from 1 overflow or vanish in single precision.
    if (power > 1e25 || (power < 1e-20 && (power || iq[0] || iq[1]))) surveyGate(iq, survey, gate);
  }

  /** Transforms up to four gates, from `gates[first]` on. Each lane's unit turns its powers into the periodogram's. */
  private transform(gates: Int32Array, first: number): void {
    const { at, floats, points, survey } = this;
    const group = at.group / 4;
    const places = binPlaces(points);
    for (let lane = 0; lane < LANES; lane++) {
      const gate = gates[Math.min(first + lane, gates.length - 1)];
      this.words[group + lane] = this.series[gate].byteOffset;
      floats[group + 4 + lane] = survey.meanI[gate];
      floats[group + 8 + lane] = survey.meanQ[gate];
      // Near unit power, single precision can hold the squares.
      floats[group + 12 + lane] = Math.min(1 / Math.sqrt(survey.power[gate]), 1e37);
      this.doubles[at.units / 8 + lane] = 1 / (hannEnergy(points) * floats[group + 12 + lane] ** 2);
    }
    this.kernel.gather(at.group, points, at.window, at.work);
    this.kernel.transform(at.work, points, at.twiddles);
    for (let part = 0; part < 2 * LANES; part++) {
      const mean = floats[group + 4 + part] * floats[group + 12 + (part % LANES)];
      floats[(at.work + places[0]) / 4 + part] += (mean * points) / 2;
      floats[(at.work + places[1]) / 4 + part] -= (mean * points) / 4;
      floats[(at.work + places[points - 1]) / 4 + part] -= (mean * points) / 4;
    }
  }

  private binPower(bin: number, lane: number): number {
    const place = (this.at.work + this.words[this.at.places / 4 + bin]) / 4 + lane;
    return this.floats[place] ** 2 + this.floats[place + LANES] ** 2;
  }

  /** Tells the kernel where the bands lie, and where to find each of their bins. */
  private useBands({ edges, leftOut }: Bands): void {
    const { at, words, points } = this;
    words.set(edges, at.edges / 4);
    words.set(binPlaces(points), at.bandPlaces / 4);
    leftOut?.forEach((mark, bin) => {
      if (mark)
        words[at.bandPlaces / 4 + bin] = words[at.bandPlaces / 4 + ((points - bin) % points)] = 32 * points;
    });
  }

  addBands(gates: Int32Array, spectra: SpectrumSet, weight: number, bands = spectra.bands): void {
    this.useBands(bands);
    for (let i = 0; i < gates.length; i++) {
      if (i % LANES === 0) {
        const { at } = this;
        this.transform(gates, i);
        this.kernel.sumBands(at.work, this.points, at.bandPlaces, at.edges, bands.count, at.out);
      }
      this.takeBands(i, spectra, weight, bands.weights);
    }
  }

  /** Adds the kernel's sums in one lane to the ith of the spectra. */
  private takeBands(
    i: number,
    { zeroBins, sideBins, values }: SpectrumSet,
    weight: number,
    weights: Float64Array,
  ): void {
    const { at, floats, points } = this;
    const lane = i % LANES;
    const count = weights.length;
    const unit = this.doubles[at.units / 8 + lane];
    zeroBins[i] += weight * unit * this.binPower(0, lane);
    sideBins[i] += weight * unit * (this.binPower(1, lane) + this.binPower(points - 1, lane));
    for (let band = 0, from = at.out / 4 + lane, to = 3 * count * i; band < count; band++, from += 12, to++) {
      const share = weights[band] && (weight * unit) / weights[band];
      values[to] += share * floats[from];
      values[to + count] += share * floats[from + 4];
      values[to + 2 * count] = Math.max(values[to + 2 * count], unit * floats[from + 8]);
    }
  }

  eachPeriodogram(some: ArrayLike<number>, visit: (power: Float64Array, i: number) => void): void {
    const { at, points } = this;
    const gates = new Int32Array(some);
    for (let i = 0; i < gates.length; i++) {
      if (i % LANES === 0) {
        this.transform(gates, i);
        this.kernel.binPowers(at.work, points, at.places, at.units, at.out);
      }
      const from = at.out / 8 + (i % LANES) * points;
      visit(this.doubles.subarray(from, from + points), i);
    }
  }
}
