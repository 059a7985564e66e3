import type { Campaign } from '../campaign/campaign.js';
import { warn } from './terminal.js';

/** Prints all that reading a campaign brought to light. */
export function announce({ notes, warnings = [], winds, leftOut = [] }: Campaign): void {
  for (const note of notes) warn('note', note);
  for (const warning of [...warnings, ...(winds?.warnings ?? [])]) warn('warning', warning);
  for (const { file, reason } of leftOut) warn('warning', `${file} is left out. ${reason}`);
}
