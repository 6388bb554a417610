import type { Reporter } from "../diagnostics/diagnostic.js";
import { type Element, flagOf, idsIn, type XmlFile } from "./xml.js";

/** Something with an id that formulas may use, and all that sets it. */
export interface Item {
  readonly id: string;
  readonly kind: "compartment" | "species" | "parameter" | "speciesReference" | "reaction";
  readonly element: Element;
  initialAssignment?: Element;
  /** Also an algebraic rule that determines it. */
  assignmentRule?: Element;
  rateRule?: Element;
  isAssignedByEvent?: boolean;
  reacts?: boolean;
}

/** Whether it may change, and nothing else says how. */
function isFree({ element, kind, ...item }: Item): boolean {
  if (kind === "reaction" || flagOf(element, "constant", kind !== "species")) return false;
  return !(item.assignmentRule ?? item.rateRule ?? item.reacts ?? item.isAssignedByEvent);
}

/**
 * The rule for each item that an algebraic one determines. It is the last free item in that rule.
 */
export function determinedBy(
  rules: readonly Element[],
  items: ReadonlyMap<string, Item>,
  file: XmlFile,
  reporter: Reporter,
): Map<Item, Element> {
  const determined = new Map<Item, Element>();
  const unknownsOf = (rule: Element): Item[] =>
    [...new Set(idsIn(rule))]
      .flatMap((id) => items.get(id) ?? [])
      .filter((item) => isFree(item) && !determined.has(item));
  const left = new Set(rules);
  for (let before = Infinity; left.size < before;) {
    before = left.size;
    for (const rule of left) {
      const [unknown, other] = unknownsOf(rule);
      if (!unknown || other) continue;
      determined.set(unknown, rule);
      left.delete(rule);
    }
  }
  reporter.each([...left], (rule) => {
    const ids = unknownsOf(rule).map(({ id }) => `\`${id}\``);
    const why = ids.length
      ? `has several unknowns: ${ids.join(", ")}`
      : "has no unknown of its own";
    return file.refuse(rule, `the algebraic rule ${why}`);
  });
  return determined;
}
