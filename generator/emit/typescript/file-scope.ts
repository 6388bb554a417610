import type { Helper } from "./imports.js";

/** What the routines of one file need around them. */
export class FileScope {
  readonly helpers: Set<Helper> = new Set();
  private readonly tables = new Map<string, string>();

  /** A script is CommonJS without types. */
  constructor(readonly isScript: boolean) {}

  /** Names a list of numbers. Within a routine it would be built anew at each call. */
  table(literal: string): string {
    // No other identifier has a `$`.
    if (!this.tables.has(literal)) this.tables.set(literal, `table$${this.tables.size + 1}`);
    return this.tables.get(literal)!;
  }

  declarations(): string[] {
    return [...this.tables].map(([literal, name]) => `const ${name} = ${literal};`);
  }
}
