// The Fourier transform of four gates at once. Each lane is one gate, and an element of the work buffer is 32 bytes:
// I of the four gates, then Q of the same four.

/**
 * Copies four series into the work buffer: less their means, scaled and windowed.
 * `group` holds four vectors: the series' addresses, their means of I, their means of Q, and their scales.
 */
export function gather(group: usize, points: u32, window: usize, work: usize): void {
  const series0 = load<u32>(group);
  const series1 = load<u32>(group, 4);
  const series2 = load<u32>(group, 8);
  const series3 = load<u32>(group, 12);
  const meanI = v128.load(group, 16);
  const meanQ = v128.load(group, 32);
  const scale = v128.load(group, 48);
  for (let at: usize = 0; at < points * 8; at += 8, window += 4, work += 32) {
    const low = v128.load64_lane(series1 + at, v128.load64_zero(series0 + at), 1);
    const high = v128.load64_lane(series3 + at, v128.load64_zero(series2 + at), 1);
    const weight = f32x4.mul(v128.load32_splat(window), scale);
    v128.store(work, f32x4.mul(f32x4.sub(v128.shuffle<f32>(low, high, 0, 2, 4, 6), meanI), weight));
    v128.store(work, f32x4.mul(f32x4.sub(v128.shuffle<f32>(low, high, 1, 3, 5, 7), meanQ), weight), 16);
  }
}

function storeRotated(at: usize, i: v128, q: v128, twiddle: usize): void {
  const cos = v128.load32_splat(twiddle);
  const sin = v128.load32_splat(twiddle, 4);
  v128.store(at, f32x4.sub(f32x4.mul(i, cos), f32x4.mul(q, sin)));
  v128.store(at, f32x4.add(f32x4.mul(i, sin), f32x4.mul(q, cos)), 16);
}

function store2(at: usize, i: v128, q: v128): void {
  v128.store(at, i);
  v128.store(at, q, 16);
}

/** One radix-4 butterfly on elements `quarter` bytes apart. A twiddle address of 0 means no rotation. */
function butterfly(a: usize, quarter: usize, twiddles: usize): void {
  const b = a + quarter;
  const c = b + quarter;
  const d = c + quarter;
  const evenI = f32x4.add(v128.load(a), v128.load(c));
  const diffI = f32x4.sub(v128.load(a), v128.load(c));
  const evenQ = f32x4.add(v128.load(a, 16), v128.load(c, 16));
  const diffQ = f32x4.sub(v128.load(a, 16), v128.load(c, 16));
  const oddI = f32x4.add(v128.load(b), v128.load(d));
  const turnQ = f32x4.sub(v128.load(d), v128.load(b));
  const oddQ = f32x4.add(v128.load(b, 16), v128.load(d, 16));
  const turnI = f32x4.sub(v128.load(b, 16), v128.load(d, 16));
  inline.always(store2(a, f32x4.add(evenI, oddI), f32x4.add(evenQ, oddQ)));
  if (twiddles) {
    inline.always(storeRotated(b, f32x4.add(diffI, turnI), f32x4.add(diffQ, turnQ), twiddles));
    inline.always(storeRotated(c, f32x4.sub(evenI, oddI), f32x4.sub(evenQ, oddQ), twiddles + 8));
    inline.always(storeRotated(d, f32x4.sub(diffI, turnI), f32x4.sub(diffQ, turnQ), twiddles + 16));
  } else {
    inline.always(store2(b, f32x4.add(diffI, turnI), f32x4.add(diffQ, turnQ)));
    inline.always(store2(c, f32x4.sub(evenI, oddI), f32x4.sub(evenQ, oddQ)));
    inline.always(store2(d, f32x4.sub(diffI, turnI), f32x4.sub(diffQ, turnQ)));
  }
}

/**
 * In-place transform by decimation in frequency, leaving the bins in digit-reversed order.
 * `twiddles` holds, for each size in turn, w^j, w^2j and w^3j for j below a quarter of that size.
 */
export function transform(work: usize, points: u32, twiddles: usize): void {
  const end = work + points * 32;
  let size = points;
  for (; size > 4; size >>= 2) {
    const quarter: usize = size * 8;
    for (let block = work; block < end; block += 4 * quarter) {
      inline.always(butterfly(block, quarter, 0));
      for (let at = block + 32, twiddle = twiddles + 24; at < block + quarter; at += 32, twiddle += 24) {
        inline.always(butterfly(at, quarter, twiddle));
      }
    }
    twiddles += size * 6;
    // From here each quarter is a transform of its own, and finishing one at a time keeps it in cache.
    if (size > 1024) {
      for (let part = work; part < end; part += quarter) transform(part, size >> 2, twiddles);
      return;
    }
  }
  if (size == 4) {
    for (let at = work; at < end; at += 128) inline.always(butterfly(at, 32, 0));
    return;
  }
  for (let at = work; at < end; at += 64) {
    const i = v128.load(at);
    const q = v128.load(at, 16);
    inline.always(store2(at, f32x4.add(i, v128.load(at, 32)), f32x4.add(q, v128.load(at, 48))));
    inline.always(store2(at + 32, f32x4.sub(i, v128.load(at, 32)), f32x4.sub(q, v128.load(at, 48))));
  }
}

function powerAt(at: usize): v128 {
  const i = v128.load(at);
  const q = v128.load(at, 16);
  return f32x4.add(f32x4.mul(i, i), f32x4.mul(q, q));
}

/** For each band, writes three vectors: power summed at +f, at −f, and the highest bin. */
export function sumBands(
  work: usize,
  points: u32,
  places: usize,
  edges: usize,
  bands: u32,
  out: usize,
): void {
  for (let band: u32 = 0; band < bands; band++) {
    let positive = f32x4.splat(0);
    let negative = positive;
    let highest = positive;
    const end = load<u32>(edges + band * 4, 4);
    for (let bin = load<u32>(edges + band * 4); bin < end; bin++) {
      const above = inline.always(powerAt(work + load<u32>(places + bin * 4)));
      const below = inline.always(powerAt(work + load<u32>(places + (points - bin) * 4)));
      positive = f32x4.add(positive, above);
      negative = f32x4.add(negative, below);
      highest = f32x4.pmax(highest, f32x4.pmax(above, below));
    }
    inline.always(store2(out + band * 48, positive, negative));
    v128.store(out + band * 48, highest, 32);
  }
}

/** Writes the power of every bin, in transform order and times its lane's unit, as four runs of doubles. */
export function binPowers(work: usize, points: u32, places: usize, units: usize, out: usize): void {
  const low = v128.load(units);
  const high = v128.load(units, 16);
  const run: usize = points * 8;
  for (let bin: u32 = 0; bin < points; bin++, out += 8) {
    const power = inline.always(powerAt(work + load<u32>(places + bin * 4)));
    const first = f64x2.mul(f64x2.promote_low_f32x4(power), low);
    const second = f64x2.mul(f64x2.promote_low_f32x4(v128.shuffle<f32>(power, power, 2, 3, 0, 1)), high);
    v128.store64_lane(out, first, 0);
    v128.store64_lane(out + run, first, 1);
    v128.store64_lane(out + 2 * run, second, 0);
    v128.store64_lane(out + 3 * run, second, 1);
  }
}
