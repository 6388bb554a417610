import { type Atom, atomOf, isSign, refuse, type Row, splitAt } from "./atom.js";
import type { ReadInner } from "./factors.js";
import { called, type Phrase } from "./phrase.js";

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

/** A function in pieces, as nested `if`. The last piece holds wherever no other does. */
export function readCases(table: Atom, inner: ReadInner): Phrase {
  const rows = /cases$/.test(table.text) ? cellsOf(table) : [];
  if (rows.length < 2 || rows.length > MAX_CASES) refuse(table, "is not a number");
  const pieces = rows.map(([value, ...rest]) => {
    const test = testIn(rest);
    const isLast = test.length === 1 && OTHERWISE.test(test[0]!.text);
    return { value: inner(value!, table), test: isLast ? undefined : inner(test, table, "test") };
  });
  const last = pieces.pop()!;
  return pieces.reduceRight(
    (otherwise, { value, test }) =>
      called("if", [test ?? refuse(table, "lacks a condition"), value, otherwise], table),
    last.value,
  );
}
