// With a bounded kernel, each term holds a·f of the one before, however small t is.
import { NoSeries } from "./expansion.js";
import { seriesTerms } from "./homotopy.js";
import { CancellingSums, type NumericEquations, numericProblem } from "./numeric-problem.js";
import { GRAIN, type PowerSum } from "./power-sums.js";

const TERMS = 48;
/** The last terms are held against as many before them. */
const WINDOW = 12;
const NOT_SMALLER = 0.999;
const ROUNDING = 1e-12;

const DIVERGES = {
  jump: "at the start the sum does not converge to x(0+), since a·f_x is not small there",
  continuous: "the sum does not converge at any time after the start, since a·f_x is not small",
};

/** Keeps only the powers of time that lead at the start. */
class LeadingSums extends CancellingSums {
  constructor(private readonly highest: number) {
    super(1);
  }

  override settle({ keys, coefficients }: PowerSum): PowerSum {
    const kept = keys.filter((key) => key <= Math.round(this.highest * GRAIN));
    return { keys: kept, coefficients: coefficients.slice(0, kept.length) };
  }
}

const sizeOf = ({ coefficients }: PowerSum): number =>
  coefficients.reduce((size, c) => size + Math.abs(c), 0);

function fallsOff(sizes: readonly number[]): boolean {
  if (!sizes.every(Number.isFinite)) return false;
  const late = Math.max(...sizes.slice(-WINDOW));
  const early = Math.max(...sizes.slice(-2 * WINDOW, -WINDOW));
  return late < NOT_SMALLER * early || late <= ROUNDING * Math.max(...sizes);
}

/** Why the series is of no use, if its terms do not fall off even at the start. */
export function divergenceAtStart(equations: NumericEquations): string | undefined {
  const { derivative, method } = equations;
  if (!derivative || derivative.weights.every(({ a }) => a === 0)) return undefined;
  const { start, weights } = derivative;
  const algebra = new LeadingSums(start === "jump" ? 0 : Math.max(...weights.map(({ q }) => q)));
  const step = (iterate: PowerSum, before: PowerSum): PowerSum =>
    algebra.sum([iterate, algebra.products([[algebra.constant(-1), before]])]);
  const steps = (own: PowerSum[]): PowerSum[] =>
    method === "vim" ? own.map((iterate, n) => step(iterate, own[n - 1] ?? algebra.zero)) : own;
  try {
    const { terms } = seriesTerms(numericProblem(equations, algebra), TERMS);
    return terms.every((own) => fallsOff(steps(own).map(sizeOf))) ? undefined : DIVERGES[start];
  } catch (error) {
    if (!(error instanceof NoSeries)) throw error;
    return "the convergence of the sum at the start could not be checked";
  }
}
