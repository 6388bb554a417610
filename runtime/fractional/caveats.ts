// What a run must say of a derivative other than Caputo's.
import { rounded, type Warning } from "../core/errors.js";
import { denseJacobian } from "../core/jacobian.js";
import { type KernelDerivative, OPERATORS } from "../core/operators.js";
import type { Problem } from "../core/problem.js";
import { eigenvalues } from "../numerics/eigen.js";
import type { InstantPart } from "./instant-part.js";

export type Reading = KernelDerivative["start"];

/** A term a·f below this share of its state is rounding. */
const ROUNDING = 1e-13;
const MOST_NAMED = 3;
/** Up to this size the eigenvalues cost little beside a run. Past the next they cost too much. */
const FEW_STATES = 12;
const MANY_STATES = 400;

/** Such as "the Caputo-Fabrizio derivative with M = 1". */
export function titleOf({ kernel, values }: Problem): string {
  const used = values.normalisations.filter((_, i) => values.a[i]! > 0);
  const [least, most] = [Math.min, Math.max].map((pick) =>
    rounded(used.reduce((one, other) => pick(one, other))),
  );
  const M = least === most ? `M = ${least}` : `M from ${least} to ${most}`;
  return `the ${OPERATORS[kernel.derivative!.operator].adjective} derivative with ${M}`;
}

/** The largest few of some numbers, each with its state. */
function largestOf(
  { values }: Problem,
  sizes: Float64Array,
  say: (name: string, size: string) => string,
): string {
  const states = [...sizes.keys()].filter((i) => sizes[i] !== 0 && values.a[i]! > 0);
  states.sort((i, j) => Math.abs(sizes[j]!) - Math.abs(sizes[i]!));
  const named = states
    .slice(0, MOST_NAMED)
    .map((i) => say(values.stateNames[i]!, rounded(sizes[i]!, 3)));
  return named.join(", ") + (states.length > MOST_NAMED ? ", ..." : "");
}

const jumpsTo = (problem: Problem, landing: Float64Array): string =>
  largestOf(
    problem,
    landing.map((value, i) => value - problem.y[i]!),
    (name, size) => `${name} by ${size}`,
  );

function warnOfFastGrowth(problem: Problem, { matrix }: InstantPart): void {
  const { kernel, values, t, y, p } = problem;
  matrix.factorAt(y, 1);
  if (matrix.hasPositivePivots && y.length > FEW_STATES) return;
  const effect = "There this derivative makes a growing state decay, change sign or leap";
  if (y.length > MANY_STATES) {
    const fact = "at the start, the Jacobian may have a real eigenvalue above 1/a = M/(1 - order)";
    return problem.warn("fast-growth", `${fact}. ${effect}`);
  }
  const rows = denseJacobian(kernel, t, y, p).map((row, i) => row.map((own) => values.a[i]! * own));
  const fastest = eigenvalues(rows).find(({ re, im }) => im === 0 && re > 1);
  if (!fastest) return;
  const a = values.a[0]!;
  const fact = values.a.every((own) => own === a)
    ? `the Jacobian has the eigenvalue ${rounded(fastest.re / a, 3)}, ` +
      `above 1/a = M/(1 - order) = ${rounded(1 / a, 3)}`
    : `a*J has the eigenvalue ${rounded(fastest.re, 3)}, ` +
      `above 1, where a = (1 - order)/M and J is the Jacobian`;
  problem.warn("fast-growth", `at the start, ${fact}. ${effect}`);
}

/**
 * Gives the states just after the start, in one reading of a bounded kernel, and says what gives
 * way. Undefined if the rates are 0, so that nothing does.
 */
export function startIn(
  reading: Reading,
  problem: Problem,
  instant: InstantPart,
): Float64Array | undefined {
  const { y, values } = problem;
  const rates = instant.ratesAt(y);
  if (rates.some((rate, i) => values.a[i]! > 0 && !Number.isFinite(rate))) problem.stall();
  const isFelt = (rate: number, i: number): boolean =>
    values.a[i]! * Math.abs(rate) > ROUNDING * Math.abs(y[i]!);
  if (!rates.some(isFelt)) return undefined;
  instant.rates.fill(0);
  const landing = reading === "jump" ? instant.followRoot() : y.slice();
  const defect =
    reading === "jump"
      ? `the states jump at once (${jumpsTo(problem, landing)}), ` +
        `and the first row is after the jump`
      : "the run solves the equations less a fading term that starts as those rates " +
        `(${largestOf(problem, rates, (name, size) => `${size} for ${name}`)})`;
  const fact = `${titleOf(problem)} has no continuous solution unless the rates start at 0`;
  problem.warn("start-defect", `${fact}. With \`start = ${reading}\`, ${defect}`);
  warnOfFastGrowth(problem, instant);
  return landing;
}

export function warnOfLaterJump(problem: Problem, landing: Float64Array): void {
  if (problem.warnings.some(({ code }) => code === "later-jump")) return;
  const first = `first at t = ${rounded(problem.t)} (${jumpsTo(problem, landing)})`;
  problem.warn(
    "later-jump",
    `under ${titleOf(problem)}, states jump where their rates do, ${first}`,
  );
}

export function fractalTimeWarning({ values }: Problem, start: number): Warning {
  const message =
    `the fractal-fractional derivative with tau = ${rounded(values.dimension)} is solved in its ` +
    "Caputo form, D^order x = tau*t^(tau - 1)*f. The result depends on the origin of that t, " +
    `which is the start, ${rounded(start)}`;
  return { code: "fractal-time", message };
}

export function warnOfFractalTime(problem: Problem): void {
  const { code, message } = fractalTimeWarning(problem, problem.start);
  problem.warn(code, message);
}
