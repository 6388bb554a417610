import { expect, test } from "vitest";
import { Source } from "../../generator/diagnostics/source.js";
import { lowerModule } from "../../generator/lower/module.js";
import { loadModel } from "../../generator/model/load.js";

const lowered = (text) => lowerModule(loadModel(new Source("model.epi", text)).model);

/** A value in prefix form, which shows the order of its operations. */
function shown(value) {
  switch (value.kind) {
    case "number":
      return value.value.toString();
    case "local":
      return value.label;
    case "entry":
      return `${value.array.label}:${shown(value.at)}`;
    case "position": {
      const subscripts = value.subscripts.map(({ counter, offset }) =>
        [counter?.label, offset].filter((part) => part).join("+"),
      );
      return value.place.label + (subscripts.length ? `[${subscripts}]` : "");
    }
    default:
      return `(${[value.operator ?? value.procedure, ...value.args.map(shown)].join(" ")})`;
  }
}

/** A statement as a line, or as a list of its head and body. */
function outline(statement) {
  const { kind, range, target, local, value, adds } = statement;
  if (kind === "loop") {
    const head = `${range.counter.label} ${range.from}..${shown(range.to)}`;
    return [head, ...linesOf(statement)];
  }
  if (kind === "block") return linesOf(statement);
  return kind === "call"
    ? shown(value)
    : `${shown(target ?? local)} ${adds ? "+=" : "="} ${shown(value)}`;
}

const isLoad = ({ kind, value }) => kind === "let" && value.kind === "entry";
const linesOf = ({ body }) =>
  body.filter((statement) => statement.kind !== "comment" && !isLoad(statement)).map(outline);

const rateOf = (formula) =>
  linesOf(lowered(`param a, b\nstate S, I\nS' = ${formula}\nI' = 0`).rhs).slice(0, -1);

test("operations keep the order in which they were written, with one division last", () => {
  expect(rateOf("I - S + a*S^3*I")).toEqual(["dy:S = (+ (- I S) (* (* (* (* a S) S) S) I))"]);
  expect(rateOf("a/S/I")).toEqual(["dy:S = (/ a (* S I))"]);
});

test.each([
  ["a*S/(S + I)", "(ratio (* a S) (+ S I))"],
  ["-S/b", "(negate (ratio S b))"],
  ["S*(1 + a/I)", "(acting (+ 1 (/ a I)) S)"],
  ["sqrt(S)", "(sqrt (nonNegative S slack))"],
  ["S^a", "(power (nonNegative S slack) a)"],
  ["a/S", "(/ a S)"],
  ["S^7", "(power S 7)"],
])("%s is guarded as %s", (formula, expected) => {
  expect(rateOf(formula)).toEqual([`dy:S = ${expected}`]);
});

test("a constant is hoisted once for all routines, into a place of its own", () => {
  const { rhs, jacobian, hoist, layout } = lowered("param a, b\nstate S\nS' = (a + b)*S");
  expect(linesOf(hoist)).toEqual(["p:a_plus_b = (+ a b)"]);
  expect(linesOf(rhs)).toEqual(["dy:S = (* a_plus_b S)"]);
  expect(linesOf(jacobian.partials)).toEqual(["(put put S S a_plus_b)"]);
  // After a, b, S(0) and the slack.
  expect(hoist.body.at(-1).target.at.place.at).toBe(4);
  expect(layout.length).toBe(5);
});

test("what repeats is worked out once", () => {
  expect(rateOf("exp(S*I) + sin(S*I)")).toEqual([
    "part = (* S I)",
    "dy:S = (+ (exp part) (sin part))",
  ]);
});

test("a sum that a loop does not change comes before it, and neighbours share their loop", () => {
  const { rhs } = lowered(
    "index g = 1..3\nstate S[g], I[g]\nS[a] -> I[a] : S[a]*sum(b in g, I[b])",
  );
  expect(linesOf(rhs)).toEqual([
    "total = 0",
    ["b 0..3", "total += y:I[b]"],
    [
      "a 0..3",
      "p:S_to_I[a] = (* y:S[a] total)",
      "dy:S[a] = (negate p:S_to_I[a])",
      "dy:I[a] = p:S_to_I[a]",
    ],
  ]);
});

test("a loop ends before another element of what it writes is read", () => {
  const { rhs } = lowered(`index g = 1..3
state X[g]
let N[a] = exp(X[a])
X[a]' = N[a] + sum(b in g, sin(X[a]*N[b]))`);
  expect(linesOf(rhs)).toEqual([
    ["a 0..3", "p:N[a] = (exp y:X[a])"],
    [
      "a 0..3",
      ["sum = 0", ["b 0..3", "sum += (sin (* y:X[a] p:N[b]))"], "p:total[a] = sum"],
      "dy:X[a] = (+ p:N[a] p:total[a])",
    ],
  ]);
});

test("a default is read only after it is set", () => {
  const { defaults } = lowered("param b = 2*a, a = 1\nstate R = b\nR' = -R");
  expect(defaults.body.map(outline)).toEqual([
    "(fill p a 1)",
    "a = p:a",
    "(fill p b (* 2 a))",
    "b = p:b",
    "(fill p R_initial b)",
  ]);
});
