// The head of an `at` or `when` statement, up to its colon.
import { fail } from "../diagnostics/diagnostic.js";
import { textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import type { ExpressionParser } from "./expressions.js";
import type { Guesses } from "./guesses.js";
import { isMark, isWord } from "./lexer.js";
import { joinLocalNumber } from "./local-numbers.js";
import type { Clauses, Syntax, TriggerSyntax } from "./tree.js";

/** The clauses that are only words. */
const PHRASES: readonly (readonly [words: string, clause: Clauses])[] = [
  ["unless undone", { persists: false }],
  ["with early values", { usesEarlyValues: true }],
  ["also at start", { atStart: true }],
  ["not at start", { atStart: false }],
];
const CLAUSE_WORDS = ["after", "priority", "unless", "with", "also"];

/** `5,20,45` is a list, while `0,5` and `1,000,000` are each one number. */
function isTightList(cursor: Cursor): boolean {
  const later: string[] = [];
  for (let at = 1; isMark(cursor.peek(at), ",") && cursor.peek(at + 1)?.kind === "number"; at += 2)
    later.push(cursor.peek(at + 1)!.text);
  return later.length > 1 && later.some((digits) => !/^\d{3}(?:\.\d+)?$/.test(digits));
}

export function readSchedule(
  cursor: Cursor,
  expressions: ExpressionParser,
  guesses: Guesses,
): TriggerSyntax {
  const hasLocalNumbers = !isTightList(cursor);
  const value = (): Syntax => {
    if (hasLocalNumbers) joinLocalNumber(cursor);
    return expressions.expressionBefore(["every"]);
  };
  const times = cursor.commaSeparated(value);
  for (const time of times) {
    const typed = textOf(time.span);
    if (time.kind === "number" && typed.includes(","))
      guesses.twoReadings(
        time.span,
        typed,
        time.text,
        `the list \`${typed.replaceAll(",", ", ")}\``,
      );
  }
  if (!cursor.takeWord("every")) return { kind: "times", times };
  if (times.length > 1) {
    const help = "Write a statement for each.";
    fail("syntax", times[1]!.span, "a change that repeats has one first time", help);
  }
  const period = value();
  const last = cursor.takeWord("to") ? value() : undefined;
  return { kind: "repeat", time: times[0]!, period, last };
}

function readClause(cursor: Cursor, value: () => Syntax): Clauses {
  if (cursor.takeWord("after")) return { delay: value() };
  if (cursor.takeWord("priority")) return { priority: value() };
  for (const [phrase, clause] of PHRASES) {
    const words = phrase.split(" ");
    if (!words.every((word, at) => isWord(cursor.peek(at), word))) continue;
    for (const word of words) cursor.takeWord(word);
    return clause;
  }
  const known = ["after …", "priority …", ...PHRASES.map(([phrase]) => phrase)];
  const help = `After the test may come: ${known.map((one) => `\`${one}\``).join(", ")}.`;
  return cursor.expected("`:`", help);
}

export function readTest(cursor: Cursor, expressions: ExpressionParser): TriggerSyntax {
  const value = (): Syntax => expressions.expressionBefore(CLAUSE_WORDS);
  const test = value();
  const clauses: Clauses = {};
  while (!isMark(cursor.peek(), ":")) {
    if (isMark(cursor.peek(), "=")) cursor.expected("`:`", "To test for equality, write `==`.");
    cursor.take(",");
    const first = cursor.peek()!;
    const clause = readClause(cursor, value);
    if (Object.keys(clause)[0]! in clauses)
      fail("duplicate", cursor.since(first), "this repeats or contradicts an earlier clause");
    Object.assign(clauses, clause);
  }
  return { kind: "test", test, ...clauses };
}
