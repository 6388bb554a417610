import { sizeOfAxes } from "../../algebra/indices.js";
import type { Place } from "../../lower/routine.js";
import type {
  LoweredAnalysis,
  LoweredBranch,
  LoweredFormulas,
  LoweredLoops,
} from "../../lower/routines/analysis.js";
import type { Jacobian } from "../../lower/routines/jacobian.js";
import type { LoweredPast } from "../../lower/routines/past.js";
import { stringLiteral } from "./escape.js";
import { braced, hanging, listed } from "./indent.js";
import { SourceFile } from "./source-file.js";

function delaysCode(file: SourceFile, past: LoweredPast): object {
  const { parameter } = past;
  return {
    ...derivativesCode(file, past.slopes, 2),
    lags: file.method("lags", past.lags, 2),
    terms: file.method("terms", past.terms, 2),
    history: file.method("history", past.history, 2),
    parameter: parameter && { ...parameter, name: stringLiteral(parameter.name) },
  };
}

function common(
  file: SourceFile,
  { assumptions, derivative, orderParameter, noR0, periods, pattern, delays }: LoweredAnalysis,
): object {
  return {
    delays: delays && delaysCode(file, delays),
    pattern: pattern && file.method("pattern", pattern, 1),
    periods: periods && file.method("periods", periods, 1),
    assumptions: hanging(listed(assumptions.map(stringLiteral)), 1),
    derivative: derivative && stringLiteral(derivative),
    orderParameter: orderParameter && stringLiteral(orderParameter),
    noR0: noR0 !== undefined && stringLiteral(noR0),
  };
}

function branchCode(file: SourceFile, { roots, point }: LoweredBranch): string {
  const polynomials = roots.map(({ state, coefficients }) =>
    braced([`state: ${state},`, `coefficients: ${file.arrow(coefficients, 0)},`]),
  );
  return braced([`roots: ${listed(polynomials)},`, `point: ${file.arrow(point, 0)},`]);
}

function formulasFile(formulas: LoweredFormulas): string {
  const { r0, margin } = formulas;
  const file = new SourceFile();
  const branches = (all: readonly LoweredBranch[] | undefined): string =>
    all ? hanging(listed(all.map((branch) => branchCode(file, branch))), 2) : "undefined";
  return file.render("analysis.ts", {
    ...common(file, formulas),
    active: formulas.active.join(", "),
    infected: formulas.infected.join(", "),
    stated: formulas.stated.join(", "),
    r0: r0 && file.method("r0", r0, 1),
    margin: margin && file.method("margin", margin, 1),
    statedValues: file.arrow(formulas.statedValues, 2),
    F: file.arrow(formulas.F, 2),
    V: file.arrow(formulas.V, 2),
    diseaseFree: branches(formulas.diseaseFree),
    laws: file.arrow(formulas.laws, 2),
    branches: branches(formulas.branches),
    assumed: file.arrow(formulas.assumed, 2),
  });
}

export const spansCode = (places: readonly Place[]): string =>
  places.map(({ at, axes }) => `[${at}, ${at + sizeOfAxes(axes)}]`).join(", ");

export function derivativesCode(file: SourceFile, jacobian: Jacobian, depth: number): object {
  const { sharedSums, partials } = jacobian;
  return { sharedSums, partials: file.method("partials", partials, depth) };
}

function loopsFile(loops: LoweredLoops): string {
  const file = new SourceFile();
  file.scope.helpers.add("spans");
  return file.render("loops.ts", {
    ...common(file, loops),
    active: spansCode(loops.active),
    infected: spansCode(loops.infected),
    stated: spansCode(loops.stated),
    diseaseFree: file.method("diseaseFree", loops.diseaseFree, 1),
    gains: derivativesCode(file, loops.gains, 2),
    rest: derivativesCode(file, loops.rest, 2),
  });
}

export const analysisFile = (analysis: LoweredAnalysis): string =>
  analysis.kind === "loops" ? loopsFile(analysis) : formulasFile(analysis);
