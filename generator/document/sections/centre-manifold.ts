import { type Expr, isZero, ONE, same, symbol, ZERO } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { CoefficientFormulas } from "../../derive/bifurcation/coefficients.js";
import type { Details } from "../../derive/bifurcation/details.js";
import { plainName } from "../../derive/context.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import { type Document, notation, type Notation, numeral, prose, R0 } from "../document.js";
import { sharesProse } from "./proofs.js";

/** Of more states than this, the components are only in the JSON. */
const MAX_ROWS = 20;

const SUM_OF_A = notation(
  "sum(v_k*w_i*w_j*d2f_k/(dx_i*dx_j))",
  "\\sum_{k,i,j} v_k w_i w_j \\frac{\\partial^2 f_k}{\\partial x_i \\partial x_j}",
);
const SUM_OF_B = notation("sum(v_k*w_i*dJ_ki/dp)", "\\sum_{k,i} v_k w_i \\frac{d J_{ki}}{d p}");

type Letters = Record<"a" | "b" | "plus" | "minus", Notation>;

/** The usual letters, unless the spec has taken one of them. */
function lettersOf({ model }: Analysis): Letters {
  const isTaken = ["a", "b"].some((name) => model.scope.declarations.has(name));
  const letter = (name: string): Notation =>
    isTaken ? notation(`${name}_CS`, `${name}_{\\mathrm{CS}}`) : notation(name);
  return {
    a: letter("a"),
    b: letter("b"),
    plus: notation("a_plus", "a_{+}"),
    minus: notation("a_minus", "a_{-}"),
  };
}

function describeVectors(
  document: Document,
  analysis: Analysis,
  { layout, values, formulas }: Details,
): void {
  const { states } = analysis.layout();
  const shown = layout!.states;
  if (typeof formulas !== "object") {
    const row = (state: number): (Expr | Notation)[] => [
      symbol(states[state]!),
      ...[values!.w, values!.v].map((vector) => numeral(vector[state])),
    ];
    if (shown.length <= MAX_ROWS)
      document.table(["State", notation("w"), notation("v")], shown.map(row));
    return;
  }
  const lines = (["w", "v"] as const).flatMap((letter) =>
    shown
      .filter((state) => state !== layout!.pivot && !isZero(formulas[letter][state]!))
      .map((state) => {
        const formula = formulas[letter][state]!;
        const name =
          formula.kind === "named" ? formula : symbol(`${letter}_${plainName(states[state]!)}`);
        return [name, formula, values?.[letter][state]] as const;
      }),
  );
  if (lines.length === 0) return;
  document.paragraph("Their other components that are not 0 are");
  document.formulas(lines);
}

function describeCondition(
  document: Document,
  analysis: Analysis,
  { always, parts, condition }: CoefficientFormulas,
  letters: Letters,
): void {
  const { context } = analysis;
  const shares = sharesProse(analysis.symbolic!);
  if (always) {
    const sign = document.relation(letters.a, always === "forward" ? "<" : ">", ZERO);
    const proof = prose`Proved for all positive parameters: ${sign},
      so this bifurcation is always ${always}.`;
    return document.paragraph(proof, shares ? [" ", ...shares] : []);
  }
  if (parts) {
    const isLarger = document.relation(letters.plus, ">", letters.minus);
    document.paragraph(prose`The bifurcation is backward when ${isLarger}, where ${letters.a} is the
      difference of these positive parts:`);
    document.formulas(
      (["plus", "minus"] as const).map((part) => [
        letters[part],
        parts[part],
        context.valueOf(parts[part]),
      ]),
    );
  }
  if (!condition) return;
  const { parameter, relation, bound, given } = condition;
  const name = symbol(parameter);
  const proviso = given ? prose` and ${document.relation(given, ">", ZERO)}` : [];
  document.paragraph(prose`With ${document.relation(R0, "=", ONE)}${proviso}, it is backward when`);
  document.condition(name, document.relation(relation, bound), bound, ...(given ? [given] : []));
  const value = context.valueOf(bound);
  document.paragraph(
    "and forward when the inequality is reversed.",
    Number.isFinite(value) ? prose` At these values the bound is ${value}.` : [],
  );
}

export function describeCoefficients(
  document: Document,
  analysis: Analysis,
  bifurcation: Bifurcation,
): void {
  const details = bifurcation.details();
  const { layout, values, formulas } = details;
  if (!layout || (!values && typeof formulas !== "object")) return;
  const letters = lettersOf(analysis);
  const pivot = plainName(analysis.layout().states[layout.pivot]!);
  const parameter = symbol(bifurcation.parameter);
  document.heading("Centre manifold", 2);
  const critical = typeof formulas === "object" ? formulas.critical : undefined;
  if (critical) document.assumeKnown(critical);
  document.paragraph(
    prose`Castillo-Chavez and Song's coefficients are ${document.relation(letters.a, "=", SUM_OF_A)}
      and ${document.relation(letters.b, "=", SUM_OF_B)}. Here ${notation("p")} stands for
      ${parameter}, which is at its critical value`,
    critical && !same(critical, parameter) ? [" ", document.math(critical)] : [],
    prose`, and ${notation("J")} is the Jacobian at the disease-free state. Its right and left null
      vectors ${notation("w")} and ${notation("v")} are scaled to
      ${document.relation(symbol(`w_${pivot}`), "=", symbol(`v_${pivot}`), "=", ONE)}.`,
    typeof formulas === "string" ? ` They have no formulas, because ${formulas}.` : [],
  );
  describeVectors(document, analysis, details);
  document.paragraph("Then");
  if (typeof formulas !== "object") {
    for (const name of ["a", "b"] as const)
      document.condition(
        symbol(letters[name].text),
        document.relation("=", numeral(values![name])),
      );
    return;
  }
  const { a, b, closed } = formulas;
  document.formulas([
    [letters.a, a, values?.a],
    ...(closed && !same(closed, a) ? [[letters.a, closed] as const] : []),
    [letters.b, b, values?.b],
  ]);
  describeCondition(document, analysis, formulas, letters);
}
