// Reads a TsArchive pulse header whose wanted values are all whole numbers. Any other is left to tsarchive/blocks.ts.

const LINE_FEED = 10;
const SPACE = 32;
const MINUS = 45;
const ZERO = 48;
const EQUALS = 61;
/** The field number of the tag that opens and closes a header. */
const TAG = -1;

/** A hash table of keys. A slot holds a key's first 16 bytes, padded with zeros, then its field's number and its length. */
const SLOTS: u32 = 256;
const SLOT_BYTES: u32 = 32;
const TABLE = memory.data(256 * 32, 16);
/** By a hash of three bytes, whether any key begins with them. Most lines are passed over on that alone. */
const BEGINNINGS = memory.data(1024);

/** 2⁶⁴ over the golden ratio, which spreads keys evenly over the top bits of their products. */
const GOLDEN_RATIO: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

function firstOf(text: v128, byte: i32): i32 {
  return ctz(i8x16.bitmask(i8x16.eq(text, i8x16.splat(byte as i8))) | 0x10000);
}

function prefix(text: v128, length: i32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(text, i8x16.lt_s(places, i8x16.splat(length as i8)));
}

/** The slot that holds a key, or the empty one where it would go. */
function slotOf(key: v128): usize {
  const mixed = ((i64x2.extract_lane(key, 0) + 31 * i64x2.extract_lane(key, 1)) as u64) * GOLDEN_RATIO;
  let slot = TABLE + ((mixed >> 56) as u32) * SLOT_BYTES;
  while (load<u8>(slot) && v128.any_true(v128.xor(v128.load(slot), key)))
    slot = TABLE + ((slot - TABLE + SLOT_BYTES) % (SLOTS * SLOT_BYTES));
  return slot;
}

function beginningOf(text: usize): usize {
  return BEGINNINGS + (((load<u32>(text) << 8) * 0x9e3779b9) >> 22);
}

export function addKey(text: usize, length: i32, field: i32): void {
  store<u8>(beginningOf(text), 1);
  const key = prefix(v128.load(text), length);
  const slot = slotOf(key);
  v128.store(slot, key);
  store<i32>(slot, field, 16);
  store<i32>(slot, length, 20);
}

/** Stores the whole number at `from`. Returns the byte after it, or 0 if there is none. */
function parseWhole(from: usize, value: usize): usize {
  const negative = load<u8>(from) == MINUS;
  const first = negative ? from + 1 : from;
  let whole: i64 = 0;
  let at = first;
  for (let digit = (load<u8>(at) as u32) - ZERO; digit < 10; digit = (load<u8>(++at) as u32) - ZERO)
    whole = 10 * whole + digit;
  store<f64>(value, (negative ? -whole : whole) as f64);
  return at > first && at - first <= 15 ? at : 0;
}

/** Whether a line, from `from` up to `next`, holds only these `length` bytes and perhaps spaces. */
function holdsOnly(from: usize, next: usize, word: u64, length: i32): bool {
  if (load<u64>(from) << (64 - 8 * length) != word << (64 - 8 * length)) return false;
  let at = from + length;
  while (load<u8>(at) == SPACE) at++;
  return at + 1 == next;
}

/** " start" and " end", as little-endian numbers. */
const START: u64 = 0x747261747320;
const END: u64 = 0x646e6520;

/** What a line turns out to be. */
const ORDINARY = 0;
const OPENING = 1;
const CLOSING = 2;
const UNREADABLE = 3;

function parseLine(line: usize, next: usize, values: usize): i32 {
  const text = v128.load(line);
  const length = min(firstOf(text, EQUALS), firstOf(text, SPACE));
  const slot = slotOf(prefix(text, length));
  if (!load<u8>(slot) || load<i32>(slot, 20) != length) return ORDINARY;
  const field = load<i32>(slot, 16);
  if (field == TAG) {
    if (holdsOnly(line + length, next, START, 6)) return OPENING;
    return holdsOnly(line + length, next, END, 4) ? CLOSING : UNREADABLE;
  }
  const value = values + 16 * field;
  if (load<u8>(line + length) != EQUALS || !isNaN(load<f64>(value))) return UNREADABLE;
  let after = parseWhole(line + length + 1, value);
  if (after && load<u8>(after) == SPACE) after = parseWhole(after + 1, value + 8);
  return after + 1 == next ? ORDINARY : UNREADABLE;
}

/** A bit for each line feed in 32 bytes. */
function lineFeeds(at: usize): i32 {
  const feeds = i8x16.splat(LINE_FEED as i8);
  return (
    i8x16.bitmask(i8x16.eq(v128.load(at), feeds)) | (i8x16.bitmask(i8x16.eq(v128.load(at, 16), feeds)) << 16)
  );
}

/**
 * Fills `values` with each field's first two numbers, NaN where it has none. Returns the header's length, or 0 if
 * the bytes from `from` up to `end` do not begin with a header that can be read here.
 */
export function parseHeader(from: usize, end: usize, values: usize, fields: i32): i32 {
  for (let field = 0; field < fields; field++) v128.store(values + 16 * field, f64x2.splat(NaN));
  let line = from;
  for (let block = from; block < end; block += 32) {
    for (let feeds = lineFeeds(block); feeds; feeds &= feeds - 1) {
      const next = block + ctz(feeds) + 1;
      if (next > end) return 0;
      const kind = load<u8>(beginningOf(line)) ? parseLine(line, next, values) : ORDINARY;
      if ((kind == OPENING) != (line == from) || kind == UNREADABLE) return 0;
      if (kind == CLOSING) return (next - from) as i32;
      line = next;
    }
  }
  return 0;
}
