// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.js. Each lane is one band of one gate.
// It finds the same optimum as ../marquardt.ts, for the quadratic shape alone, and is tested against that.
export { current, lower, maximise, restraints, shift } from './scoring.as';
export { background, expected, inner, MAX_BANDS, outer, power, weights } from './whittle.as';
