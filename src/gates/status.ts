/** Every status a gate can have. Stored fits and kernel/records.as.ts keep its position, so add new ones at the end. */
export const STATUS_MEANINGS = {
  ok: 'enters the median',
  noise_only: 'white noise, with no echo',
  dc_only: 'a DC line with too little AC part to fit',
  weak: 'the AC part does not stand far enough above the floor',
  noise_limited: 'receiver noise, not phase noise, sets the floor',
  contaminated: 'not clutter alone: lopsided, Gaussian, misfitting or with a line',
  unresolved: 'too narrow for this dwell, or too wide for this Nyquist velocity',
  not_converged: 'the fit did not settle',
  non_finite: 'has NaN or infinite samples',
  no_signal: 'every sample is zero',
} as const;

export type Status = keyof typeof STATUS_MEANINGS;
export const STATUSES = Object.keys(STATUS_MEANINGS) as Status[];
export type StatusCounts = Partial<Record<Status, number>>;

export function addCounts(total: StatusCounts, more: StatusCounts): StatusCounts {
  const sums = STATUSES.map((status) => [status, (total[status] ?? 0) + (more[status] ?? 0)] as const);
  return Object.fromEntries(sums.filter(([, sum]) => sum > 0));
}

/** "120 noise_only, 3 weak", commonest first. */
export function describeCounts(counts: StatusCounts): string {
  return Object.entries(counts)
    .sort(([, x], [, y]) => y - x)
    .map(([status, n]) => `${n} ${status}`)
    .join(', ');
}
