// Sorts pulses into series, and surveys them on the way. surveyGate in ../sample-statistics.ts says the same more plainly.
// A series is one gate's interleaved I/Q, and series lie `pitch` bytes apart. Gates are taken in pairs, so a vector
// is one pulse of two gates, and there may be one gate too many.

/** Pulses are taken so many at a time, because the first-level cache can hold no more rows of a piece at once. */
const TILE_PULSES: u32 = 8;
/** As in ../sample-statistics.ts. */
const BLOCK_PULSES: u32 = 256;

// Where a pair of gates keeps its tally. First come two vectors of history, then six that are summed over a block.
const LAST: usize = 0;
const LAST_CHANGE: usize = 16;
const SUM: usize = 32;
const POWER: usize = 48;
const STRAIGHT: usize = 64;
const CROSSED: usize = 80;
const SQUARES: usize = 96;
const HIGHEST: usize = 112;
const TALLY_BYTES: usize = 128;

// Each gate's totals over the blocks, in double precision. engine.ts reads them in this order.
const SUM_I: usize = 0;
const SUM_Q: usize = 8;
const TOTAL_POWER: usize = 16;
const LAG_I: usize = 24;
const LAG_Q: usize = 32;
const ROUGH: usize = 40;
const SPIKE: usize = 48;
const TOTALS_BYTES: usize = 56;

/** The first halves of two vectors. From two pulses of two gates, that is the first gate's, and the other way round. */
function firstHalves(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 0, 2);
}

function secondHalves(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 1, 3);
}

/**
 * Adds a tile of a pair of gates to their tally. With a `row`, the bytes from one pulse to the next at `from`, it is
 * read there and stored in the series at `to`. With none, it is already in the series.
 */
function addTile(tally: usize, from: usize, row: usize, to: usize, pitch: usize, isFirst: bool): void {
  let last = v128.load(tally, LAST);
  let lastChange = v128.load(tally, LAST_CHANGE);
  let sum = v128.load(tally, SUM);
  let power = v128.load(tally, POWER);
  let straight = v128.load(tally, STRAIGHT);
  let crossed = v128.load(tally, CROSSED);
  let squares = v128.load(tally, SQUARES);
  let highest = v128.load(tally, HIGHEST);
  for (let pulse: u32 = 0; pulse < TILE_PULSES; pulse += 2, from += 2 * row, to += 16) {
    const x = row ? v128.load(from) : firstHalves(v128.load(to), v128.load(to + pitch));
    const y = row ? v128.load(from + row) : secondHalves(v128.load(to), v128.load(to + pitch));
    if (row) {
      v128.store(to, firstHalves(x, y));
      v128.store(to + pitch, secondHalves(x, y));
    }
    sum = f32x4.add(sum, f32x4.add(x, y));
    power = f32x4.add(power, f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)));
    // One product serves the lags on both sides of x.
    straight = f32x4.add(straight, f32x4.mul(x, f32x4.add(last, y)));
    crossed = f32x4.add(crossed, f32x4.mul(v128.shuffle<f32>(x, x, 1, 0, 3, 2), f32x4.sub(last, y)));
    const changeToX = f32x4.sub(x, last);
    const changeToY = f32x4.sub(y, x);
    // A series' first two pulses end no second difference.
    if (!isFirst || pulse) {
      const bendToX = f32x4.sub(changeToX, lastChange);
      const bendToY = f32x4.sub(changeToY, changeToX);
      const squareX = f32x4.mul(bendToX, bendToX);
      const squareY = f32x4.mul(bendToY, bendToY);
      squares = f32x4.add(squares, f32x4.add(squareX, squareY));
      // Squares are in the same order as their bits, and comparing those is quicker.
      highest = i32x4.max_s(highest, i32x4.max_s(squareX, squareY));
    }
    last = y;
    lastChange = changeToY;
  }
  v128.store(tally, last, LAST);
  v128.store(tally, lastChange, LAST_CHANGE);
  v128.store(tally, sum, SUM);
  v128.store(tally, power, POWER);
  v128.store(tally, straight, STRAIGHT);
  v128.store(tally, crossed, CROSSED);
  v128.store(tally, squares, SQUARES);
  v128.store(tally, highest, HIGHEST);
}

function addTo(total: usize, value: f64): void {
  store<f64>(total, load<f64>(total) + value);
}

function bothParts(at: usize): f64 {
  return (load<f32>(at) as f64) + load<f32>(at, 4);
}

/** If a block ends before pulse `end`, moves the sums of a pair of gates from their tally to their totals. */
function closeBlock(tally: usize, totals: usize, end: u32, points: u32): void {
  if (end % BLOCK_PULSES && end < points) return;
  const squaresInBlock = 2 * (end > BLOCK_PULSES ? BLOCK_PULSES : end - 2);
  for (let at = tally; at < tally + 16; at += 8, totals += TOTALS_BYTES) {
    addTo(totals + SUM_I, load<f32>(at + SUM));
    addTo(totals + SUM_Q, load<f32>(at + SUM, 4));
    addTo(totals + TOTAL_POWER, bothParts(at + POWER));
    addTo(totals + LAG_I, bothParts(at + STRAIGHT));
    addTo(totals + LAG_Q, (load<f32>(at + CROSSED) as f64) - load<f32>(at + CROSSED, 4));
    const squares = bothParts(at + SQUARES);
    addTo(totals + ROUGH, squares);
    const spike =
      ((max(load<f32>(at + HIGHEST), load<f32>(at + HIGHEST, 4)) as f64) * squaresInBlock) / squares;
    if (spike > load<f64>(totals + SPIKE)) store<f64>(totals + SPIKE, spike);
  }
  for (let at = tally + SUM; at < tally + TALLY_BYTES; at += 16) v128.store(at, f32x4.splat(0));
}

/**
 * Sorts and surveys a piece, [pulse][gate][I, Q], that starts at pulse `first`. A segment's pieces must come in order,
 * each of whole tiles.
 */
export function addPiece(
  piece: usize,
  first: u32,
  pulses: u32,
  points: u32,
  gates: u32,
  series: usize,
  pitch: usize,
  tallies: usize,
  totals: usize,
): void {
  const row: usize = gates * 8;
  const pairs = (gates + 1) >> 1;
  if (!row) return;
  if (!first) {
    memory.fill(tallies, 0, pairs * TALLY_BYTES);
    memory.fill(totals, 0, pairs * 2 * TOTALS_BYTES);
  }
  for (let pulse = first; pulse < first + pulses; pulse += TILE_PULSES, piece += TILE_PULSES * row) {
    for (let pair: u32 = 0; pair < pairs; pair++) {
      const tally = tallies + pair * TALLY_BYTES;
      const to = series + 2 * pair * pitch + 8 * pulse;
      if (pulse) inline.always(addTile(tally, piece + 16 * pair, row, to, pitch, false));
      else addTile(tally, piece + 16 * pair, row, to, pitch, true);
      inline.always(closeBlock(tally, totals + 2 * pair * TOTALS_BYTES, pulse + TILE_PULSES, points));
    }
  }
}

/** Surveys a series and the one after it afresh. */
export function surveyPair(series: usize, pitch: usize, points: u32, tally: usize, totals: usize): void {
  memory.fill(tally, 0, TALLY_BYTES);
  memory.fill(totals, 0, 2 * TOTALS_BYTES);
  for (let pulse: u32 = 0; pulse < points; pulse += TILE_PULSES) {
    inline.always(addTile(tally, 0, 0, series + 8 * pulse, pitch, !pulse));
    inline.always(closeBlock(tally, totals, pulse + TILE_PULSES, points));
  }
}

/** Only sorts a piece, of any length. It may write one pulse too many. */
export function sortPiece(piece: usize, pulses: u32, gates: u32, series: usize, pitch: usize): void {
  const row: usize = gates * 8;
  for (let first: u32 = 0; first < pulses; first += TILE_PULSES) {
    const end = min(first + TILE_PULSES, pulses);
    for (let gate: u32 = 0; gate < gates; gate += 2) {
      let from = piece + first * row + gate * 8;
      let to = series + gate * pitch + first * 8;
      for (let pulse = first; pulse < end; pulse += 2, from += 2 * row, to += 16) {
        v128.store(to, firstHalves(v128.load(from), v128.load(from + row)));
        v128.store(to + pitch, secondHalves(v128.load(from), v128.load(from + row)));
      }
    }
  }
}
