export const EXIT = { done: 0, failed: 1, usage: 2, incomplete: 3, differs: 4, interrupted: 130 } as const;
