import { CATALOGUE } from "../diagnostics/catalogue.js";
import { fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import type { GluedListener } from "./glued.js";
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
  onGlued: GluedListener,
  read: (parser: StatementParser) => T,
): T {
  const parser = new StatementParser(tokens, vocabulary, onGlued);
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
  const warn: GluedListener = (token, typed, product) =>
    reporter.report(
      "glued-name",
      token,
      `\`${typed}\` is not declared, and is read as \`${product}\``,
    );
  const statements = reporter.each(readable, (tokens) =>
    whole(tokens, vocabulary, warn, (parser) => parser.statements()),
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
  // An option has no place to show a warning, so a guessed reading is refused.
  const refuse: GluedListener = (token, typed, product) => {
    const message = `\`${typed}\` is not declared, and may mean \`${product}\``;
    fail("unknown-name", token, message, CATALOGUE["glued-name"].remedy);
  };
  return whole(tokens, vocabulary, refuse, read);
}
