import { fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import { type Token, tokenize } from "./lexer.js";
import { splitStatements } from "./lines.js";
import { StatementParser } from "./statements.js";
import type { Statement } from "./tree.js";
import { type Vocabulary, vocabularyOf } from "./vocabulary.js";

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
  reporter: Reporter,
  read: (parser: StatementParser) => T,
): T {
  const parser = new StatementParser(tokens, vocabulary, reporter);
  const result = read(parser);
  parser.cursor.end();
  return result;
}

/** Parses a spec, or a file of claims that also sees the `known` names of its spec. */
export function parse(source: Source, reporter: Reporter, known: Vocabulary = new Map()): Tree {
  if (source.text.length > MAX_SPEC_BYTES) refuseLargeSpec(source.name);
  const lines = splitStatements(tokenize(source, reporter));
  const vocabulary = vocabularyOf(lines, known);
  const readable = lines.filter((tokens) => tokens.every(({ kind }) => kind !== "invalid"));
  const statements = reporter.each(readable, (tokens) =>
    whole(tokens, vocabulary, reporter, (parser) => parser.statements()),
  );
  reporter.endStage();
  return { source, statements: statements.flat(), vocabulary };
}

/** Parses the value of an option, such as `beta=0,3`. `origin` takes the place of a file name in diagnostics. */
export function parseFragment<T>(
  origin: string,
  text: string,
  vocabulary: Vocabulary,
  read: (parser: StatementParser) => T,
): T {
  const source = new Source(origin, text);
  const reporter = new Reporter();
  const tokens = tokenize(source, reporter);
  reporter.endStage();
  if (tokens.length === 0) fail("syntax", source.span(), `${origin} is empty`, "Give it a value.");
  const result = whole(tokens, vocabulary, reporter, read);
  // An option has no place to show a warning, so a guessed reading is refused.
  const [guess] = reporter.diagnostics;
  if (guess)
    fail(
      "unknown-name",
      source.span(guess.column! - 1),
      guess.message.replace("is read as", "may mean"),
      guess.help,
    );
  return result;
}
