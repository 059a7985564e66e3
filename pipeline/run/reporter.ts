/** A count of finished work. */
export interface Tally {
  show(done: number, detail?: string): void;
  /** Closes the count, however many are done. */
  end(done: number): void;
}

/** How a run speaks to its user, without knowing of the terminal. */
export interface Reporter {
  /** Something that the user asked for. */
  say: (text: string) => void;
  /** News of the work. */
  tell: (text: string) => void;
  progress: (verb: string, total: number) => Tally;
}
