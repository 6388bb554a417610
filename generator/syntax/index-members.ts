import type { Cursor } from "./cursor.js";
import { labelTokens, readLabel } from "./labels.js";
import { isMark } from "./lexer.js";
import type { Members } from "./tree.js";

const HELP = "Write `index k = 1..50`, `index age = child, adult` or `index age = 0-17, 18+`.";

function readRange(cursor: Cursor): Members {
  const whole = (): number => {
    const sign = cursor.take("-") ? -1 : 1;
    if (!/^\d+$/.test(cursor.peek()?.text ?? "")) cursor.expected("a whole number", HELP);
    return sign * Number(cursor.next().text);
  };
  const first = whole();
  if (!cursor.takeWord("to")) cursor.expect("..", HELP);
  return { first, last: whole() };
}

/** Reads what an index runs over. A list of consecutive numbers is the same as their range. */
export function readMembers(cursor: Cursor): Members {
  const { length } = labelTokens((distance) => cursor.peek(distance));
  const isWord = ["name", "string"].includes(cursor.peek()?.kind ?? "");
  if (!isWord && !isMark(cursor.peek(length), ",")) return readRange(cursor);
  const labels = cursor.commaSeparated(() => readLabel(cursor));
  const first = Number(labels[0]!.name);
  const isRange =
    Number.isInteger(first) && labels.every(({ name }, at) => name === String(first + at));
  return isRange ? { first, last: first + labels.length - 1 } : labels;
}
