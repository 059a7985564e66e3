import { writingArrowIq, writingNpyIq } from '../../src/formats/arrow/write-iq.ts';

// The product's own writers, run to their end.
export const writeArrowIq = (...given) => void [...writingArrowIq(...given)];
export const writeNpyIq = (...given) => void [...writingNpyIq(...given)];
