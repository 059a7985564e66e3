import table from '../../data/published-constants.json' with { type: 'json' };
import type { Constants } from './constants.js';

/** The paper's table. For comparison and simulation only: no estimate may read it. */
export const PUBLISHED: Constants = table;
