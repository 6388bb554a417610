// What is said of a model with delays in the place of eigenvalues and Routh-Hurwitz.
import type { CriticalDelay } from "../../../runtime/equilibria/critical-delay.js";
import { hasDelayedLoss } from "../../../runtime/equilibria/delay-threshold.js";
import { MAX_DENSE_STATES } from "../../../runtime/equilibria/numeric-system.js";
import { sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, symbol, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Context } from "../../derive/context.js";
import { type Characteristic, characteristicFunction } from "../../derive/delays/characteristic.js";
import { delayParameterOf } from "../../derive/delays/parameter.js";
import { Past } from "../../derive/delays/past.js";
import { laggedOf } from "../../derive/delays/slopes.js";
import { isCaputo } from "../../derive/operator.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { type Document, namesOf, notation, prose, type Prose } from "../document.js";
import { eigenvalueSymbol } from "./linearisation.js";

/** The derivatives by the present states, and by those of each lag ago. */
export function jacobiansByLag(
  symbolic: SymbolicAnalysis,
): { lag: Expr; jacobian: Matrix<Expr> }[] {
  const { context } = symbolic;
  const lagged = laggedOf(context);
  const present = symbolic
    .withDiseaseFree()
    .jacobian.map((row, i) =>
      row.map((whole, j) => sub(whole, sumOf(lagged.map(({ jacobian }) => jacobian[i]![j]!)))),
    );
  const tidy = (entry: Expr): Expr => (vanishes(entry) ? ZERO : context.simplify(entry));
  return [{ lag: ZERO, jacobian: present }, ...lagged].map(({ lag, jacobian }) => ({
    lag,
    jacobian: mapMatrix(jacobian, tidy),
  }));
}

export function describeJacobians(document: Document, symbolic: SymbolicAnalysis): void {
  jacobiansByLag(symbolic).forEach(({ lag, jacobian }, at) => {
    document.paragraph(
      at === 0
        ? "At rest, the derivatives by the present states are"
        : prose`and those by the states at the lag ${lag} are`,
    );
    document.matrix(notation(`J${at}`, `J^{(${at})}`), jacobian);
  });
}

export function describeCharacteristic(
  document: Document,
  context: Context,
  characteristic: Characteristic,
): void {
  const { states, isImplicit } = characteristic;
  const formula = characteristicFunction(context, characteristic, eigenvalueSymbol(context));
  if (!formula) return document.paragraph("Its characteristic equation outgrows the size budget.");
  const aside = isImplicit ? ", with each state standing for its coordinate here," : "";
  const names = namesOf(states.map((state) => context.states[state]!));
  document.paragraph(prose`The characteristic equation in ${names}${aside} is`);
  document.condition(formula, document.relation("=", ZERO));
}

export function criticalDelayProse(critical: CriticalDelay): Prose {
  const { criticalDelay, criticalFrequency: frequency, delaySearch } = critical;
  const upTo = delaySearch.upTo!;
  switch (delaySearch.outcome) {
    case "always stable":
      return ["It is stable at every delay."];
    case "never stable":
      return ["It is not stable at any delay."];
    case "ends":
      return prose`No turn from stable to unstable was found up to a delay of about
        ${Number(upTo.toPrecision(4))}, past which this equilibrium was no longer found feasible.`;
    case "not lost":
      return prose`No turn from stable to unstable was found up to a delay of ${upTo}, where the
        search ends.`;
    case "lost": {
      const lost = prose`The critical delay, the least at which it loses stability, is
        ${criticalDelay!}.`;
      if (frequency === null) return lost;
      if (frequency === 0) return prose`${lost} A real root passes 0 there.`;
      return prose`${lost} A pair of roots crosses the imaginary axis there, with the frequency
        ${frequency} and the period ${(2 * Math.PI) / frequency}.`;
    }
  }
}

/** What the critical delay means in this model, or why there is none. */
function delayRemark({ model, layout }: Analysis): Prose {
  if (layout().states.length > MAX_DENSE_STATES)
    return [`The critical delay is found for up to ${MAX_DENSE_STATES} states.`];
  const parameter = delayParameterOf(model);
  const lags = new Past(model).lagsIn();
  const count = lags.length;
  const isFormula = count === 1 && lags[0]!.args.length > 0;
  const meaning = isFormula ? prose` It is a value of the lag ${lags[0]!} as a whole.` : [];
  if (parameter) {
    const name = symbol(parameter.name);
    return count > 1
      ? prose`The critical delay is a value of ${name}, which all lags and coefficients follow.`
      : [
          ...prose`For the critical delay ${name} is varied, and the coefficients and equilibria
        follow.`,
          ...meaning,
        ];
  }
  if (count === 0) return ["No state is delayed, so with time held the delays change nothing."];
  return count > 1
    ? ["There is no single critical delay, because the model has several lags."]
    : ["For the critical delay the lag is varied, and every coefficient is held.", ...meaning];
}

export const NO_ROOTS =
  "With delays, stability is judged only under the ordinary derivative and Caputo's.";

export function remarksOnDelays(analysis: Analysis): Prose[] {
  if (!analysis.hasDelays) return [];
  const atRest = ["Equilibria are those of the model at rest, where past and present agree."];
  if (!isCaputo(analysis.model)) return [atRest, [NO_ROOTS]];
  const inTransit =
    "Each total in transit leaves a root at 0, which is not counted. " +
    "The point at which R0 is taken leaves out what is in transit at the start.";
  return [
    atRest,
    ["Stability comes from the roots of the characteristic equation, at these values only."],
    delayRemark(analysis),
    ...(analysis.symbolic?.altersLaws() ? [[inTransit]] : []),
  ];
}

/** Says so where R0 < 1 does not by itself mean that infection fades. */
export function delayedLossNote(analysis: Analysis): string | undefined {
  const point = analysis.hasDelays ? analysis.reproduction()?.point : undefined;
  if (!point || !analysis.numbers().hasValues) return undefined;
  const system = analysis.numbers().systemAt();
  return hasDelayedLoss(system, point, system.infected)
    ? "A delayed loss acts on the infected states, so R0 < 1 does not by itself make the " +
        "disease-free state stable. The characteristic roots decide."
    : undefined;
}
