// An algebraic rule that is linear in what it determines is an assignment rule in another form.
import { div, neg } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { type Expr, isZero, symbol, ZERO } from "../algebra/expression.js";
import { dependence, nodesOf, substitute } from "../algebra/traverse.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import type { Inventory, Item } from "./inventory.js";
import type { Meanings } from "./read-math.js";
import type { Translation } from "./translation.js";
import { childOf, type Element, flagOf, idsIn } from "./xml.js";

/** No id has this form. */
const UNKNOWN = "?";

/** Whether it may change, and nothing else says how. */
function isFree({ element, kind, ...item }: Item): boolean {
  if (kind === "reaction" || flagOf(element, "constant", kind !== "species")) return false;
  return !(item.assignmentRule ?? item.rateRule ?? item.reacts ?? item.isAssignedByEvent);
}

/** The rule for each item that one determines. It is the last free item in that rule. */
export function determinedBy(
  rules: readonly Element[],
  { items, file }: Inventory,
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

/** Whether the rule or law of an item leads to an id. */
function leadsTo({ items }: Inventory, from: Item, wanted: string): boolean {
  const reached = new Set([from]);
  for (const { assignmentRule, element } of reached) {
    const formula = assignmentRule ?? childOf(element, "kineticLaw");
    const ids = formula ? idsIn(formula) : [];
    if (ids.includes(wanted)) return true;
    for (const item of ids.flatMap((id) => items.get(id) ?? [])) reached.add(item);
  }
  return false;
}

/** The value of an item by its algebraic rule. Other rules that use it are written out in that. */
export function solved(translation: Translation, item: Item, meanings: Meanings): Expr {
  const { inventory, math } = translation;
  const { file } = inventory;
  const rule = item.assignmentRule!;
  const trial: Meanings = {
    ...meanings,
    of(id, at) {
      if (id === item.id) return symbol(UNKNOWN);
      const other = translation.variable(id, at);
      const follows = leadsTo(inventory, other.item, item.id);
      return follows ? translation.formulaOf(other, trial) : meanings.of(id, at);
    },
  };
  const residual = math.formulaIn(rule, trial)!;
  const holdsUnknown = dependence([UNKNOWN]);
  const slope = differentiate(residual, UNKNOWN);
  const isInFunction = nodesOf([residual]).some((own) => own.kind === "call" && holdsUnknown(own));
  if (isInFunction || isZero(slope) || holdsUnknown(slope))
    file.refuse(rule, `the algebraic rule is not linear in \`${item.id}\`, which it determines`);
  return div(neg(substitute(residual, [[UNKNOWN, ZERO]])), slope);
}
