import type { Expr } from "../algebra/expression.js";
import type { Analysis } from "../derive/analysis.js";
import { fixedCoordinates } from "../derive/disease-free.js";
import type { Solution } from "../derive/solutions.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { toText } from "../print/text.js";
import { commentText, stringLiteral } from "../print/typescript.js";
import { Routine } from "./routine.js";
import type { Unit } from "./unit.js";

/** A function that returns an array of values. */
function listCode(
  unit: Unit,
  helpers: Set<string>,
  parameter: string,
  exprs: readonly Expr[],
  shape = (codes: string[]): string => `[${codes.join(", ")}]`,
): string {
  const { lines, codes } = new Routine(unit, helpers, parameter).values(exprs);
  return `(${parameter}) => {\n${[...lines, `return ${shape(codes)};`].join("\n")}\n}`;
}

export function branchCode(unit: Unit, helpers: Set<string>, { roots, point }: Solution): string {
  const polynomials = roots.map(
    ({ state, coefficients }) => `{ state: ${state}, coefficients: ${listCode(unit, helpers, "x", coefficients)} }`,
  );
  return `{\nroots: [${polynomials.join(",\n")}],\npoint: ${listCode(unit, helpers, "x", point)},\n}`;
}

export interface AnalysisCode {
  readonly active: string;
  readonly infected: string;
  readonly fixed: string;
  readonly newInfections: string;
  readonly diseaseFree: string;
  /** Why there is no R0, as a string literal. */
  readonly noR0: string | false;
  readonly formula: { readonly comment: string; readonly body: string[] } | false;
}

export function analysisCode(unit: Unit, helpers: Set<string>, analysis: Analysis): AnalysisCode {
  const { context } = analysis;
  let reproduction: ReturnType<Analysis["reproduction"]>;
  let noR0 = "the spec has no `infected` statement";
  try {
    reproduction = analysis.reproduction();
    noR0 = context.reporter.diagnostics.find(({ code }) => code === "no-r0")?.message ?? noR0;
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    noR0 = error.diagnostics[0]!.message;
  }
  const size = context.infected.length;
  const rows = (codes: string[]): string =>
    `[\n${context.infected.map((_, i) => `[${codes.slice(i * size, (i + 1) * size).join(", ")}],\n`).join("")}]`;
  const fixed = [...fixedCoordinates(context)];
  const pairs = (codes: string[]): string =>
    `new Map([${fixed.map(([state], at) => `[${state}, ${codes[at]}]`).join(", ")}])`;
  const { diseaseFree, formula } = reproduction ?? {};
  // With several disease-free states, the parameters decide which one counts.
  const isGeneral =
    formula && diseaseFree?.candidates?.length === 1 && !diseaseFree.chosen!.roots.length && !diseaseFree.zeros.length;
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
    newInfections: reproduction ? listCode(unit, helpers, "x", reproduction.terrain.F.flat(), rows) : "() => []",
    diseaseFree: candidates
      ? `[${candidates.map((candidate) => branchCode(unit, helpers, candidate)).join(",\n")}]`
      : "undefined",
    noR0: !reproduction && stringLiteral(noR0),
    formula: !!isGeneral && {
      comment: commentText(`R0 = ${toText(formula)}`),
      body: new Routine(unit, helpers).returning(formula),
    },
  };
}
