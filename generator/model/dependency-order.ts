import { listed } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";

/** Sorts definitions so that each follows those it uses, and fails on a cycle. */
export function inDependencyOrder<T extends { readonly name: string; readonly span: Span }>(
  items: readonly T[],
  uses: (item: T) => Iterable<string>,
): T[] {
  const byName = new Map(items.map((item) => [item.name, item]));
  const sorted = new Set<T>();
  const path: { item: T; pending: string[] }[] = [];
  const open = new Set<T>();
  const enter = (item: T | undefined): void => {
    if (!item || sorted.has(item)) return;
    if (open.has(item)) {
      const cycle = path
        .slice(path.findIndex((step) => step.item === item) + 1)
        .map((step) => step.item.name);
      const through = cycle.length ? `, in a cycle through ${listed(cycle)}` : "";
      fail("cycle", item.span, `\`${item.name}\` is defined in terms of itself${through}`);
    }
    open.add(item);
    path.push({ item, pending: [...uses(item)].reverse() });
  };
  for (const root of items) {
    enter(root);
    while (path.length > 0) {
      const { pending } = path.at(-1)!;
      if (pending.length) enter(byName.get(pending.pop()!));
      else sorted.add(path.pop()!.item);
    }
  }
  return [...sorted];
}
