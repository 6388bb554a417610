import { type Atom, atomOf, isSign, refuse, type Row, spanOf, splitAt } from "./atom.js";
import type { Reading } from "./context.js";
import type { ReadInner } from "./readers.js";
import { called, type Phrase, textOfPhrase } from "./phrase.js";

const MAX_CASES = 50;
const LEADS = /^(?:if|for|when|si|se)$/i;
const OTHERWISE = /^(?:otherwise|else|elsewhere)$/i;

/** The rows of a table, each as its cells, without the punctuation at their ends. */
export function cellsOf(table: Atom): Row[][] {
  const trimmed = (cell: Row): Row =>
    isSign(cell.at(-1), ",", ".", ";") ? cell.slice(0, -1) : cell;
  return splitAt(table.parts[0]!, "\\\\")
    .filter((row) => row.length > 0)
    .map((row) => splitAt(row, "&").map(trimmed));
}

function testIn(cells: readonly Row[]): Row {
  return cells
    .flat()
    .filter(({ kind, text }) => kind !== "word" || !LEADS.test(text))
    .map((atom) => (/^(?:and|or)$/.test(atom.text) ? atomOf("mark", atom.text, atom) : atom));
}

const OPPOSITES: Readonly<Record<string, string>> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};

/** Whether a test is like `t >= 5` after `3 <= t < 5`. */
function takesTheRest(test: Phrase, before: Phrase): boolean {
  const opposite = textOfPhrase(test).replace(/[<>]=?|[=!]=/, (operator) => OPPOSITES[operator]!);
  return ` ${textOfPhrase(before)}`.endsWith(` ${opposite}`);
}

/** A function in pieces, as nested `if`. The last piece holds wherever no other does. */
export function readCases(table: Atom, inner: ReadInner, reading: Reading): Phrase {
  const rows = /cases$/.test(table.text) ? cellsOf(table) : [];
  if (rows.length < 2 || rows.length > MAX_CASES) refuse(table, "is not a number");
  const pieces = rows.map(([value, ...rest], at) => {
    const test = testIn(rest);
    const isRest = at === rows.length - 1 && test.length === 1 && OTHERWISE.test(test[0]!.text);
    return { value: inner(value!, table), test: isRest ? undefined : inner(test, table, "test") };
  });
  const last = pieces.pop()!;
  if (last.test && !takesTheRest(last.test, pieces.at(-1)!.test!)) {
    const span = spanOf(rows.at(-1)!.flat());
    reading.doubt(span, "the value wherever no other case holds", "the value only under its test");
  }
  return pieces.reduceRight(
    (otherwise, { value, test }) => called("if", [test!, value, otherwise], table),
    last.value,
  );
}
