import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { math } from "./mathjs.js";

/** A second, much simpler reading of a spec, on mathjs. It shares no code with Kermack. */
export function readWithMathjs(text, overrides = {}) {
  const lines = text.split("\n");
  const declared = (keyword) =>
    lines
      .filter((line) => line.startsWith(`${keyword} `))
      .flatMap((line) =>
        line
          .slice(keyword.length)
          .split(",")
          .map((part) => part.split("=").map((side) => side.trim())),
      );
  const parameters = Object.fromEntries(
    declared("param").map(([name, value]) => [name, overrides[name] ?? math.evaluate(value)]),
  );
  const states = declared("state").map(([name]) => name);
  const terms = lines.flatMap((line) => {
    const [, from, to, rate] =
      /^(\w*) ?-> (\w*) ?: (.*)/.exec(line) ?? /^()(\w+)' = (.*)/.exec(line) ?? [];
    return rate ? [{ from, to, rate: math.compile(rate.replaceAll("new(", "(")) }] : [];
  });
  const scopeAt = (x) => {
    const scope = new Map([
      ...Object.entries(parameters),
      ...states.map((name, i) => [name, x[i]]),
    ]);
    for (const [name, body] of declared("let")) scope.set(name, math.evaluate(body, scope));
    return scope;
  };
  return {
    states,
    parameters,
    initial: Object.fromEntries(
      declared("state").map(([name, value]) => [name, math.evaluate(value, { ...parameters })]),
    ),
    infected: declared("infected").map(([name]) => states.indexOf(name)),
    value: (formula, x) => math.evaluate(formula, scopeAt(x)),
    rhs(x) {
      const scope = scopeAt(x);
      const rates = terms.map(({ rate }) => rate.evaluate(scope));
      return states.map((name) =>
        terms.reduce(
          (sum, { from, to }, k) =>
            math.add(sum, math.multiply((to === name) - (from === name), rates[k])),
          0,
        ),
      );
    },
  };
}

/** Derivatives by a complex step, which are exact to rounding. */
export function slopes(f, x, columns) {
  const byColumn = columns.map((j) =>
    f(x.map((value, i) => math.complex(value, i === j ? 1e-40 : 0))).map(
      (rate) => math.im(rate) / 1e-40,
    ),
  );
  return new Matrix(byColumn).transpose();
}

/** The spectral radius of F V⁻¹ at x, given the new infections of each infected state as a formula. */
export function numericR0(model, gains, x) {
  const { infected, states } = model;
  const F = slopes(
    (at) => infected.map((i) => model.value(gains[states[i]] ?? "0", at)),
    x,
    infected,
  );
  const J = slopes((at) => infected.map((i) => model.rhs(at)[i]), x, infected);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
    F.mmul(inverse(F.clone().sub(J))),
  );
  return Math.max(...realEigenvalues.map((re, at) => Math.hypot(re, imaginaryEigenvalues[at])));
}
