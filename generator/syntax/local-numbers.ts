import { fail } from "../diagnostics/diagnostic.js";
import { between, textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import { isMark, type Token } from "./lexer.js";
import { readingsOf } from "./numbers.js";

/**
 * Where a value starts with a number such as `0,32` or `270,129,572`, joins its tokens into one
 * plain number.
 */
export function joinLocalNumber(cursor: Cursor): void {
  const from = isMark(cursor.peek(), "-", "+") ? 1 : 0;
  if (cursor.peek(from)?.kind !== "number") return;
  const joins = (at: number): boolean => {
    const token = cursor.peek(at);
    const next = cursor.peek(at + 1);
    if (token?.kind === "number") return true;
    const isTightSeparator = isMark(token, ",", "'") && token!.gap === "none";
    return isTightSeparator && next?.kind === "number" && next.gap === "none";
  };
  let to = from + 1;
  while (joins(to)) to++;
  if (to === from + 1) return;
  const span = between(cursor.peek(from)!, cursor.peek(to - 1)!);
  const [, digits, exponent] = /^(.*?)([eE][-+−–]?\d+)?$/.exec(textOf(span))!;
  const { point, comma } = readingsOf(digits!);
  if (point && comma && point !== comma) {
    fail(
      "ambiguous",
      span,
      `\`${digits}\` is ambiguous: ${point} or ${comma}`,
      "Write the number you mean, without a comma.",
    );
  }
  const plain =
    point ??
    comma ??
    fail("syntax", span, `\`${digits}\` is not a number`, "Write it as `1234.5`.");
  const joined: Token = {
    ...span,
    kind: "number",
    gap: "space",
    text: plain + (exponent ?? "").replace(/[−–]/, "-"),
  };
  cursor.replace(to, from ? [cursor.peek()!, joined] : [joined]);
}
