// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.js. Each lane is one band of one gate.
export { findFloors, fitGates } from './beam.as';
export { response } from './dc-line.as';
export { useBeam } from './gate.as';
export { floorOf, surveySpectrum } from './quality.as';
export { fit, options } from './records.as';
export { fitLikelihood } from './scoring.as';
export { screen } from './screen.as';
export { centres, edges, expected, independent, spreads, useSpectrum, widths } from './state.as';
export { evaluate } from './whittle.as';
