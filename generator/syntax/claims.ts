import { COMPARISONS } from "../algebra/functions.js";
import { fail } from "../diagnostics/diagnostic.js";
import { isMark, isWord } from "./lexer.js";
import type { Cursor } from "./cursor.js";
import type { ExpressionParser } from "./expressions.js";
import type { Assertion, ClaimSyntax, Syntax, TheoremSyntax } from "./tree.js";
import type { Vocabulary } from "./vocabulary.js";

/** What reading a claim needs of the parser of its line. */
interface LineParser {
  readonly cursor: Cursor;
  readonly expressions: ExpressionParser;
  value(): Syntax;
}

export const THEOREMS = ["stable", "unstable", "global", "lyapunov", "bifurcation"] as const;
const EQUILIBRIA = ["dfe", "endemic"] as const;
const DIRECTIONS = ["forward", "backward"] as const;
const TESTS: readonly string[] = [...COMPARISONS, "and", "or", "not"];

function oneOf<Choice extends string>(cursor: Cursor, choices: readonly Choice[]): Choice {
  const choice = choices.find((word) => word === cursor.peek()?.text.toLowerCase());
  if (!choice) cursor.expected(choices.map((word) => `\`${word}\``).join(" or "));
  cursor.next();
  return choice;
}

function isTest(syntax: Syntax): boolean {
  if (syntax.kind !== "apply") return false;
  const isBracketed = syntax.name === "+" && syntax.args.length === 1;
  return isBracketed ? isTest(syntax.args[0]!) : TESTS.includes(syntax.name);
}

/** A declared name before a bracket is a factor, unless only a theorem can be meant. */
function theoremAhead(cursor: Cursor, vocabulary: Vocabulary): TheoremSyntax["kind"] | undefined {
  const kind = THEOREMS.find((word) => isWord(cursor.peek(), word));
  if (!kind || !isMark(cursor.peek(1), "(")) return undefined;
  const isPlain =
    EQUILIBRIA.some((word) => isWord(cursor.peek(2), word)) ||
    DIRECTIONS.some((word) => isWord(cursor.peek(5), word));
  return isPlain || !vocabulary.has(kind) ? kind : undefined;
}

function readTheorem(parser: LineParser, kind: TheoremSyntax["kind"]): TheoremSyntax {
  const { cursor, expressions } = parser;
  const start = cursor.next();
  cursor.expect("(");
  if (kind === "bifurcation") {
    const parameter = expressions.target();
    cursor.expect(")");
    const span = cursor.since(start);
    cursor.expect("=", "Write it as `bifurcation(beta) = forward`.");
    return { kind, span, parameter, direction: oneOf(cursor, DIRECTIONS) };
  }
  const of = oneOf(cursor, EQUILIBRIA);
  cursor.expect(")");
  const span = cursor.since(start);
  if (kind !== "lyapunov") return { kind, span, of };
  cursor.expect("=", "Write it as `lyapunov(dfe) = k*E + (k + m)*I when R0 < 1`.");
  expressions.claimPart = "function";
  return { kind, span, of, value: parser.value() };
}

function readComparison(parser: LineParser): Assertion {
  const { cursor, expressions } = parser;
  if (!cursor.peek()) cursor.expected("a subject such as `R0` or `hpm(S, 2)`");
  expressions.claimPart = "left";
  const left = expressions.expression();
  const exact = cursor.take("=");
  if (!exact && !cursor.take("~=")) {
    if (isTest(left)) return { kind: "inequality", test: left };
    cursor.expected("`=`, `~=` or an inequality");
  }
  expressions.claimPart = "right";
  return { kind: "equation", left, exact, right: parser.value() };
}

function readCondition({ cursor, expressions }: LineParser): Syntax {
  expressions.claimPart = "condition";
  const condition = expressions.expression();
  if (!isTest(condition)) cursor.expected("a comparison", "Write it as `when R0 < 1`.");
  return condition;
}

/** Reads what follows `claim`. */
export function readClaim(parser: LineParser, vocabulary: Vocabulary): ClaimSyntax {
  const { cursor } = parser;
  const theorem = theoremAhead(cursor, vocabulary);
  const assertion = theorem ? readTheorem(parser, theorem) : readComparison(parser);
  const clauses: { -readonly [Key in "condition" | "tolerance" | "scenario"]: ClaimSyntax[Key] } = {
    condition: undefined,
    tolerance: undefined,
    scenario: undefined,
  };
  for (;;) {
    if (!clauses.tolerance && cursor.takeWord("within")) clauses.tolerance = parser.value();
    else if (!clauses.scenario && cursor.takeWord("in"))
      clauses.scenario = cursor.word("a scenario");
    else if (clauses.condition || !cursor.takeWord("when")) break;
    else if (theorem) clauses.condition = readCondition(parser);
    else {
      const help =
        "Leave it out. A claim with starred names is " +
        "about the values at which the equilibrium exists.";
      fail("syntax", cursor.last, "`when` goes only with a theorem, such as `stable(dfe)`", help);
    }
  }
  return { kind: "claim", assertion, ...clauses, label: cursor.takeString() ?? "" };
}
