import { fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import { withoutEquationNumbers } from "./equation-numbers.js";
import { type Guesses, IN_OPTIONS, warningTo } from "./guesses.js";
import { type Token, tokenize } from "./lexer.js";
import { keywordAt, splitStatements } from "./lines.js";
import { joinPrimes, withPrimedNames } from "./primes.js";
import { StatementParser } from "./statements.js";
import type { Statement } from "./tree.js";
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

/** Parses a spec, or a file of claims that also sees the `known` names of its spec. */
export function parse(source: Source, reporter: Reporter, known: Vocabulary = new Map()): Tree {
  if (source.text.length > MAX_SPEC_BYTES) refuseLargeSpec(source.name);
  const lines = splitStatements(withoutEquationNumbers(tokenize(source, reporter), reporter));
  const declared = lines.flatMap(declaredIn);
  refuseReserved(
    declared.map(([token]) => token),
    reporter,
  );
  const vocabulary = vocabularyOf(declared, known);
  const readable = lines
    .filter((tokens) => tokens.every(({ kind }) => kind !== "invalid"))
    .map((tokens) => withPrimedNames(tokens, (name) => vocabulary.has(name)));
  const guesses = warningTo(reporter);
  const mayHaveRt = known.size > 0 || readable.some((tokens) => keywordAt(tokens) === "infected");
  const isOfClaims = (tokens: Token[]): boolean => known.size > 0 || keywordAt(tokens) === "claim";
  const starred = readable.some(isOfClaims) ? withStars(vocabulary) : vocabulary;
  const statements = reporter.each(readable, (tokens) =>
    whole(tokens, isOfClaims(tokens) ? starred : vocabulary, guesses, (parser) => {
      if (isOfClaims(tokens)) parser.expressions.claimPart = "right";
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
  const joined = joinPrimes(tokens, (name) => vocabulary.has(name));
  return whole(joined, vocabulary, IN_OPTIONS, read);
}
