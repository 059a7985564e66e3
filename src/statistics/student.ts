import jStat from 'jstat';
import { memo } from '../memo.js';

/** A 95% interval reaches this many standard deviations to either side, if that deviation is known. */
export const NORMAL_95 = 1.96;

/** The same for a deviation that was estimated with so many degrees of freedom. */
export const student95 = memo((degrees: number) => jStat.studentt.inv(0.975, degrees));
