import type * as step from '../step.js';
import { load } from './loader.js';

export default (load('step.js') as typeof step).default;
