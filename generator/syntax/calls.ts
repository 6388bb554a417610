// Writes out a call of a function of one's own.
import { didYouMean } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Source, textOf } from "../diagnostics/source.js";
import { counted } from "../diagnostics/words.js";
import type { Token } from "./lexer.js";
import { type Reference, referencesIn, type Syntax, type Word } from "./tree.js";
import {
  declaredLabel,
  type Definition,
  namesBehind,
  UNDECLARED,
  type Vocabulary,
} from "./vocabulary.js";

const MAX_NODES = 20_000;
const MAX_NODES_OF_FILE = 2_000_000;
const MAX_DEPTH = 600;

export interface Call extends Word {
  readonly subscripts: readonly Syntax[];
  readonly args: readonly Syntax[];
}

/**
 * What an argument is called in a function's formula, so that it is never taken for a declared
 * name.
 */
export const argumentName = (name: string): string => `#${name}`;

function partsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "reference") return syntax.subscripts;
  return "args" in syntax ? syntax.args : [];
}

const nodesOfFile = new WeakMap<Source, number>();

/** An argument may stand in many places, so a short call can come to a huge formula. */
function checkSize(formula: Syntax, { span }: Call): void {
  const before = nodesOfFile.get(span.source) ?? 0;
  const limit = Math.min(MAX_NODES, MAX_NODES_OF_FILE - before);
  let nodes = 0;
  const visit = (syntax: Syntax, depth: number): void => {
    if (++nodes > limit || depth > MAX_DEPTH) {
      const message = `\`${textOf(span)}\` is too large when its functions are written out`;
      fail("limit", span, message, "Name the inner calls with `let`.");
    }
    for (const part of partsOf(syntax)) visit(part, depth + 1);
  };
  visit(formula, 0);
  nodesOfFile.set(span.source, before + nodes);
}

function checkArity({ name, span, subscripts, args }: Call, definition: Definition): void {
  const indices = definition.subscripts.length ? `[${definition.subscripts.join(", ")}]` : "";
  const help = `It is defined as \`${name}${indices}(${definition.formals.join(", ")})\`.`;
  const check = (wanted: number, given: number, what: string): void => {
    if (wanted !== given)
      fail("syntax", span, `\`${name}\` takes ${counted(wanted, what)}, not ${given}`, help);
  };
  check(definition.subscripts.length, subscripts.length, "subscript");
  check(definition.formals.length, args.length, "argument");
}

const isName = (syntax: Syntax, name: string): boolean =>
  syntax.kind === "reference" &&
  syntax.name === name &&
  !syntax.atStart &&
  syntax.subscripts.length === 0;

/** At another time than t, the states of a function's formula would be delayed. */
function refuseDelay(call: Call, { formals, body }: Definition, vocabulary: Vocabulary): void {
  const time = call.args[formals.indexOf("t")];
  if (!time || isName(time, "t")) return;
  const changes = (name: string): boolean =>
    name === "t" || ["state", "input"].includes(vocabulary.get(name)?.role ?? "");
  const varying = referencesIn(body()).find(
    ({ name, atStart }) => !atStart && [name, ...namesBehind(vocabulary, name)].some(changes),
  );
  if (varying)
    fail("delay", call.span, `\`${textOf(call.span)}\` needs \`${varying.name}\` at another time`);
}

function variablesIn(syntax: Syntax): string[] {
  const inner = partsOf(syntax).flatMap(variablesIn);
  return syntax.kind === "total" ? [syntax.variable.name, ...inner] : inner;
}

const namesInUse = (statement: readonly Token[], args: readonly Syntax[]): Set<string> =>
  new Set([...statement.map(({ text }) => text), ...args.flatMap(variablesIn)]);

/** Puts values in the place of names. The variable of a sum gets a name that is not `taken`. */
function substituted(
  syntax: Syntax,
  values: ReadonlyMap<string, Syntax>,
  taken: ReadonlySet<string>,
): Syntax {
  const inner = (part: Syntax): Syntax => substituted(part, values, taken);
  if (syntax.kind === "total") {
    const { variable } = syntax;
    let { name } = variable;
    for (let count = 2; taken.has(name); count++) name = `${variable.name}${count}`;
    const own: Reference = { ...variable, kind: "reference", name, subscripts: [], atStart: false };
    const bound = new Map([...values, [variable.name, own]]);
    const body = substituted(syntax.args[0], bound, new Set([...taken, name]));
    return { ...syntax, variable: { ...variable, name }, args: [body] };
  }
  if ("args" in syntax) return { ...syntax, args: syntax.args.map(inner) };
  if (syntax.kind !== "reference") return syntax;
  const value = syntax.subscripts.length === 0 ? values.get(syntax.name) : undefined;
  if (!value) return { ...syntax, subscripts: syntax.subscripts.map(inner) };
  if (!syntax.atStart) return value;
  if (value.kind === "reference") return { ...value, atStart: true };
  const message = `\`${textOf(syntax.span)}\` needs a name for its argument, not a formula`;
  return fail("wrong-kind", value.span, message, "Name the formula with `let`.");
}

/** The formula that a call stands for. `statement` has the tokens around it. */
export function writtenOut(
  call: Call,
  vocabulary: Vocabulary,
  statement: readonly Token[],
): Syntax {
  const { name, span, subscripts, args } = call;
  const definition = vocabulary.get(name)!.definition!;
  const { formals, isAlsoLet } = definition;
  checkArity(call, definition);
  const body = definition.body();
  if (isAlsoLet && formals.every((formal, at) => isName(args[at]!, formal)))
    return { kind: "reference", name, span, subscripts: [], atStart: false };
  refuseDelay(call, definition, vocabulary);
  const given = [...subscripts, ...args];
  const values = new Map(
    [...definition.subscripts, ...formals].map((own, at) => [argumentName(own), given[at]!]),
  );
  const variables = variablesIn(body).length > 0 ? namesInUse(statement, args) : new Set<string>();
  const formula = substituted(body, values, variables);
  checkSize(formula, call);
  return { kind: "apply", name: "+", args: [formula], span };
}

/** A function's formula must not lean on the index variables of whatever calls it. */
export function refuseUnknownNames(
  syntax: Syntax,
  vocabulary: Vocabulary,
  bound: readonly string[] = [],
): void {
  if (syntax.kind === "reference") {
    const { name, span } = syntax;
    const role = vocabulary.get(name)?.role ?? "index";
    const isKnown =
      role !== "index" || name.startsWith("#") || bound.includes(name) || UNDECLARED.test(name);
    const help = (): string =>
      didYouMean(name, vocabulary.keys()) ?? "Declare it, or make it an argument.";
    if (!isKnown && name !== "Rt" && !declaredLabel(vocabulary, name))
      fail("unknown-name", span, `unknown name \`${name}\``, help());
  }
  const inner = syntax.kind === "total" ? [...bound, syntax.variable.name] : bound;
  for (const part of partsOf(syntax)) refuseUnknownNames(part, vocabulary, inner);
}
