// What a paper leaves to its reader and a spec has to say: which states are infected, which terms
// are new infections, and that R0 is that of a wholly susceptible population.
import { inWords } from "../../../runtime/core/suggest.js";
import { differentiate } from "../../algebra/differentiate.js";
import type { Expr } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, namesIn } from "../../algebra/traverse.js";
import { Context } from "../../derive/context.js";
import { orError } from "../../derive/lazy.js";
import { proposeInfected } from "../../derive/reproduction/propose-infected.js";
import { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import { Source } from "../../diagnostics/source.js";
import { loadModel } from "../../model/load.js";
import { parseExpression } from "../../model/options.js";
import { systemOf } from "../../model/system.js";
import type { SpecLine } from "../draft.js";

/** Past this many states there are no formulas to look into. */
const MAX_STATES = 40;

export interface Infection {
  readonly infected: readonly string[];
  /** The `infected` and `dfe` statements. */
  readonly lines: readonly SpecLine[];
  /** With `new(…)` marks if they need them. */
  readonly equations: readonly SpecLine[];
}

function contextOf(lines: readonly SpecLine[]): Context | undefined {
  const source = new Source("draft.epi", lines.map(({ text }) => text).join("\n"));
  const context = orError(() => new Context(systemOf(loadModel(source).model)));
  return context instanceof KermackError ? undefined : context;
}

/** The terms of a sum as text, each with its sign. */
function termsIn(text: string): string[] {
  const terms = [""];
  let depth = 0;
  for (const [at, character] of [...text].entries()) {
    depth += Number(character === "(") - Number(character === ")");
    if (depth === 0 && /^ [-+] /.test(text.slice(at, at + 3))) terms.push("");
    terms[terms.length - 1] += character;
  }
  return terms;
}

/** Where the bracket opens that a text ends with, or -1. */
function bracketOfEnd(text: string): number {
  let depth = 0;
  for (let at = text.length - 1; text.endsWith(")") && at >= 0; at--) {
    depth += Number(text[at] === ")") - Number(text[at] === "(");
    if (depth === 0) return at;
  }
  return -1;
}

/** Marks the gains of infected states that are not linear in the states. */
function withMarks(context: Context, equation: SpecLine, state: string): SpecLine {
  const { model, infected } = context.system;
  if (!infected.includes(state)) return equation;
  const [left, right] = equation.text.split(" = ") as [string, string];
  const exprOf = (text: string): Expr => parseExpression(model, "the equation", text);
  const markTerm = (term: string): string => {
    const [, sign = "", body = ""] = /^( \+ |)(.*)$/.exec(term)!;
    if (/^ ?-/.test(body)) return term;
    // A constant factor may stand before a whole sum of gains and losses.
    const open = bracketOfEnd(body);
    const isScaled =
      open === 0 ||
      (body[open - 1] === "*" && !context.holdsState(exprOf(body.slice(0, open - 1))));
    if (isScaled) return `${sign}${body.slice(0, open)}(${markSum(body.slice(open + 1, -1))})`;
    const isLinear = context.states.every(
      (name) => !context.holdsState(differentiate(exprOf(body), name)),
    );
    return dependence(infected)(exprOf(body)) && !isLinear ? `${sign}new(${body})` : term;
  };
  const markSum = (sum: string): string => termsIn(sum).map(markTerm).join("");
  const text = `${left} = ${markSum(right)}`;
  const guess = "The terms in new(…) are taken for the new infections.";
  return text === equation.text
    ? equation
    : { ...equation, text, guesses: [...equation.guesses, guess] };
}

const namesInR0 = (context: Context | undefined): Set<string> | undefined => {
  const steps = context && new SymbolicAnalysis(context).nextGeneration();
  return steps && namesIn([...steps.F.flat(), ...steps.V.flat()]);
};

/** Where the disease-free state would follow the start, papers take everybody to be susceptible. */
function diseaseFreeLine(
  lines: readonly SpecLine[],
  context: Context,
  size: string | undefined,
): SpecLine[] {
  const used = namesInR0(context);
  const { infected } = context.system;
  const healthy = context.active
    .map((at) => context.states[at]!)
    .filter((name) => !infected.includes(name));
  if (used && !healthy.some((name) => used.has(initialName(name)))) return [];
  const first = healthy.find((name) => /^[SsXx]/.test(name)) ?? healthy[0];
  const empty = healthy.filter(
    (name) => name !== first && !/^S/.test(name) && (!used || used.has(initialName(name))),
  );
  const zeros = empty.map((name) => `${name} = 0`);
  const isAlone = healthy.filter((name) => /^S/.test(name)).length <= 1;
  const choices = [
    ...(size && first && isAlone ? [[`${first} = ${size}`, ...zeros], [`${first} = ${size}`]] : []),
    zeros,
  ];
  const guess = "R0 is taken in a wholly susceptible population, and not at the initial values.";
  const candidates = choices
    .filter(({ length }) => length > 0)
    .map((own) => ({ text: `dfe ${own.join(", ")}`, span: undefined, guesses: [guess] }));
  const holds = (line: SpecLine): boolean => !!namesInR0(contextOf([...lines, line]));
  const found = candidates.find(holds);
  return found ? [found] : [];
}

/** `size` is what the manuscript says that the states add up to, if that is a constant. */
export function infectionOf(
  declarations: readonly SpecLine[],
  equations: readonly SpecLine[],
  states: readonly string[],
  given: readonly string[] | undefined,
  size: string | undefined,
): Infection {
  const plain = contextOf([...declarations, ...equations]);
  const infected = given ?? (plain ? proposeInfected(plain) : []);
  if (infected.length === 0) return { infected, lines: [], equations };
  const guess =
    `${inWords(infected, "and")} ${infected.length > 1 ? "are" : "is"} ` +
    `proposed as infected, from the model's structure. --infected names others.`;
  const statement = {
    text: `infected ${infected.join(", ")}`,
    span: undefined,
    guesses: given ? [] : [guess],
  };
  const heads = [...declarations, statement];
  const context = contextOf([...heads, ...equations]);
  if (!context || states.length > MAX_STATES) return { infected, lines: [statement], equations };
  const isUnclear = new SymbolicAnalysis(context).attemptedInfection() instanceof KermackError;
  const marked = isUnclear
    ? equations.map((line, at) => withMarks(context, line, states[at]!))
    : equations;
  const whole = isUnclear ? contextOf([...heads, ...marked]) : context;
  const atRest = whole ? diseaseFreeLine([...heads, ...marked], whole, size) : [];
  return { infected, lines: [statement, ...atRest], equations: marked };
}
