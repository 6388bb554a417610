export class OverBudget extends Error {}

/**
 * Counts work in operations on terms, never in time, so that every machine derives the same
 * formulas.
 */
export class Budget {
  constructor(private remaining: number) {}

  spend(work: number): void {
    this.remaining -= work;
    if (this.remaining < 0) throw new OverBudget("the formula outgrew its size budget");
  }

  /** Runs a step with an allowance of its own, and gives undefined if that is not enough. */
  attempt<T>(allowance: number, step: () => T): T | undefined {
    const before = this.remaining;
    this.remaining = allowance;
    try {
      return withinBudget(step);
    } finally {
      this.remaining = before;
    }
  }
}

export function withinBudget<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  }
}
