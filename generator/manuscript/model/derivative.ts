// The `derivative` statement of a manuscript's system.
import { fail, KermackError } from "../../diagnostics/diagnostic.js";
import { lineOf } from "../../diagnostics/source.js";
import { OPERATOR_NAMES } from "../../model/derivative.js";
import { nameIn } from "../../syntax/latex/math.js";
import { isFractionalOperator, type OperatorSyntax } from "../../syntax/tree.js";
import type { SpecLine } from "../draft.js";
import type { Formula, Manuscript } from "../manuscript.js";
import { equalSides } from "./equations.js";
import { readAny, type Reading } from "./reading.js";
import { ordersOf } from "./statements.js";
import type { System } from "./systems.js";

type Operator = OperatorSyntax["operator"];

const MENTIONS: readonly (readonly [RegExp, Operator])[] = [
  [/fractal\W+fractional/i, "fractal_fractional"],
  [/Atangana\W+Baleanu/i, "atangana_baleanu"],
  [/Caputo\W+Fabrizio/i, "caputo_fabrizio"],
];
/** What papers call the normalisation, without fonts and braces, and its argument. */
const NORMALISATION = /^(?:M|B|AB|ABC|N|K)\((.+)\)$/;
const DEFAULTS: Partial<Record<Operator, string>> = {
  caputo_fabrizio: "1",
  atangana_baleanu: "1 - q + q/Gamma(q) for the order q",
};

export interface FoundDerivative {
  readonly lines: readonly SpecLine[];
  /** The names in its dimension, with their LaTeX. */
  readonly names: ReadonlyMap<string, string>;
  readonly used: readonly Formula[];
}

const mentionedIn = (text: string): Operator[] =>
  MENTIONS.flatMap(([pattern, operator]) => (pattern.test(text) ? operator : []));

/** A bare D stands for what the title names. The text may mention any operator in passing. */
function unnamedOperator({ title, passages }: Manuscript): {
  operator: Operator;
  guesses: string[];
} {
  const [named, other] = mentionedIn(title);
  if (named && !other && named !== "fractal_fractional")
    return {
      operator: named,
      guesses: [`D is taken as the ${OPERATOR_NAMES[named]} derivative, which the title names.`],
    };
  const [mentioned] = mentionedIn([title, ...passages.map(({ latex }) => latex)].join(" "));
  const doubt =
    mentioned &&
    `D is taken as Caputo's derivative, though the ` +
      `text mentions the ${OPERATOR_NAMES[mentioned]} one.`;
  return { operator: "caputo", guesses: doubt ? [doubt] : [] };
}

/** The last formula such as M(α) = 1 − α + α/Γ(α) before the system, or else the first after it. */
function normalisationIn(
  { formulas }: Manuscript,
  system: System,
  order: string,
): { text: string; formula: Formula } | undefined {
  const found = formulas.flatMap((formula, position) => {
    const head = formula.sides[0]!.replace(/\\(?:math[a-z]+|text\w*|left|right)|[{}\s]/g, "");
    const argument = nameIn(NORMALISATION.exec(head)?.[1] ?? "0")?.name;
    if (!argument || argument === "t" || equalSides(formula).length === 0) return [];
    const reading = readAny(equalSides(formula), {
      names: new Set([argument]),
      functions: new Set(),
    });
    const isOfArgument =
      !(reading instanceof KermackError) &&
      [...reading.names.keys()].every((name) => name === argument);
    if (!isOfArgument) return [];
    return [
      {
        text: reading.text.replace(new RegExp(`\\b${argument}\\b`, "g"), order),
        formula,
        position,
      },
    ];
  });
  return found.findLast(({ position }) => position < system.equations[0]!.position) ?? found[0];
}

function dimensionOf({ equations, context }: System): Reading {
  const dimensions = new Set(equations.map(({ dimension }) => dimension));
  const [dimension] = dimensions;
  if (!dimension || dimensions.size > 1) {
    const message = "the fractal-fractional derivatives of this system do not share one dimension";
    fail("unsupported", equations[0]!.formula.span, message, "Write each as `D^{\\alpha,\\tau}`.");
  }
  const reading = readAny([dimension], context);
  if (reading instanceof KermackError) throw reading;
  return reading;
}

export function derivativeOf(manuscript: Manuscript, system: System): FoundDerivative {
  const fractional = system.equations.filter(({ operator }) => operator !== "ordinary");
  const [first] = fractional;
  if (!first || !isFractionalOperator(first.operator))
    return { lines: [], names: new Map(), used: [] };
  const other = fractional.find((own) => own.operator !== first.operator);
  if (other)
    fail(
      "unsupported",
      other.formula.span,
      "this system has two kinds of fractional derivative",
      "Use one kind.",
    );
  const { operator, guesses } = fractional.some(({ isNamed }) => isNamed)
    ? { operator: first.operator, guesses: [] }
    : unnamedOperator(manuscript);
  const { span } = first.formula;
  const line = (options: string, more: readonly string[] = []): SpecLine[] => [
    { text: `derivative ${operator}${options}`, span, guesses: [...guesses, ...more] },
  ];
  if (operator === "caputo")
    return { lines: guesses.length > 0 ? line("") : [], names: new Map(), used: [] };
  if (operator === "fractal_fractional") {
    const { text, names } = dimensionOf(system);
    const guess = "The fractal-fractional derivative is taken to have the power-law kernel.";
    return { lines: line(`, tau = ${text}`, [guess]), names, used: [] };
  }
  const orders = new Set(ordersOf(system).flatMap((order) => order?.text ?? []));
  const [order = ""] = orders;
  const found =
    orders.size === 1
      ? normalisationIn(manuscript, system, /^[\w.]+$/.test(order) ? order : `(${order})`)
      : undefined;
  const guess = found
    ? `The normalisation is taken to be ${found.text}, from line ${lineOf(found.formula.span)}.`
    : `No normalisation was found, so it is taken to be ${DEFAULTS[operator]}.`;
  return {
    lines: line(found ? `, M = ${found.text}` : "", [guess]),
    names: new Map(),
    used: found ? [found.formula] : [],
  };
}
