import fc from "fast-check";

/** Fully bracketed formulas that both Kermack and mathjs read. */
export function formulas(names, functions = []) {
  return fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      fc.constantFrom(...names, ...names, "1", "2", "3", "0.25", "7"),
      fc
        .tuple(tie("formula"), fc.constantFrom("+", "-", "*"), tie("formula"))
        .map(([a, op, b]) => `(${a} ${op} ${b})`),
      fc
        .tuple(tie("formula"), fc.constantFrom("+", "*"), tie("formula"))
        .map(([a, op, b]) => `(${a} ${op} ${b})`),
      fc.tuple(tie("formula"), tie("formula")).map(([a, b]) => `(${a}/(1 + (${b})^2))`),
      fc.tuple(tie("formula"), fc.constantFrom(...names)).map(([a, name]) => `(${a}/${name})`),
      fc.tuple(tie("formula"), fc.constantFrom(2, 3)).map(([a, k]) => `((-${a})^${k})`),
      ...functions.map((shape) => tie("formula").map((a) => shape.replaceAll("#", a))),
    ),
  })).formula;
}

export const SMOOTH = [
  "sin(#)",
  "exp(cos(#))",
  "sqrt(1 + (#)^2)",
  "log(2 + (#)^2)",
  "atan(#)",
  "tanh(#)",
  "((2 + (#)^2)^(-0.3))",
];
