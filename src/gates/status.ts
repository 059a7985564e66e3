/** Every status a gate can have. Stored maps keep its position, so add new ones at the end. */
export const STATUS_MEANINGS = {
  ok: 'enters the median',
  noise_only: 'white noise, with no echo',
  dc_only: 'a DC line with too little AC part to fit',
  weak: 'too faint, as a whole or in its AC part',
  noise_limited: 'receiver noise hides too much of its spectrum',
  contaminated: 'not clutter alone: rain, a moving target or a fault of the radar',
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
export function describeCounts(counts: Record<string, number>): string {
  return Object.entries(counts)
    .sort(([, x], [, y]) => y - x)
    .map(([status, n]) => `${n} ${status}`)
    .join(', ');
}
