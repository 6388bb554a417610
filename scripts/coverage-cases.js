// Simulated epidemics with known parameters, and how often the intervals of `fit` cover those.
import { compile } from "../dist/generator/index.js";
import { randomSource } from "../dist/runtime/numerics/random.js";

const TRUTH = { beta: 0.5, gamma: 0.25, R0: 2 };
const DAYS = 48;
const { model } = compile(`
param beta = ${TRUTH.beta}, gamma = ${TRUTH.gamma}
state S = 9980, I = 20, C = 0
infected I
S -> I : beta*S*I/9980
I -> : gamma*I
-> C : beta*S*I/9980
`);

function samplers(seed) {
  const uniform = randomSource(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const exponential = () => -Math.log(uniform());
  const poisson = (mean) => {
    let count = 0;
    for (let time = exponential(); time < mean; time += exponential()) count++;
    return count;
  };
  /** k must be whole. */
  const negbin = (mean, k) => {
    const gamma = Array.from({ length: k }, exponential).reduce((a, b) => a + b);
    return poisson((mean * gamma) / k);
  };
  return { normal, poisson, negbin };
}

const constant = (size) => (mean, draw) => mean + size * draw.normal();
const proportional = (mean, draw) => mean * Math.exp(0.2 * draw.normal());
const poisson = (mean, draw) => draw.poisson(mean);
const negbin = (k) => (mean, draw) => draw.negbin(mean, k);

/** A column: what it is said to measure, and its noise. That of `C` is added up from new cases. */
const cases = (noise) => ({ formula: "change(C)", noise });
const total = (noise) => ({ formula: "C", noise });
const prevalence = (noise) => ({ formula: "I", noise });

export const CASES = [
  ["Constant", 24, "squares", cases(constant(30))],
  ["Constant", 6, "squares", cases(constant(30))],
  ["Constant, 5 and 200", 8, "squares", cases(constant(5)), prevalence(constant(200))],
  ["Proportional", 24, "lognormal", cases(proportional)],
  ["Proportional", 6, "lognormal", cases(proportional)],
  ["Poisson", 24, "poisson", cases(poisson)],
  ["Poisson", 24, "negbin", cases(poisson)],
  ["k = 5", 24, "negbin", cases(negbin(5))],
  ["k = 5", 6, "negbin", cases(negbin(5))],
  ["k = 2", 8, "negbin", cases(negbin(2))],
  ["k = 2 and 50", 8, "negbin", cases(negbin(2)), prevalence(negbin(50))],
  ["Proportional", 24, "squares", cases(proportional)],
  ["Proportional", 8, "squares", cases(proportional)],
  ["Poisson", 24, "squares", cases(poisson)],
  ["Poisson", 24, "lognormal", cases(poisson)],
  ["k = 5", 24, "poisson", cases(negbin(5))],
  ["k = 500", 24, "poisson", cases(negbin(500))],
  ["Running total", 24, "squares", total(poisson)],
  ["Running total", 8, "poisson", total(negbin(5))],
].map(([name, points, loss, ...columns]) => ({ name, points, loss, columns }));

function columnOf({ formula, noise }, { I, C }, draw) {
  if (formula === "I") return Array.from(I.slice(1), (mean) => noise(mean, draw));
  const increases = Array.from(C.slice(1), (sum, at) => noise(sum - C[at], draw));
  let sum = 0;
  return formula === "C" ? increases.map((increase) => (sum += increase)) : increases;
}

/**
 * Shares of the simulated data sets: in which the interval covers the truth, in which there is a
 * warning, and in which either is so. The first and last are the least over β, γ and R0.
 */
export function measure({ points, loss, columns }, intervals, runs, seed) {
  const draw = samplers(seed);
  const times = Array.from({ length: points + 1 }, (_, at) => (DAYS * at) / points);
  const { states } = model.simulate({ at: times, rtol: 1e-10 });
  const header = ["t", ...columns.map((_, own) => `y${own}`)];
  const observe = columns.map(({ formula }, own) => `y${own}=${formula}`);
  const options = { observe, estimate: ["beta", "gamma"], loss, intervals, starts: 1 };
  const fits = Array.from({ length: runs }, () => {
    const values = columns.map((column) => columnOf(column, states, draw));
    const rows = times.slice(1).map((time, at) => [time, ...values.map((own) => own[at])]);
    return model.fit([header, ...rows].join("\n"), { ...options, solver: { rtol: 1e-7 } });
  });
  const covers = (fit, name) => {
    const { lower, upper } = name === "R0" ? fit.r0 : fit.estimates[name];
    return (lower ?? -Infinity) <= TRUTH[name] && TRUTH[name] <= (upper ?? Infinity);
  };
  const isWarned = (fit) => fit.warnings.length > 0;
  const share = (holds) => fits.filter(holds).length / runs;
  const least = (holds) =>
    Math.min(...Object.keys(TRUTH).map((name) => share((fit) => holds(fit, name))));
  return {
    covered: least(covers),
    warned: share(isWarned),
    honest: least((fit, name) => covers(fit, name) || isWarned(fit)),
  };
}
