import type { EmbeddedMethod, FixedMethod } from "../../../runtime/core/methods.js";
import { TABLEAUS } from "../../../runtime/ode/tableaus.js";
import { Rational } from "../../algebra/rational.js";
import { integer, negate, over, times } from "../build.js";
import { H } from "../parameters.js";
import type { Literal, Value } from "../routine.js";

type RungeKuttaMethod = FixedMethod | EmbeddedMethod;

/** A Butcher tableau in exact numbers. `a` has a row for each stage, so its first is empty. */
export interface ExactTableau {
  readonly title: string;
  readonly a: readonly (readonly Rational[])[];
  readonly b: readonly Rational[];
  readonly c: readonly Rational[];
  /** The weights of the error estimate. */
  readonly e: readonly Rational[] | undefined;
}

const TITLES: Readonly<Record<RungeKuttaMethod, string>> = {
  euler: "Euler's method",
  heun: "Heun's method",
  rk3: "Kutta's third-order method",
  rk4: "The classical fourth-order Runge-Kutta method",
  rkf45: "Fehlberg's 4(5) pair (1969), advancing with the fifth-order result",
  tsit5: "Tsitouras's 5(4) pair (2011)",
};

/** A published fraction has no larger denominator, and a long decimal is no such fraction. */
const MAX_DENOMINATOR = 100_000;
/** A wider tableau is written as a list. */
const MAX_GRID_WIDTH = 90;

/** The fraction that a float was rounded from, found by its continued fraction, or its decimal. */
function exact(weight: number): Rational {
  let previous = { num: 1, den: 0 };
  let current = { num: Math.floor(weight), den: 1 };
  let rest = weight - current.num;
  while (current.den <= MAX_DENOMINATOR) {
    if (current.num / current.den === weight) return Rational.of(current.num, current.den);
    const whole = Math.floor(1 / rest);
    rest = 1 / rest - whole;
    const next = {
      num: whole * current.num + previous.num,
      den: whole * current.den + previous.den,
    };
    previous = current;
    current = next;
  }
  return Rational.fromNumber(weight);
}

export function tableauOf(method: RungeKuttaMethod): ExactTableau {
  const { a, b, c, e } = TABLEAUS[method];
  return {
    title: TITLES[method],
    a: [[], ...a.map((row) => row.map(exact))],
    b: b.map(exact),
    c: c.map(exact),
    e: e?.map(exact),
  };
}

/** As papers print it: a fraction, unless its decimal is shorter. */
export function spelled(weight: Rational): string {
  const decimal = String(weight.toNumber());
  const fraction = weight.toString();
  return decimal.length < fraction.length ? decimal : fraction;
}

export function literalOf(weight: Rational): Literal {
  return { kind: "number", value: weight, isFraction: spelled(weight).includes("/") };
}

/** The same with its sign outside, so that a sum can subtract it. */
export const signedLiteralOf = (weight: Rational): Value =>
  weight.sign < 0 ? negate(literalOf(weight.abs())) : literalOf(weight);

/** A share of the step. */
export function stepTimes(weight: Rational): Value {
  if (weight.isOne) return H;
  const isReciprocal = spelled(weight).startsWith("1/");
  return isReciprocal ? over(H, integer(Number(weight.den))) : times(H, literalOf(weight));
}

function grid({ a, b, c, e }: ExactTableau): string[] {
  const stages = a.map((row, at) => [spelled(c[at]!), ...row.map(spelled)]);
  const weights = [["b", ...b.map(spelled)]];
  if (e) {
    const embedded = b.map((weight, at) => weight.minus(e[at]!));
    weights.push(["b*", ...embedded.map(spelled)], ["e", ...e.map(spelled)]);
  }
  const rows = [...stages, ...weights];
  const widths = weights[0]!.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  const lines = rows.map((row) => {
    const [head, ...cells] = row.map((cell, at) => cell.padStart(widths[at]!));
    return `${head} | ${cells.join("  ")}`.trimEnd();
  });
  const rule = `${"-".repeat(widths[0]!)}-+`.padEnd(lines.at(-1)!.length, "-");
  return lines.toSpliced(stages.length, 0, rule);
}

function listing({ a, b, c, e = [] }: ExactTableau): string[] {
  const perLine = 3;
  const named = (stem: string, row: readonly Rational[]): string[] => {
    const items = row.map((weight, at) => `${stem}${at + 1} = ${spelled(weight)}`);
    const lines: string[] = [];
    while (items.length) lines.push(items.splice(0, perLine).join(", "));
    return lines;
  };
  const stages = a.flatMap((row, at) => named(`a${at + 1}`, row));
  return [...named("c", c), ...stages, ...named("b", b), ...named("e", e)];
}

/** The method's name and tableau, as lines of a comment. */
export function described(tableau: ExactTableau): string[] {
  const lines = grid(tableau);
  const shown = lines.some(({ length }) => length > MAX_GRID_WIDTH) ? listing(tableau) : lines;
  return [`${tableau.title}.`, "", ...shown.map((line) => `  ${line}`), ""];
}
