import { type Expr, num } from "../algebra/expression.js";
import type { Matrix } from "../algebra/matrix.js";
import type { Analysis } from "../derive/analysis.js";
import type { Solution } from "../derive/equilibria/solutions.js";
import { fixedCoordinates } from "../derive/reproduction/disease-free.js";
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

export interface AnalysisCode {
  readonly active: string;
  readonly infected: string;
  readonly fixed: string;
  readonly newInfections: string;
  readonly diseaseFree: string;
  readonly laws: string;
  readonly branches: string;
  readonly assumed: string;
  /** Why there is no R0, as a string literal. */
  readonly noR0: string | false;
  readonly formula: { readonly comment: string; readonly body: string[] } | false;
}

export function analysisCode(
  unit: ModuleContext,
  helpers: Set<string>,
  analysis: Analysis,
): AnalysisCode {
  const { context } = analysis;
  const reproduction = analysis.reproductionIfAny();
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
  const { laws, branches, assumed } = analysis.terrain();
  const fixed = [...fixedCoordinates(context)];
  const pairs = (codes: string[]): string =>
    `new Map([${fixed.map(([state], at) => `[${state}, ${codes[at]}]`).join(", ")}])`;
  const { diseaseFree, formula } = reproduction ?? {};
  // With several disease-free states, the parameters decide which one counts.
  const isGeneral =
    formula &&
    diseaseFree?.candidates?.length === 1 &&
    !diseaseFree.chosen!.roots.length &&
    !diseaseFree.zeros.length;
  const candidates = diseaseFree?.zeros.length ? undefined : diseaseFree?.candidates;
  return {
    active: context.active.join(", "),
    infected: context.infected.join(", "),
    fixed: listCode(
      unit,
      helpers,
      "",
      fixed.map(([, value]) => value),
      pairs,
    ),
    newInfections: matrixCode("x", reproduction?.terrain.F ?? []),
    diseaseFree: branchesCode(candidates),
    laws: matrixCode(
      "",
      laws.map(({ pivot, total, weights }) => [num(pivot), total, ...weights]),
    ),
    branches: branchesCode(branches),
    assumed: listCode(unit, helpers, "", assumed),
    noR0: !reproduction && stringLiteral(analysis.whyNoR0()),
    formula: !!isGeneral && {
      comment: commentText(`R0 = ${toText(formula)}`),
      body: new Routine(unit, helpers).returning(formula),
    },
  };
}
