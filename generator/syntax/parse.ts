import { fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import { refuseUnknownNames } from "./calls.js";
import { withoutEquationNumbers } from "./equation-numbers.js";
import { Functions } from "./functions.js";
import { type Guesses, IN_OPTIONS, warningTo } from "./guesses.js";
import { distinctHeads, withPlainHeads } from "./latex/heads.js";
import { withoutLatex } from "./latex/statements.js";
import { asRows, holdsLatex } from "./latex/stretches.js";
import { type Token, tokenize } from "./lexer.js";
import { keywordAt, splitStatements } from "./lines.js";
import { joinPrimes, withPrimedNames } from "./primes.js";
import { StatementParser } from "./statements.js";
import type { Statement, Syntax } from "./tree.js";
import { declaredIn, RESERVED, type Vocabulary, vocabularyOf, withStars } from "./vocabulary.js";

export const MAX_SPEC_BYTES = 5 * 1024 * 1024;

export interface Tree {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly vocabulary: Vocabulary;
}

export function refuseLargeSpec(name: string): never {
  fail(
    "limit",
    new Source(name, "").span(),
    "the spec is larger than the limit of 5 MB",
    'Use strata, and read tables with `from "file.csv"`.',
  );
}

function whole<T>(
  tokens: readonly Token[],
  vocabulary: Vocabulary,
  guesses: Guesses,
  read: (parser: StatementParser) => T,
): T {
  const parser = new StatementParser(tokens, vocabulary, guesses);
  const result = read(parser);
  parser.cursor.end();
  return result;
}

/** This comes first, since each use of such a name would give a puzzling error of its own. */
function refuseReserved(names: readonly Token[], reporter: Reporter): void {
  const reserved = names.filter(({ text }) => RESERVED.includes(text));
  for (const token of reserved)
    reporter.report("reserved-name", token, `\`${token.text}\` is a reserved word`);
  if (reserved.length > 0) reporter.throwIfErrors();
}

const isValid = (tokens: readonly Token[]): boolean =>
  tokens.every(({ kind }) => kind !== "invalid");

/**
 * The statements of a file as plain tokens. One whose LaTeX is refused ends in an invalid token.
 */
function plainStatements(source: Source, reporter: Reporter, known: Vocabulary): Token[][] {
  const tokens = withoutEquationNumbers(tokenize(source, reporter), reporter);
  if (!holdsLatex(tokens)) return splitStatements(tokens);
  const rows = asRows(splitStatements(tokens));
  const each = (lines: readonly Token[][], change: (line: Token[]) => Token[]): Token[][] =>
    lines.map((line) => {
      const changed = isValid(line) ? reporter.attempt(() => change(line)) : line;
      return changed ?? [...line, { ...line.at(-1)!, kind: "invalid" }];
    });
  const distinct = distinctHeads(rows);
  const headed = each(rows, (line) => withPlainHeads(line, distinct));
  const vocabulary = vocabularyOf(headed.flatMap(declaredIn), known);
  const starred = withStars(vocabulary);
  const guesses = warningTo(reporter);
  return each(headed, (line) =>
    withoutLatex(line, isOfClaims(line, known) ? starred : vocabulary, guesses),
  );
}

const isOfClaims = (tokens: readonly Token[], known: Vocabulary): boolean =>
  known.size > 0 || keywordAt(tokens) === "claim";

function readFunction(parser: StatementParser, vocabulary: Vocabulary): Syntax {
  parser.cursor.expect("=");
  const body = parser.value();
  parser.cursor.takeString();
  refuseUnknownNames(body, vocabulary);
  return body;
}

/** Parses a spec, or a file of claims that also sees the `known` names of its spec. */
export function parse(source: Source, reporter: Reporter, known: Vocabulary = new Map()): Tree {
  if (source.text.length > MAX_SPEC_BYTES) refuseLargeSpec(source.name);
  const lines = plainStatements(source, reporter, known);
  const declared = lines.flatMap(declaredIn);
  const names = declared.map(([token]) => token);
  refuseReserved(names, reporter);
  const plain = vocabularyOf(declared, known);
  const readable = lines
    .filter(isValid)
    .map((tokens) => withPrimedNames(tokens, (name) => plain.has(name)));
  const guesses = warningTo(reporter);
  const functions = new Functions(readable, plain, (tokens, own) => {
    const vocabulary = known.size > 0 ? withStars(own) : own;
    return whole(tokens, vocabulary, guesses, (parser) => {
      if (known.size > 0) parser.expressions.claimPart = "right";
      return readFunction(parser, vocabulary);
    });
  });
  const { vocabulary } = functions;
  reporter.each(reporter.attempt(() => functions.names(names, known)) ?? [], (name) =>
    functions.body(name),
  );
  const mayHaveRt = known.size > 0 || readable.some((tokens) => keywordAt(tokens) === "infected");
  const hasClaims = readable.some((tokens) => isOfClaims(tokens, known));
  const starred = hasClaims ? withStars(vocabulary) : vocabulary;
  const statements = reporter.each(functions.statements, (tokens) =>
    whole(tokens, isOfClaims(tokens, known) ? starred : vocabulary, guesses, (parser) => {
      if (isOfClaims(tokens, known)) parser.expressions.claimPart = "right";
      const keyword = keywordAt(tokens);
      const isRate = keyword === undefined;
      parser.expressions.gluesRt = isRate || (!mayHaveRt && keyword !== "output");
      return parser.statements();
    }),
  );
  reporter.throwIfErrors();
  return { source, statements: statements.flat(), vocabulary };
}

/**
 * Parses the value of an option, such as `beta=0,3`. `origin` takes the place of a file name in
 * diagnostics.
 */
export function parseFragment<T>(
  origin: string,
  text: string,
  vocabulary: Vocabulary,
  read: (parser: StatementParser) => T,
): T {
  const source = new Source(origin, text);
  const reporter = new Reporter();
  const tokens = tokenize(source, reporter);
  reporter.throwIfErrors();
  if (tokens.length === 0) fail("syntax", source.span(), `${origin} is empty`, "Give it a value.");
  const plain = withoutLatex(tokens, vocabulary, IN_OPTIONS, false);
  const joined = joinPrimes(plain, (name) => vocabulary.has(name));
  return whole(joined, vocabulary, IN_OPTIONS, read);
}
