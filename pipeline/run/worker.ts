// What a worker thread can be asked to do.
export { help } from './helpers.js';
export { poolStoredCase } from './pool-case.js';
export { default } from './step.js';
