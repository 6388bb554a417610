import { ONE } from "../../algebra/expression.js";
import type { Sides } from "../../derive/equilibria/existence.js";
import { type Document, prose, type Prose } from "../document.js";

/** Says where something is proved to be so, and where not. `yes` and `no` complete "It is …". */
export function provedProse(
  document: Document,
  { threshold, below, above }: Sides,
  yes: string,
  no: string,
): Prose | undefined {
  if (below === undefined && above === undefined) return undefined;
  if (!threshold || below === above) return prose`always ${below ? yes : no}`;
  const sides = [[below, "<"] as const, [above, ">"] as const]
    .filter(([verdict]) => verdict !== undefined)
    .sort((a, b) => Number(b[0]) - Number(a[0]));
  return sides.flatMap(
    ([verdict, relation], at) =>
      prose`${at ? ", and " : ""}${verdict ? yes : no} when ${document.relation(threshold.symbol, relation, ONE)}`,
  );
}
