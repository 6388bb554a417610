import { mul, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, symbol } from "../../algebra/expression.js";
import type { Context } from "../../derive/context.js";
import type { DiseaseFree } from "../../derive/reproduction/choose-disease-free.js";
import type { Reproduction } from "../../derive/reproduction/reproduction.js";
import {
  code,
  type Document,
  joined,
  namesOf,
  notation,
  numeral,
  prose,
  type Prose,
  R0,
} from "../document.js";

export const COUNTED = {
  marked: "The terms marked new(…) count as new infections:",
  flows: "The flows from an uninfected to an infected state count as new infections:",
  equations:
    "The positive terms that hold both an uninfected and an infected state count as new infections:",
};

export function diseaseFreeRule(
  { states, system }: Context,
  { chosen, count, zeros, candidates }: DiseaseFree,
): Prose {
  const kept = chosen?.kept.map((state) => states[state]!) ?? [];
  const sentences = [
    candidates
      ? prose`The infected states are set to 0 and the rest is solved.`
      : prose`The infected states are set to 0, and the rest is followed numerically from its initial values to rest.`,
    system.diseaseFree.size > 0 &&
      prose` The spec's ${code("dfe")} statements fix ${namesOf([...system.diseaseFree.keys()])}.`,
    chosen?.usesLaws && prose` The conserved totals single out one point.`,
    kept.length > 0 &&
      prose` That leaves ${namesOf(kept)} free, so the initial values are kept. For a wholly susceptible population, add a statement such as ${code(`dfe ${kept[0]} = N`)}.`,
    count > 1 &&
      prose` Of the ${count} solutions, this is the one that is non-negative and stable without disease.`,
    zeros.length > 0 &&
      prose` These formulas are for ${joined(zeros.map(symbol), " = ")} = 0, where the general ones fail.`,
  ];
  return sentences.flatMap((sentence) => sentence || []);
}

function describeDiseaseFree(document: Document, context: Context, diseaseFree: DiseaseFree): void {
  const { formulas, point } = diseaseFree;
  document.heading("Disease-free state", 2);
  document.paragraph(diseaseFreeRule(context, diseaseFree));
  const others = context.active.filter((state) => !context.infected.includes(state));
  const nameOf = (state: number): Expr => symbol(context.states[state]!);
  if (formulas)
    document.formulas(others.map((state) => [nameOf(state), formulas[state]!, point?.[state]]));
  else
    document.table(
      ["State", "Value"],
      others.map((state) => [nameOf(state), numeral(point?.[state])]),
    );
}

/** With one state at infection, R0 is a sum with one term for each infectious state. */
function describeRoutes(
  document: Document,
  context: Context,
  { F, inverse, radius }: Reproduction,
): void {
  const [block, ...others] = radius?.blocks ?? [];
  if (!inverse || !block || others.length > 0 || block.structure !== "rank one") return;
  const routes = context.infected.map((_, j) =>
    context.simplify(sumOf(block.members.map((i) => mul(F[i]![j]!, inverse[j]![i]!)))),
  );
  const rows = routes.flatMap((route, j) =>
    isZero(route)
      ? []
      : [[symbol(context.system.infected[j]!), route, numeral(context.valueOf(route))]],
  );
  if (rows.length < 2) return;
  document.paragraph("It is the sum of what each route of infection contributes:");
  document.table(["Passed on from", "Contribution", "Value"], rows);
}

function structureOf({ radius }: Reproduction): string {
  if (!radius || radius.blocks.length === 0) return "";
  if (radius.blocks.length > 1)
    return " It falls into blocks that cannot reinfect each other, so the largest counts.";
  return {
    "rank one": " It has rank one, so that is its trace.",
    cycle:
      " Infection passes between types in a cycle, so that is a root of the gain over one round.",
    quadratic: " It has rank two, so that is the larger root of a quadratic.",
  }[radius.blocks[0]!.structure];
}

/** With `steps`, V⁻¹ is shown too. */
export function describeReproduction(
  document: Document,
  context: Context,
  reproduction: Reproduction,
  steps: boolean,
): void {
  const { newInfections, F, V, K, inverse, formula, value, obstacle } = reproduction;
  const { infected } = context.system;
  describeDiseaseFree(document, context, reproduction.diseaseFree);
  document.heading("Next-generation matrix", 2);
  document.paragraph(COUNTED[newInfections.rule]);
  document.list(
    newInfections.terms.flatMap((terms, at) =>
      terms.length ? [prose`into ${symbol(infected[at]!)}: ${sumOf(terms)}`] : [],
    ),
  );
  const KFV = notation("K = F V^-1", "K = F V^{-1}");
  document.paragraph(
    prose`${notation("F")} is the derivative of the new infections by ${namesOf(infected)} at the disease-free state, ${notation("V")} is that of all other net losses, and ${KFV}.`,
  );
  document.matrix(notation("F"), F);
  document.matrix(notation("V"), V);
  if (inverse && steps) document.matrix(notation("V^-1", "V^{-1}"), inverse);
  if (K) document.matrix(notation("K"), K);
  document.heading("Basic reproduction number", 2);
  document.paragraph(
    prose`${R0} is the spectral radius of ${notation("K")}.`,
    formula ? structureOf(reproduction) : ` It has no formula here, because ${obstacle}.`,
  );
  if (formula) document.formulas([[R0, formula, value]]);
  else if (Number.isFinite(value))
    document.paragraph(prose`At the spec's values, ${document.relation(R0, "=", numeral(value))}.`);
  if (formula) describeRoutes(document, context, reproduction);
}
