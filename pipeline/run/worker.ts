// What a worker thread can be asked to do.
export { examineDwells } from '../../src/gates/recording-gates.js';
export { help } from './helpers.js';
export { default } from './step.js';
