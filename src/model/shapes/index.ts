import { EXPONENTIAL } from './exponential.js';
import { GAUSSIAN } from './gaussian.js';
import { POWER_LAW } from './power-law.js';
import { QUADRATIC } from './quadratic.js';
import type { Shape } from './shape.js';

/** The shapes that each case is compared on. To add one, write its record and list it here. */
export const SHAPES: readonly Shape[] = [QUADRATIC, EXPONENTIAL, POWER_LAW, GAUSSIAN];
