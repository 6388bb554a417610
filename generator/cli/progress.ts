const REFRESH = 200;

function timeLeft(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

/** One line on a terminal, which is rewritten as runs finish. Elsewhere it is silent. */
export class Progress {
  private readonly started = performance.now();
  private shown = this.started;
  private done = 0;

  constructor(
    private readonly total: number,
    private readonly isShown: boolean,
  ) {}

  add(runs: number): void {
    const now = performance.now();
    this.done += runs;
    if (!this.isShown || now - this.shown < REFRESH) return;
    this.shown = now;
    const seconds = ((now - this.started) / 1000) * (this.total / this.done - 1);
    process.stderr.write(
      `\r\x1b[K${this.done} of ${this.total} runs, about ${timeLeft(seconds)} left`,
    );
  }

  clear(): void {
    if (this.shown > this.started) process.stderr.write("\r\x1b[K");
  }
}
