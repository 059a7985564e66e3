// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.js. The host, engine.ts, owns the memory.
export { addPiece, sortPiece, surveyPair } from './series.as';
export { binPowers, gather, sumBands, transform } from './transform.as';
