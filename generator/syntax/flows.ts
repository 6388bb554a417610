import { fail } from "../diagnostics/diagnostic.js";
import type { Cursor } from "./cursor.js";
import type { ExpressionParser } from "./expressions.js";
import { isMark } from "./lexer.js";
import type { Participant, Statement, Syntax } from "./tree.js";
import type { Vocabulary } from "./vocabulary.js";

const HELP = "Write a flow as `S -> I : beta*S*I`, or as `A + B -> 2 C : k*A*B`.";

/** Reads `A + B -> 2 C : rate`. Either side may be empty. */
export function readFlow(
  cursor: Cursor,
  expressions: ExpressionParser,
  vocabulary: Vocabulary,
): Partial<Statement> {
  const startsCount = (): boolean => {
    const { kind, text } = cursor.peek() ?? {};
    if (kind !== "name") return kind === "number" || isMark(cursor.peek(), "(");
    const isFactor = isMark(cursor.peek(1), "*") || cursor.peek(1)?.kind === "name";
    return isFactor && vocabulary.get(text!)?.role !== "state";
  };
  const participant = (): Participant => {
    const count: Syntax | undefined = startsCount() ? expressions.primary() : undefined;
    if (count) cursor.take("*");
    if (cursor.peek()?.kind !== "name") cursor.expected("a state", HELP);
    return { state: expressions.target(), count };
  };
  const side = (): Participant[] => {
    if (cursor.peek()?.kind !== "name" && !startsCount()) return [];
    const all = [participant()];
    while (cursor.take("+")) all.push(participant());
    return all;
  };
  const takes = side();
  cursor.expect("->", HELP);
  const gives = side();
  if (takes.length + gives.length === 0)
    fail("syntax", cursor.last, "this flow has neither a source nor a target", HELP);
  cursor.expect(":", HELP);
  expressions.inRate = true;
  const rate = expressions.expression();
  return { kind: "flow", takes, gives, rate, description: cursor.takeString() ?? "" };
}
