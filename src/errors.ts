/** A fault in what the user supplied. Its message says where, what and the cure, and is shown without a stack. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** An InputError that the user cures by changing the command or the sheet, not the data. */
export class UsageError extends InputError {}

/** Whether the operating system raised it, as for a missing file or a full disk. Node's own codes begin with ERR_. */
export function isSystemError(error: unknown): boolean {
  return /^E[A-Z]+$/.test(codeOf(error) ?? '');
}

/** What to tell the user of an error that is neither their input's nor the system's. */
export function ourFault(error: unknown): string {
  const message = messageOf(error).replace(/\.$/, '');
  return /allocation failed|out of memory/i.test(message)
    ? `The memory ran out (${message}). Use fewer --jobs or --points, or a narrower --centre-deg.`
    : `${message}. This is a fault in clutterfit, not in your data. Set CLUTTERFIT_DEBUG=1 to see where, and please report it.`;
}
