// R0 and Rt as they stand in outputs. They are symbols, to which a run gives their values.
import { type Expr, symbol } from "../algebra/expression.js";
import { namesIn } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { Word } from "../syntax/tree.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";

export const R0_NAME = "#R_0";
export const RT_NAME = "#R_t";

const NUMBERS = [
  { name: R0_NAME, spellings: ["R0", "R_0"] },
  { name: RT_NAME, spellings: ["Rt", "R_t"] },
];

const numberSpelled = (word: string): (typeof NUMBERS)[number] | undefined =>
  NUMBERS.find(({ spellings }) => spellings.includes(word));

export const isReproductionNumber = (word: string): boolean => !!numberSpelled(word);

/** Those of R0 and Rt that some formulas use, by the names of their symbols. */
export function numbersIn(formulas: readonly Expr[]): string[] {
  const names = namesIn(formulas);
  return [R0_NAME, RT_NAME].filter((name) => names.has(name));
}

/** `R0` or `Rt`, for the name of its symbol. */
export const spellingOf = (name: string): string | undefined =>
  NUMBERS.find((number) => number.name === name)?.spellings[0];

export function outputsUse({ lets }: Model, name: string): boolean {
  return namesIn(lets.filter(({ isOutput }) => isOutput).map(({ value }) => value)).has(name);
}

/** The number that a word stands for, unless the spec has its own in another spelling. */
export function reproductionNumber(scope: Scope, { name, span }: Word): Expr | undefined {
  const number = numberSpelled(name);
  if (!number || number.spellings.some((other) => other !== name && scope.roleOf(other)))
    return undefined;
  if (!scope.hasInfected) {
    const message = `\`${name}\` is not declared, and without \`infected\` it cannot be derived`;
    const help = "Name the infected states, as in `infected E, I`, or declare it.";
    fail("unknown-name", span, message, help);
  }
  return symbol(number.name);
}

/** `subject` is the number itself, or a let that uses it. */
export function refuseOutsideOutputs(subject: string, number: string, span: Span): never {
  const cause = subject === number ? "is" : `uses \`${number}\`, which is`;
  fail(
    "wrong-kind",
    span,
    `\`${subject}\` ${cause} derived from the model, and so can stand only in an output`,
    `Write its formula here, or declare your own \`${number}\` with \`param\` or \`let\`.`,
  );
}
