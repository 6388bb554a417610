import { NoClosedForm, NoSeries } from "./expansion.js";
import { firstTerms, integralOf, type SeriesProblem } from "./series-problem.js";

/**
 * The variational iteration method with the multiplier −(t − s)^(q − 1)/Γ(q), which is Picard's
 * iteration x^(n+1) = x(0) + J^q f(x^(n)). For each state, the iterates from 0 on.
 */
export function iteratesOf<T, C>(problem: SeriesProblem<T, C>, last: number): T[][] {
  const { algebra, maxPowers, nameRate } = problem;
  const integral = integralOf(problem);
  const initial = problem.initial.map((value) => algebra.constant(value));
  const iterates = initial.map((term) => [term]);
  for (let n = 1; n <= last; n++) {
    const latest = iterates.map((own) => own[n - 1]!);
    if (latest.some((iterate) => algebra.powersOf(iterate).length > maxPowers)) {
      throw new NoSeries(
        `iterate ${n} of \`vim\` is too long: iterate ${n - 1} ` +
          `already holds more than ${maxPowers} powers of t`,
        `Ask for at most ${n - 1} iterates, or use \`hpm\`, whose degree grows by one a term.`,
      );
    }
    const { first: rates, expanded } = firstTerms(problem, problem.rates, latest);
    if (expanded > 0) {
      throw new NoClosedForm(
        `iterate ${n} of \`vim\` integrates a quotient, root or function of something that varies`,
        "Use `hpm`, which expands it in powers of t.",
      );
    }
    rates.forEach((rate, i) => {
      const named = n === 1 && nameRate ? nameRate(i, rate) : rate;
      iterates[i]!.push(algebra.settle(algebra.sum([initial[i]!, integral(named, i)])));
    });
  }
  return iterates;
}
