// An algebraic rule that is linear in what it determines is an assignment rule in another form.
import { div, neg } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { type Expr, isZero, symbol, ZERO } from "../algebra/expression.js";
import { dependence, nodesOf, substitute } from "../algebra/traverse.js";
import type { Inventory, Item } from "./inventory.js";
import type { Meanings } from "./read-math.js";
import type { Variables } from "./variables.js";
import { childOf, idsIn } from "./xml.js";

/** No id has this form. */
const UNKNOWN = "?";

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
export function solved(translation: Variables, item: Item, meanings: Meanings): Expr {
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
