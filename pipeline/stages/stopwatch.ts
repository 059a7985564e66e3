/** Adds up the seconds spent in each stage. */
export class Stopwatch {
  readonly seconds: Record<string, number> = {};
  private lastMs = performance.now();

  /** Charges the time since the last lap to a stage. */
  lap(stage: string): void {
    const nowMs = performance.now();
    this.add({ [stage]: (nowMs - this.lastMs) / 1000 });
    this.lastMs = nowMs;
  }

  /** Charges the time since the last lap to no stage. */
  skip(): void {
    this.lastMs = performance.now();
  }

  add(seconds: Record<string, number>): void {
    for (const [stage, spent] of Object.entries(seconds))
      this.seconds[stage] = (this.seconds[stage] ?? 0) + spent;
  }
}
