import { FUNCTIONS } from "../algebra/functions.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import { isMark, type Token } from "./lexer.js";
import { KEYWORDS, startsLine } from "./lines.js";
import { RESERVED } from "./vocabulary.js";

/** `(3)`, `(2.1)`, `(2.1b)`, `(4.2.1)` or `(A.1)`. */
const LABEL = /\( ?(?:[A-Z]\.|[1-9]\d?\.){0,2}[1-9]\d{0,2}[a-z]?['′]? ?\)/y;
/** `[2]` is more often a subscript or a list, so it counts only after a wide gap. */
const SQUARE_LABEL = /\[(?:[1-9]\d?\.)?[1-9]\d{0,2}\]/y;
const WIDE_GAP = /\s{2}|[\t\n\u2001\u2003\u3000]/;
const WANTS_OPERAND = new Set([...RESERVED, ...FUNCTIONS.keys(), "sqrt", "ln", "gammafn"]);
for (const word of ["t", "pi"]) WANTS_OPERAND.delete(word);

function endsFormula(token: Token): boolean {
  if (token.kind === "mark") return isMark(token, ")", "]", "}", "%", "'");
  const isKeyword = startsLine(token) && KEYWORDS.includes(token.text.toLowerCase());
  return token.kind !== "name" || !(isKeyword || WANTS_OPERAND.has(token.text));
}

/** Whether only punctuation or a description stands between a token and the end of its line. */
function endsLine(tokens: readonly Token[], at: number): boolean {
  const isTrailing = (token: Token): boolean =>
    token.kind === "string" || isMark(token, ",", ".", ";");
  while (!startsLine(tokens[at]) && isTrailing(tokens[at]!)) at++;
  return startsLine(tokens[at]);
}

/** Leaves out the numbers that come along when equations are copied from a paper. */
export function withoutEquationNumbers(tokens: readonly Token[], reporter: Reporter): Token[] {
  let skipUntil = 0;
  return tokens.filter((token, at) => {
    const { source, start } = token;
    if (start < skipUntil) return false;
    const before = tokens[at - 1];
    if (!before || !isMark(token, "(", "[") || token.gap === "none") return true;
    const isSquare = isMark(token, "[");
    const pattern = isSquare ? SQUARE_LABEL : LABEL;
    pattern.lastIndex = start;
    const label = pattern.exec(source.text)?.[0];
    if (!label) return true;
    const span = source.span(start, start + label.length);
    let after = at;
    while (tokens[after] && tokens[after]!.start < span.end) after++;
    // Between two commas it is an item of a list.
    const followsStop = !isSquare && isMark(before, ",", ".", ";") && !isMark(tokens[after], ",");
    if (!endsLine(tokens, after) || !(followsStop || endsFormula(before))) return true;

    if (!followsStop && !WIDE_GAP.test(source.text.slice(before.end, start))) {
      if (isSquare) return true;
      const message = `\`${label}\` is read as a factor, but looks like an equation number`;
      reporter.report("equation-number", span, message);
      return true;
    }
    const message = `\`${label}\` is read as an equation number, and is left out`;
    reporter.report("equation-number", span, message);
    skipUntil = span.end;
    return false;
  });
}
