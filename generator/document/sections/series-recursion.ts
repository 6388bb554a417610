// How each series method makes its terms, in words.
import type { SeriesMethod } from "../../../runtime/core/methods.js";
import { derivativeSentence, isCaputo } from "../../derive/operator.js";
import type { Model } from "../../model/model.js";
import { notation, type Notation, prose, type Prose } from "../document.js";

const HAM = notation(
  "x_m = chi_m x_(m-1) + hbar J^q (H (D^q x_(m-1) - A_(m-1)[f]))",
  "x_m = \\chi_m x_{m-1} + \\hbar J^q (H (D^q x_{m-1} - A_{m-1}[f]))",
);
const INTEGRAL_HAM = notation(
  "x_m = chi_m x_(m-1) + hbar (x_(m-1) - (1 - chi_m) x(0) - K A_(m-1)[f])",
  "x_m = \\chi_m x_{m-1} + \\hbar (x_{m-1} - (1 - \\chi_m) x(0) - K A_{m-1}[f])",
);
const TRANSFORM = notation(
  "x_(k+1) = Gamma(k q + 1)/Gamma(k q + q + 1) F_k",
  "x_{k+1} = \\frac{\\Gamma(k q + 1)}{\\Gamma(k q + q + 1)} F_k",
);
const POWER = notation("t^(k q)", "t^{k q}");
const FRACTAL = notation("K f = J^q (tau t^(tau - 1) f)", "K f = J^q (\\tau t^{\\tau - 1} f)");

/** What K is, under a derivative other than Caputo's. */
function meaningOfIntegral(model: Model): Prose {
  const { operator, start } = model.derivative;
  const sentence = derivativeSentence(model)!;
  if (operator === "fractal_fractional") return prose`${sentence} So ${FRACTAL}.`;
  const q = operator === "caputo_fabrizio" ? "1" : "q";
  const instant = start === "jump" ? "f" : "(f - f(0))";
  const integral = notation(`K f = ((1 - q) ${instant} + q J^${q} f)/M`);
  const atStart =
    start === "jump"
      ? " At the start the sum is for x(0+), and converges"
      : " The sum converges near the start";
  return prose`${sentence} So ${integral} for the order q.${atStart} only if (1 - q)/M times the
    Jacobian is small.`;
}

function stepOf(method: SeriesMethod, integral: string): [first: Prose, step: Notation] {
  const adomian = (of: string): Notation =>
    notation(`x_m = ${integral} A_(m-1)[${of}]`, `x_m = ${integral} A_{m-1}[${of}]`);
  if (method === "hpm") return [prose`the initial value`, adomian("f")];
  if (method === "ham") return [prose`the guess`, integral === "K" ? INTEGRAL_HAM : HAM];
  const first = prose`the initial value plus the integral of ${notation("g")}, the terms that hold
    no state`;
  return [first, adomian("f - g")];
}

export function recursionOf(model: Model, method: SeriesMethod): Prose {
  const f = notation("f");
  if (method === "dtm") {
    return prose`Coefficient k is that of ${POWER}, for the order q and the time since the start.
      Then ${TRANSFORM}, where ${notation("F_k")} is the coefficient of the right side ${f}.`;
  }
  const integral = isCaputo(model) ? "J^q" : "K";
  const where = isCaputo(model)
    ? prose`${notation(integral)} is the integral of the state's order`
    : prose`${notation(integral)} undoes the state's derivative`;
  const more = isCaputo(model) ? "" : prose` ${meaningOfIntegral(model)}`;
  if (method === "vim") {
    const step = notation(
      `x_(n+1) = x(0) + ${integral} f(x_n)`,
      `x_{n+1} = x(0) + ${integral} f(x_n)`,
    );
    return prose`Iterate 0 is the initial value. Then ${step}, where ${where} and ${f} is its right
      side. Each iterate is a whole approximation.${more}`;
  }
  const [first, step] = stepOf(method, integral);
  return prose`Term 0 is ${first}. Then ${step}, where ${where} and ${notation("A_m")} is the
    Adomian polynomial of its right side ${f}.${more}`;
}
