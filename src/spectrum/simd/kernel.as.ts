// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.js. The host, simd-engine.ts, owns the memory.
// Each lane is one gate. A work element is 32 bytes: I of four gates, then Q of the same four.

/**
 * For each pair of gates, adds to four vectors: Σx, Σx², Σx·x′ and Σx·swap(x′), where x′ is the pulse before.
 * `pulses` is a multiple of 8, and the pulse before the first must lie ahead of `samples`.
 */
export function sumMoments(samples: usize, pulses: u32, gates: u32, scale: f32, sums: usize): void {
  const row: usize = gates * 8;
  const factor = f32x4.splat(scale);
  // Eight pulses at a time keep the sums in registers while memory is still read nearly in order.
  for (let pulse: u32 = 0; pulse < pulses; pulse += 8) {
    for (let column: usize = 0; column < row; column += 16) {
      let at = samples + pulse * row + column;
      const out = sums + column * 4;
      let sum = v128.load(out);
      let power = v128.load(out, 16);
      let straight = v128.load(out, 32);
      let crossed = v128.load(out, 48);
      let last = f32x4.mul(v128.load(at - row), factor);
      for (let i = 0; i < 4; i++) {
        const x = f32x4.mul(v128.load(at), factor);
        const y = f32x4.mul(v128.load(at + row), factor);
        sum = f32x4.add(sum, f32x4.add(x, y));
        power = f32x4.add(power, f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)));
        straight = f32x4.add(straight, f32x4.mul(x, f32x4.add(last, y)));
        // Swapping the roles of two pulses conjugates their product, hence the difference.
        crossed = f32x4.add(crossed, f32x4.mul(v128.shuffle<f32>(x, x, 1, 0, 3, 2), f32x4.sub(last, y)));
        last = y;
        at += 2 * row;
      }
      v128.store(out, sum);
      v128.store(out, power, 16);
      v128.store(out, straight, 32);
      v128.store(out, crossed, 48);
    }
  }
}

/**
 * Copies groups of four gates into work buffers `pitch` bytes apart: scaled, less their mean, and windowed.
 * A group's entry is 48 bytes: four byte offsets within a pulse, four means of I, four of Q.
 * Unless `sums` is 0, the moments are summed on the way, so that the samples pass through the cache once.
 */
export function gather(
  samples: usize,
  pulses: u32,
  gates: u32,
  scale: f32,
  entries: usize,
  groups: u32,
  window: usize,
  work: usize,
  pitch: usize,
  sums: usize,
): void {
  const row: usize = gates * 8;
  const factor = f32x4.splat(scale);
  for (let first: u32 = 0; first < pulses; first += 8) {
    if (sums) sumMoments(samples + first * row, 8, gates, scale, sums);
    for (let group: u32 = 0; group < groups; group++) {
      const entry = entries + group * 48;
      const gate0 = load<u32>(entry);
      const gate1 = load<u32>(entry, 4);
      const gate2 = load<u32>(entry, 8);
      const gate3 = load<u32>(entry, 12);
      const meanI = v128.load(entry, 16);
      const meanQ = v128.load(entry, 32);
      let at = samples + first * row;
      let out = work + group * pitch + first * 32;
      for (let pulse = first; pulse < first + 8; pulse++) {
        const low = v128.load64_lane(at + gate1, v128.load64_zero(at + gate0), 1);
        const high = v128.load64_lane(at + gate3, v128.load64_zero(at + gate2), 1);
        const weight = v128.load32_splat(window + pulse * 4);
        const i = f32x4.mul(v128.shuffle<f32>(low, high, 0, 2, 4, 6), factor);
        const q = f32x4.mul(v128.shuffle<f32>(low, high, 1, 3, 5, 7), factor);
        v128.store(out, f32x4.mul(f32x4.sub(i, meanI), weight));
        v128.store(out, f32x4.mul(f32x4.sub(q, meanQ), weight), 16);
        at += row;
        out += 32;
      }
    }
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
