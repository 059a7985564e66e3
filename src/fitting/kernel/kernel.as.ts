// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.js. Each lane is one band of one gate.
export { survey } from './quality.as';
export { fit } from './scoring.as';
export { centres, edges, expected, independent, results, spreads, values, widths } from './state.as';
export { evaluate } from './whittle.as';
