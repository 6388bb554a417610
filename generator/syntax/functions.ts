// Functions of one's own, `let f(x) = …`. Each call is written out, so the model never sees one.
import { fail, KermackError } from "../diagnostics/diagnostic.js";
import { lineOf } from "../diagnostics/source.js";
import { isMark, isWord, type Token } from "./lexer.js";
import { depthChange, keywordAt } from "./lines.js";
import { joinPrimes } from "./primes.js";
import type { Syntax } from "./tree.js";
import { type Definition, RESERVED, type Vocabulary } from "./vocabulary.js";

const MAX_FUNCTIONS = 1000;
const MAX_CALL_DEPTH = 50;

interface Head {
  readonly name: Token;
  /** The index variables of `f[a](x)`. */
  readonly subscripts: readonly Token[];
  readonly formals: readonly Token[];
  /** From the `=` on. */
  readonly rest: readonly Token[];
}

/** Parses what follows the `=` of a function, in which `vocabulary` has its arguments too. */
type ReadBody = (tokens: readonly Token[], vocabulary: Vocabulary) => Syntax;

/** The definitions of a `let` statement, which commas part. */
function piecesOf(statement: readonly Token[]): Token[][] {
  const pieces: Token[][] = [[]];
  let depth = 0;
  statement.slice(1).forEach((token, at) => {
    depth += depthChange(token);
    if (depth === 0 && isMark(token, ",") && statement[at + 2]?.kind === "name") pieces.push([]);
    else pieces.at(-1)!.push(token);
  });
  return pieces;
}

/** The head of a definition that has names in round brackets, other than `(t)` alone. */
function headOf(piece: readonly Token[]): Head | undefined {
  const equals = piece.findIndex((token) => isMark(token, "="));
  if (!isMark(piece[equals - 1], ")")) return undefined;
  const left = joinPrimes(piece.slice(0, equals), () => true);
  const open = left.findIndex((token) => isMark(token, "("));
  const inside = left.slice(open + 1, -1);
  const isList = inside.every((token, at) => (at % 2 ? isMark(token, ",") : token.kind === "name"));
  const isPlain = open === 1 || (isMark(left[1], "[") && isMark(left[open - 1], "]"));
  if (!isList || inside.length % 2 === 0 || !isPlain || left[0]!.kind !== "name") return undefined;
  if (inside.length === 1 && isWord(inside[0], "t")) return undefined;
  return {
    name: left[0]!,
    subscripts: left.slice(0, open).filter((_, at) => isMark(left[at - 1], "[", ",")),
    formals: inside.filter(({ kind }) => kind === "name"),
    rest: piece.slice(equals),
  };
}

function checkFormals({ name, subscripts, formals }: Head): void {
  const seen = new Set<string>();
  for (const token of [...subscripts, ...formals]) {
    if (token.text !== "t" && RESERVED.includes(token.text))
      fail("reserved-name", token, `\`${token.text}\` is a reserved word`);
    if (seen.has(token.text))
      fail("duplicate", token, `\`${token.text}\` stands twice in the head of \`${name.text}\``);
    seen.add(token.text);
  }
}

function refuseDuplicate(name: Token, declared: readonly Token[], known: Vocabulary): void {
  const other = declared.find(({ text, start }) => text === name.text && start !== name.start);
  if (other) {
    const [first, second] = other.start < name.start ? [other, name] : [name, other];
    fail("duplicate", second, `\`${name.text}\` is already declared on line ${lineOf(first)}`);
  }
  const inSpec = known.get(name.text);
  if (inSpec && !inSpec.marked)
    fail("duplicate", name, `\`${name.text}\` is already declared in the spec`);
}

/** The functions of one file. */
export class Functions {
  /** The file's other statements. */
  readonly statements: Token[][] = [];
  readonly vocabulary: Vocabulary;
  private readonly heads = new Map<string, Head>();
  private readonly bodies = new Map<string, Syntax | KermackError>();
  private readonly open: string[] = [];

  constructor(
    statements: readonly Token[][],
    private readonly plain: Vocabulary,
    private readonly readBody: ReadBody,
  ) {
    const pieces = statements.map((tokens) =>
      keywordAt(tokens) === "let" ? piecesOf(tokens) : [],
    );
    for (const head of pieces.flat().map(headOf))
      if (head && !this.isOnlyLet(head)) this.heads.set(head.name.text, head);
    statements.forEach((tokens, at) => this.keep(tokens, pieces[at]!));
    this.vocabulary = this.heads.size > 0 ? this.withDefinitions() : plain;
  }

  /** Each function's name, once it is clear that no other declaration has it. */
  names(declared: readonly Token[], known: Vocabulary): string[] {
    const heads = [...this.heads.values()];
    if (heads.length > MAX_FUNCTIONS)
      fail("limit", heads[MAX_FUNCTIONS]!.name, "more than 1,000 functions", "Use an index.");
    for (const { name } of heads) refuseDuplicate(name, declared, known);
    for (const name of declared)
      if (known.get(name.text)?.definition) refuseDuplicate(name, [], known);
    return [...this.heads.keys()];
  }

  body(name: string): Syntax {
    const head = this.heads.get(name)!;
    const known = this.bodies.get(name);
    if (known instanceof KermackError) throw known;
    if (known) return known;
    if (this.open.includes(name)) {
      const help = "A function cannot call itself, also not through others.";
      fail("cycle", head.name, `\`${name}\` is defined in terms of itself`, help);
    }
    if (this.open.length > MAX_CALL_DEPTH)
      fail("limit", head.name, `more than ${MAX_CALL_DEPTH} functions call each other in a chain`);
    checkFormals(head);
    const vocabulary = new Map(this.vocabulary);
    for (const { text } of [...head.subscripts, ...head.formals])
      vocabulary.set(text, { role: "let", indexed: false, isArgument: true });
    this.open.push(name);
    try {
      const body = this.readBody(head.rest, vocabulary);
      this.bodies.set(name, body);
      return body;
    } catch (error) {
      if (error instanceof KermackError) this.bodies.set(name, error);
      throw error;
    } finally {
      this.open.pop();
    }
  }

  /** `let beta(I) = …` for a state I is also the let `beta`. */
  private isAlsoLet({ subscripts, formals }: Head): boolean {
    const isScalar = ({ text }: Token): boolean => {
      const { role = "index", indexed } = this.plain.get(text) ?? {};
      return text === "t" || (role !== "index" && !indexed && !this.heads.has(text));
    };
    return subscripts.length === 0 && formals.every(isScalar);
  }

  /** `let f[a](t, I) = …` only lists what an ordinary let depends on. */
  private isOnlyLet(head: Head): boolean {
    const [first, ...others] = head.formals;
    const areDeclared = others.every(({ text }) => this.plain.has(text));
    return isWord(first, "t") && areDeclared && !this.isAlsoLet(head);
  }

  private keep(statement: Token[], pieces: readonly Token[][]): void {
    const heads = pieces
      .map(headOf)
      .map((head) => (head && !this.isOnlyLet(head) ? head : undefined));
    if (!heads.some(Boolean)) return void this.statements.push(statement);
    heads.forEach((head, at) => {
      if (!head) this.statements.push([statement[0]!, ...pieces[at]!]);
      else if (this.isAlsoLet(head)) this.statements.push([statement[0]!, head.name, ...head.rest]);
    });
  }

  private withDefinitions(): Vocabulary {
    const vocabulary = new Map(this.plain);
    for (const [key, entry] of this.plain) {
      const name = entry.marked ?? key;
      const head = this.heads.get(name);
      if (!head) continue;
      const definition: Definition = {
        subscripts: head.subscripts.map(({ text }) => text),
        formals: head.formals.map(({ text }) => text),
        isAlsoLet: this.isAlsoLet(head),
        body: () => this.body(name),
      };
      vocabulary.set(key, { ...entry, definition });
    }
    return vocabulary;
  }
}
