import { type Expr, num } from "../algebra/expression.js";
import type { Matrix } from "../algebra/matrix.js";
import type { Solution } from "../derive/equilibria/solutions.js";
import type { ModuleFormulas } from "../derive/for-module.js";
import { toText } from "../print/text.js";
import { commentText, stringLiteral } from "../print/typescript.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";

/** A function that returns an array of values. */
function listCode(
  unit: ModuleContext,
  helpers: Set<string>,
  parameter: string,
  exprs: readonly Expr[],
  shape = (codes: string[]): string => `[${codes.join(", ")}]`,
): string {
  const { lines, codes } = new Routine(unit, helpers, parameter).values(exprs);
  return `(${parameter}) => {\n${[...lines, `return ${shape(codes)};`].join("\n")}\n}`;
}

function branchCode(unit: ModuleContext, helpers: Set<string>, { roots, point }: Solution): string {
  const polynomials = roots.map(
    ({ state, coefficients }) =>
      `{ state: ${state}, coefficients: ${listCode(unit, helpers, "x", coefficients)} }`,
  );
  return `{\nroots: [${polynomials.join(",\n")}],\npoint: ${listCode(unit, helpers, "x", point)},\n}`;
}

export function analysisCode(
  unit: ModuleContext,
  helpers: Set<string>,
  { active, infected, system, r0, margin, assumptions, noR0 }: ModuleFormulas,
): object {
  const matrixCode = (parameter: string, rows: Matrix<Expr>): string =>
    listCode(
      unit,
      helpers,
      parameter,
      rows.flat(),
      (codes) =>
        `[${rows.map((row) => `\n[${codes.splice(0, row.length).join(", ")}],`).join("")}\n]`,
    );
  const branchesCode = (solutions: readonly Solution[] | undefined): string =>
    solutions
      ? `[${solutions.map((solution) => branchCode(unit, helpers, solution)).join(",\n")}]`
      : "undefined";
  const laws = system.laws.map(({ pivot, weights }) => [num(pivot), ...weights]);
  return {
    active: active.join(", "),
    infected: infected.join(", "),
    statedStates: [...system.stated.keys()].join(", "),
    assumptions: assumptions.map(stringLiteral).join(", "),
    stated: listCode(unit, helpers, "", [...system.stated.values()]),
    F: matrixCode("x", system.F),
    V: matrixCode("x", system.V),
    diseaseFree: branchesCode(system.diseaseFree),
    laws: matrixCode("", laws),
    branches: branchesCode(system.branches),
    assumed: listCode(unit, helpers, "", system.assumed),
    noR0: noR0 !== undefined && stringLiteral(noR0),
    formula: !!r0 && {
      comment: commentText(`R0 = ${toText(r0)}`),
      body: new Routine(unit, helpers).returning(r0),
    },
    margin: !!margin && new Routine(unit, helpers).returning(margin),
  };
}
