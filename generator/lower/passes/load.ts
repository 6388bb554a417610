import { declare, entry } from "../build.js";
import { P, Y } from "../parameters.js";
import type { Local, Statement } from "../routine.js";
import type { Layout, Storage } from "../storage.js";
import { localsReadIn } from "../walk.js";

function loadsFrom(array: Local, layout: Layout, locals: readonly Local[]): Statement[] {
  const stored = locals.flatMap((local) => {
    const place = layout.find(local.name);
    return place ? [{ local, place }] : [];
  });
  return stored
    .sort((a, b) => a.place.at - b.place.at)
    .map(({ local, place }) => {
      return declare(local, entry(array, { kind: "position", place, subscripts: [] }));
    });
}

/** Joins sections, each after the loads from y and p of the scalars that it is the first to use. */
export function withLoads(
  storage: Storage,
  sections: readonly (readonly Statement[])[],
): Statement[] {
  const declared = new Set<string>();
  return sections.flatMap((section) => {
    for (const statement of section) {
      if (statement.kind === "let") declared.add(statement.local.name);
    }
    const missing: Local[] = [];
    for (const local of localsReadIn(section).values()) {
      if (!declared.has(local.name)) missing.push(local);
      declared.add(local.name);
    }
    const states = [storage.y, storage.delayed].flatMap((part) => loadsFrom(Y, part, missing));
    return [...states, ...loadsFrom(P, storage.p, missing), ...section];
  });
}
