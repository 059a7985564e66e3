// What clutter filters do to samples, worked out with none of the product's code.

/** Orthonormal rows that span the polynomials up to an order, by Gram–Schmidt done twice. */
function polynomials(pulses, order) {
  const rows = [];
  for (let p = 0; p <= order; p++) {
    let row = Array.from({ length: pulses }, (_, n) =>
      p ? rows[p - 1][n] * ((2 * n) / (pulses - 1) - 1) : 1,
    );
    for (const other of [...rows, ...rows]) {
      const along = other.reduce((sum, value, n) => sum + value * row[n], 0);
      row = row.map((value, n) => value - along * other[n]);
    }
    const norm = Math.hypot(...row);
    rows.push(row.map((value) => value / norm));
  }
  return rows;
}

const WINDOWS = {
  regression: () => 1,
  hann: (turn) => 0.5 - 0.5 * Math.cos(turn),
  blackman: (turn) => 0.42 - 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn),
};

/** A function from interleaved I/Q to the suppression in dB that a filter gives it, block by block. */
export function filterOnSamples(name, pulses) {
  const [family, size] = name.split('-');
  const turns = Array.from({ length: pulses }, (_, n) => (2 * Math.PI * n) / pulses);
  const window = turns.map(WINDOWS[family]);
  const gain = Math.sqrt(pulses) / Math.hypot(...window);
  // Zeroing bins ±k takes the cosine and the sine of that frequency out of I and of Q.
  const removed =
    family === 'regression'
      ? polynomials(pulses, Number(size))
      : Array.from({ length: Number(size) }, (_, i) =>
          turns.map(
            (turn) => Math.sqrt((i ? 2 : 1) / pulses) * (i % 2 ? Math.sin : Math.cos)(((i + 1) >> 1) * turn),
          ),
        );
  const block = new Float64Array(pulses);
  return (iq) => {
    let [before, after] = [0, 0];
    for (let start = 0; start + 2 * pulses <= iq.length; start += 2 * pulses)
      for (let part = 0; part < 2; part++) {
        for (let n = 0; n < pulses; n++) {
          before += iq[start + 2 * n + part] ** 2;
          block[n] = gain * window[n] * iq[start + 2 * n + part];
          after += block[n] ** 2;
        }
        for (const row of removed) {
          let along = 0;
          for (let n = 0; n < pulses; n++) along += row[n] * block[n];
          after -= along ** 2;
        }
      }
    return 10 * Math.log10(before / after);
  };
}

/** The interleaved I/Q of each gate of a recording that `isWanted(beam, gate)`. */
export function gateSeries(recording, isWanted) {
  return recording.dwells.flatMap((dwell) => {
    const { pulses, gates, beam } = dwell;
    const all = new Float32Array(2 * pulses * gates);
    recording.read(dwell, 0, pulses, all);
    return Array.from({ length: gates }, (_, gate) => gate)
      .filter((gate) => isWanted(beam, gate))
      .map((gate) =>
        new Float64Array(2 * pulses).map((_, i) => all[2 * ((i >> 1) * gates + gate) + (i & 1)]),
      );
  });
}
