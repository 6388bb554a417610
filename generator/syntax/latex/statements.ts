// Turns the LaTeX in a statement of a spec into plain tokens.
import { FUNCTIONS } from "../../algebra/functions.js";
import { fail, KermackError } from "../../diagnostics/diagnostic.js";
import { THEOREMS } from "../claims.js";
import { refuseOperator } from "../derivative.js";
import { OBJECTIVE_PARTS } from "../expressions.js";
import type { Guesses } from "../guesses.js";
import { isMark, type Token } from "../lexer.js";
import { keywordAt } from "../lines.js";
import { isFractionalOperator } from "../tree.js";
import { SUBJECTS, UNDECLARED, type Vocabulary } from "../vocabulary.js";
import { type Doubt, refuse, typed } from "./atom.js";
import { type Names, Reading, type SpecContext } from "./context.js";
import { differentiated } from "./derivatives.js";
import { readFormula } from "./formula.js";
import { bracketed, phrase, Binds, single } from "./phrase.js";
import { atomsOfTokens, holdsLatex, mapStretches, spanOfTokens } from "./stretches.js";
import { stateIn } from "./whole-name.js";

const CALLS = new Set([...SUBJECTS.keys(), ...THEOREMS, ...FUNCTIONS.keys(), "sqrt", "ln"]);

/** The arguments in the heads of a statement's functions. */
function formalsIn(statement: readonly Token[]): Set<string> {
  const formals = new Set<string>();
  if (keywordAt(statement) !== "let") return formals;
  mapStretches(statement, (stretch, before) => {
    if (!isMark(before, "=")) for (const { text } of stretch.slice(1)) formals.add(text);
    return stretch;
  });
  return formals;
}

function contextOf(statement: readonly Token[], vocabulary: Vocabulary): SpecContext {
  const formals = formalsIn(statement);
  const words = new Set(statement.flatMap(({ kind, text }) => (kind === "name" ? text : [])));
  const isFreeWord = (name: string): boolean => words.has(name) && !vocabulary.has(name);
  const where = (has: (name: string) => boolean | undefined): Names => ({
    has: (name) => has(name) === true,
  });
  const isGiven = (name: string): boolean =>
    name === "R0" || (isFreeWord(name) && (UNDECLARED.test(name) || /^(?:Rt|new)$/.test(name)));
  const isObjective = /^m(?:in|ax)imi[sz]e$/.test(keywordAt(statement) ?? "");
  const isCall = (name: string): boolean =>
    CALLS.has(name) || (isObjective && OBJECTIVE_PARTS.includes(name));
  return {
    names: where((name) => vocabulary.has(name) || formals.has(name) || isGiven(name)),
    functions: where(
      (name) => vocabulary.get(name)?.takesArguments ?? (isFreeWord(name) && isCall(name)),
    ),
    states: where((name) => ["state", "input"].includes(vocabulary.get(name)?.role ?? "")),
    varying: where(
      (name) =>
        (vocabulary.get(name)?.role ?? "param") !== "param" || vocabulary.get(name)?.isControl,
    ),
    indexed: where((name) => vocabulary.get(name)?.indexed),
  };
}

function formulaOf(tokens: readonly Token[], reading: Reading): readonly Token[] {
  const atoms = atomsOfTokens(tokens, reading.doubts);
  return readFormula(atoms, spanOfTokens(tokens), reading).tokens;
}

/** A derivative as `S'` or `D^(q) S`. */
function derivativeOf(tokens: readonly Token[], reading: Reading): readonly Token[] | undefined {
  const span = spanOfTokens(tokens);
  const derivative = differentiated(atomsOfTokens(tokens));
  if (!derivative) return undefined;
  const { operand, order, operator, label, dimension } = derivative;
  if (operator !== "ordinary" && !isFractionalOperator(operator)) refuseOperator(span, operator);
  const state = stateIn(operand, reading.isKnown);
  if (state && state.args.length > 1) refuseOperator(span, "partial");
  const isWhole = state && (reading.isKnown(state.name) || !reading.isIndexed(state.symbol.text));
  const target = isWhole ? single(state.name, state.symbol) : readFormula(operand, span, reading);
  if (target.binds !== Binds.atom) refuse(span, "is not the derivative of one state");
  if (!order) return phrase(Binds.atom, span, [target, "'"]).tokens;
  const orders = [order, ...(dimension ? [dimension] : [])].map((row) =>
    readFormula(row, span, reading),
  );
  const power = bracketed(
    phrase(
      Binds.sum,
      span,
      orders.flatMap((own, at) => (at ? [",", own] : [own])),
    ),
    span,
  );
  const letters = label ? ["^", single(label, span)] : [];
  return phrase(Binds.atom, span, [...letters, "D", "^", power, target]).tokens;
}

/** Beside a left side in LaTeX, `bSI` and `e^{-t}` are LaTeX too, though they hold no command. */
function looseFormulaOf(tokens: readonly Token[], context: SpecContext): readonly Token[] {
  const reading = new Reading(context);
  const isKnown = (name: string): boolean => name === "t" || reading.isKnown(name);
  if (tokens.every(({ kind, text }) => kind !== "name" || isKnown(text))) return tokens;
  try {
    const formula = formulaOf(tokens, reading);
    const isSure = reading.doubts.length === 0 && [...reading.names.keys()].every(isKnown);
    return isSure ? formula : tokens;
  } catch (error) {
    if (error instanceof KermackError) return tokens;
    throw error;
  }
}

function report({ span, taken, other, isEven }: Doubt, guesses: Guesses): void {
  if (isEven) fail("ambiguous", span, `\`${typed(span)}\` is ambiguous: ${taken} or ${other}`);
  guesses.twoReadings(span, typed(span), taken, other);
}

/** A statement, or the value of an option, with plain tokens for its LaTeX. */
export function withoutLatex(
  statement: Token[],
  vocabulary: Vocabulary,
  guesses: Guesses,
  mayBeEquation = true,
): Token[] {
  if (!holdsLatex(statement) || keywordAt(statement) === "index") return statement;
  const context = contextOf(statement, vocabulary);
  const isEquation =
    mayBeEquation && !keywordAt(statement) && !statement.some((token) => isMark(token, "->"));
  return mapStretches(statement, (stretch, before) => {
    const isLeft = isEquation && !before;
    if (!holdsLatex(stretch))
      return isEquation && !isLeft ? looseFormulaOf(stretch, context) : stretch;
    const reading = new Reading(context);
    const tokens = (isLeft && derivativeOf(stretch, reading)) || formulaOf(stretch, reading);
    for (const doubt of reading.doubts) report(doubt, guesses);
    // Together the tokens cover the stretch, so that messages quote the whole of it.
    const { start, end } = spanOfTokens(stretch);
    const covering = tokens.with(0, { ...tokens[0]!, start });
    return covering.with(-1, { ...covering.at(-1)!, end });
  });
}
