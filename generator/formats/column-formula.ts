import { FUNCTIONS } from "../algebra/functions.js";
import { fail, KermackError } from "../diagnostics/diagnostic.js";
import { parseFragment } from "../syntax/parse.js";
import type { Syntax } from "../syntax/tree.js";
import { placesOfName } from "./header.js";

/** A column by its name, or the increase of a formula since the row before. */
export type Operand = { readonly column: string } | { readonly increaseOf: ColumnFormula };

export interface ColumnFormula {
  readonly operands: readonly Operand[];
  evaluate(operands: readonly number[]): number;
}

const WORD = /[\p{L}\p{N}_.]/u;
const NUMBER = /^\d+\.?\d*(?:e[-+]?\d+)?/i;
const QUOTED = /^(["'`])(.+?)\1/s;
const CALL = /^(\w+)\s*\(/;

const single = (operand: Operand): ColumnFormula => ({
  operands: [operand],
  evaluate: ([value]) => value!,
});

function valueOf(syntax: Syntax, operands: readonly number[]): number {
  if (syntax.kind === "number") return syntax.value.toNumber();
  if (syntax.kind === "reference") return operands[Number(syntax.name.slice(1))]!;
  if (syntax.kind !== "apply") return NaN;
  const args = syntax.args.map((arg) => valueOf(arg, operands));
  switch (syntax.name) {
    case "+":
      return args.reduce((a, b) => a + b);
    case "*":
      return args.reduce((a, b) => a * b);
    case "^":
      return args[0]! ** args[1]!;
    case "negate":
      return -args[0]!;
    case "invert":
      return 1 / args[0]!;
    case "sqrt":
      return Math.sqrt(args[0]!);
    default: {
      const known = FUNCTIONS.get(syntax.name);
      const message = `\`${syntax.name}\` cannot be used in a formula of columns`;
      if (!known)
        fail("usage", undefined, message, "Use arithmetic, diff, min, max, if, exp or log.");
      return args.some(Number.isNaN) ? NaN : known.value(...args);
    }
  }
}

/** The longest name with which a text starts. Names may hold spaces and operators. */
function nameAtStart(text: string, names: readonly string[]): string | undefined {
  return names
    .map((name) => text.slice(0, name.length))
    .filter((start, at) => placesOfName([names[at]!], start).length > 0 && !/^[\d.]+$/.test(start))
    .filter((start) => !WORD.test(text[start.length] ?? ""))
    .sort((a, b) => b.length - a.length)[0];
}

/** The length of a text up to the bracket that closes one before it. */
function lengthInBrackets(text: string): number {
  let depth = 1;
  for (let at = 0; at < text.length; at++) {
    depth += Number(text[at] === "(") - Number(text[at] === ")");
    if (depth === 0) return at;
  }
  return fail("usage", undefined, `\`diff(${text}\` lacks its \`)\``, "Close the bracket.");
}

/** What a text starts with: an operand, or else something that the spec's parser can read. */
function nextPiece(text: string, names: readonly string[]): { length: number; operand?: Operand } {
  const quoted = QUOTED.exec(text);
  if (quoted) return { length: quoted[0].length, operand: { column: quoted[2]! } };
  const name = nameAtStart(text, names);
  const [call = "", callee] = CALL.exec(text) ?? [];
  if (name && name.length >= call.length) return { length: name.length, operand: { column: name } };
  if (callee?.toLowerCase() === "diff") {
    const length = lengthInBrackets(text.slice(call.length));
    const increaseOf = columnFormulaOf(text.slice(call.length, call.length + length), names);
    return { length: call.length + length + 1, operand: { increaseOf } };
  }
  const word = /^[\p{L}_][\p{L}\p{N}_.]*/u.exec(text)?.[0];
  const isSyntax = word === undefined || (call && !name) || /^(?:and|or|not)$/.test(word);
  if (!isSyntax) return { length: word.length, operand: { column: word } };
  return { length: (word ?? NUMBER.exec(text)?.[0] ?? " ").length };
}

/** Reads a column's name, or else a formula of columns in the spec's own notation. */
export function columnFormulaOf(typed: string, names: readonly string[]): ColumnFormula {
  const text = typed.trim();
  const isName = placesOfName(names, text).length > 0 || /^\p{L}[\p{L}\p{N}_. ]*$/u.test(text);
  if (isName) return single({ column: text });
  const operands: Operand[] = [];
  let plain = "";
  for (let rest = text; rest;) {
    const { length, operand } = nextPiece(rest, names);
    plain += operand ? ` c${operands.push(operand) - 1} ` : rest.slice(0, length);
    rest = rest.slice(length);
  }
  const vocabulary = new Map(
    operands.map((_, at) => [`c${at}`, { role: "param", indexed: false } as const]),
  );
  try {
    // Two names in a row are more likely one mistyped name than a product.
    if (/c\d+ +c\d+/.test(plain)) return single({ column: text });
    const syntax = parseFragment("--observe", plain, vocabulary, (parser) =>
      parser.expressions.expression(),
    );
    return { operands, evaluate: (values) => valueOf(syntax, values) };
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    const message = `\`${text}\` is no column, and no formula: ${error.diagnostics[0]!.message}`;
    const help = "Write a formula such as `diff(cases) - deaths`, with any odd name in quotes.";
    return fail("usage", undefined, message, help);
  }
}

export const columnsIn = ({ operands }: ColumnFormula): string[] =>
  operands.flatMap((own) => ("column" in own ? [own.column] : columnsIn(own.increaseOf)));

export const increasesIn = ({ operands }: ColumnFormula): ColumnFormula[] =>
  operands.flatMap((own) => ("increaseOf" in own ? [own.increaseOf] : []));
