import { ERA5, GHCNH, NDBC } from './archives.js';
import type { LogFormat } from './format.js';
import { IEM_ASOS } from './iem-asos.js';
import { MESONET } from './mesonet.js';
import { NCEI_HOURLY } from './ncei-hourly.js';
import { NCEI_LCD } from './ncei-lcd.js';
import { PLAIN_TABLE } from './plain-table.js';
import { TOA5 } from './toa5.js';

/** To add a format, write its file and list it here. The first that recognises a log reads it. */
export const LOG_FORMATS: readonly LogFormat[] = [
  MESONET,
  TOA5,
  IEM_ASOS,
  NCEI_HOURLY,
  NCEI_LCD,
  GHCNH,
  NDBC,
  ERA5,
  PLAIN_TABLE,
];
