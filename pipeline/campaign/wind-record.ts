// What a campaign keeps of its winds. It is stored in plan.json and results.json, so it is plain JSON.

export type TimeSource = 'recording' | 'sheet' | 'file name';

/** When one recording was made, and the wind that it was given. */
export interface RecordingWind {
  file: string;
  case: string;
  /** UTC, in milliseconds since 1970. */
  timeMs?: number;
  timeSource?: TimeSource;
  /** Absent for a recording that was left out for want of a wind. */
  windMph?: number;
  windSource?: 'sheet' | 'log';
  /** Standard deviation of the log's readings about `windMph`. */
  spreadMph?: number;
  /** Minutes from the recording to the log's nearest reading. */
  distanceMin?: number;
  /** Why it got no wind. */
  noWind?: string;
}

/** A log, thinned for plotting. */
export interface LogOutline {
  /** The log's files, and how they were read. */
  source: string;
  /** Unbroken stretches of the log, each in order of time. */
  stretches: [timeMs: number, windMph: number][][];
}

export interface WindRecord {
  log?: LogOutline;
  /** One for each file in each case. Those that got no wind come last. */
  recordings: RecordingWind[];
  warnings: string[];
}
