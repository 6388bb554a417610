import { mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, ONE, same, symbol, ZERO } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { weighted } from "../../derive/equilibria/conservation.js";
import { isCaputo } from "../../derive/operator.js";
import type { Population } from "../../derive/proofs/region.js";
import { whyNoRegion } from "../../derive/proofs/scope.js";
import { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { hasBoundedKernel } from "../../model/derivative.js";
import type { Model } from "../../model/model.js";
import { type Document, namesOf, notation, numeral, prose } from "../document.js";

export function noRegionNote(model: Model): string | undefined {
  const obstacle = whyNoRegion(model);
  return obstacle && `No invariant region is derived, because ${obstacle}.`;
}

export const noPositivityNote = ({ derivative }: Model): string | undefined =>
  hasBoundedKernel(derivative)
    ? "It is not proved that the states stay non-negative. The usual proof does not carry over " +
      "to a bounded kernel, under which a state can turn negative though its rate at 0 is not."
    : undefined;

function describePositivity(document: Document, analysis: SymbolicAnalysis, steps: boolean): void {
  const note = noPositivityNote(analysis.context.system.model);
  if (note) return document.paragraph(note);
  const { states } = analysis.context;
  const all = analysis.positivity();
  const named = (status: string): string[] =>
    all.filter((one) => one.status === status).map(({ state }) => states[state]!);
  const fails = named("fails");
  const open = named("no counterexample");
  if (fails.length > 0)
    document.paragraph(
      prose`${namesOf(fails)} can become negative: the rate can be negative at 0.`,
    );
  else if (analysis.context.hasDelays)
    document.paragraph(
      open.length > 0
        ? prose`Whether ${namesOf(open)} can become negative is left open: that may depend on the
            history.`
        : "With a non-negative history no state can become negative: " +
            "wherever one is 0, its rate is not negative.",
    );
  else if (open.length > 0)
    document.paragraph(
      prose`No state was found to turn negative at these values, but for ${namesOf(open)} that is
        not proved.`,
    );
  else
    document.paragraph(
      "No state can become negative: wherever one is 0, its rate is not negative.",
    );
  const shown = all.filter(({ status }) => steps || status !== "proved");
  document.table(
    ["Where", "Its rate is"],
    shown.map(({ state, rate }) => [document.relation(symbol(states[state]!), "=", ZERO), rate]),
  );
}

function describePopulation(
  document: Document,
  { context }: SymbolicAnalysis,
  { states, inflow, rate, bound }: Population,
): void {
  const total = sumOf(states.map((state) => symbol(context.states[state]!)));
  const { order } = context.system.states[states[0]!]!;
  if (isZero(inflow))
    document.paragraph(prose`The sum of the equations shows that ${total} does not grow, so`);
  else if (!isCaputo(context.system.model))
    document.paragraph(
      prose`The rate of ${total} is at most ${sub(inflow, mul(rate, total))}. The fractal factor is
        positive, so this region is invariant:`,
    );
  else {
    const relaxing = same(order, ONE) ? "exponentially" : "by a Mittag-Leffler function";
    document.paragraph(
      prose`The rate of ${total} is at most ${sub(inflow, mul(rate, total))}. Any excess fades
        ${relaxing}, and this region is invariant:`,
    );
  }
  const value = context.valueOf(bound);
  document.condition(
    total,
    document.relation(
      "<=",
      bound,
      ...(Number.isFinite(value) && bound.kind !== "number"
        ? (["=", numeral(value)] as const)
        : []),
    ),
    bound,
  );
}

export function describeWellPosedness(
  document: Document,
  analysis: SymbolicAnalysis,
  steps: boolean,
): void {
  const { states, valueOf } = analysis.context;
  if (analysis.context.system.model.changes.length > 0)
    document.paragraph("This is about the rates, and a change may undo it.");
  describePositivity(document, analysis, steps);
  const totals = analysis.totals();
  if (totals.length > 0)
    document.paragraph(
      totals.length > 1 ? "These totals are conserved:" : "This total is conserved:",
    );
  const sumOver = (law: (typeof totals)[number], nameOf: (name: string) => string): Expr =>
    weighted(law, (state) => symbol(nameOf(states[state]!)));
  document.formulas(
    totals.map((law) => [
      sumOver(law, (name) => name),
      sumOver(law, initialName),
      valueOf(sumOver(law, initialName)),
    ]),
  );

  const note = noRegionNote(analysis.context.system.model);
  if (note) return document.paragraph(note);
  const region = analysis.region();
  if (!region)
    return document.paragraph("No invariant region was found by adding up the equations.");
  for (const population of region.populations) describePopulation(document, analysis, population);
  if (region.containsStart !== undefined)
    document.paragraph(
      `The start lies ${region.containsStart ? "inside" : "outside"} this region.`,
    );
  document.paragraph(
    prose`Within it, each right side is Lipschitz in its own state, with at most the constant
      ${notation("L")}:`,
  );
  const rows = analysis
    .lipschitz()
    .map((constant, state) => [
      symbol(states[state]!),
      constant ?? "no bound found",
      numeral(constant && valueOf(constant)),
    ]);
  document.table(["State", notation("L"), "Value"], rows);
}
