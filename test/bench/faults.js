// Each receiver fault at three severities against the clean sector, clean sectors of every shape, and the checks' cost.
// Prints Markdown. All the data are simulated.
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { ingest } from '../../pipeline/stages/ingest.ts';
import { recordingSpectra } from '../../pipeline/stages/periodogram.ts';
