import { fail } from "../diagnostics/diagnostic.js";

interface Named {
  readonly name: string;
}

/** The first item whose name an earlier one has. */
export function firstRepeat<T extends Named>(items: readonly T[]): T | undefined {
  const seen = new Set<string>();
  for (const item of items) {
    if (seen.has(item.name)) return item;
    seen.add(item.name);
  }
  return undefined;
}

/** Refuses a name that options give twice. `use` says what they do to it, such as "estimated". */
export function refuseRepeats(items: readonly Named[], use: string): void {
  const repeat = firstRepeat(items);
  if (repeat) fail("usage", undefined, `\`${repeat.name}\` is ${use} twice`, "Name it once.");
}
