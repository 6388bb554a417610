import { isZero } from "../../algebra/expression.js";
import { range } from "../../algebra/matrix.js";
import { linesOf, widthOf } from "../../print/latex-lines.js";
import { toLatex } from "../../print/latex.js";
import type { MathBlock } from "../document.js";

const MAX_MATRIX_COLUMNS = 16;

/**
 * A formula or matrix as lines of LaTeX, each at most `limit` ems wide. A wide matrix is listed
 * entry by entry.
 */
export function displayLines(block: MathBlock, limit: number): string[] {
  if (block.kind === "formula")
    return linesOf(block.left?.latex, block.expr, block.right?.latex, limit);
  const { rows, left } = block;
  const cells = rows.map((row) => row.map(toLatex));
  const width = range(rows.length).reduce(
    (sum, j) => sum + 1 + Math.max(...cells.map((row) => widthOf(row[j]!))),
    5,
  );
  if (width <= limit && rows.length <= MAX_MATRIX_COLUMNS) {
    const body = cells.map((row) =>
      row.map((cell) => (cell.includes("\\frac") ? `\\displaystyle ${cell}` : cell)).join(" & "),
    );
    const rowBreak = body.some((row) => row.includes("\\frac")) ? " \\\\[1.6ex] " : " \\\\ ";
    return [`${left.latex} = \\begin{pmatrix} ${body.join(rowBreak)} \\end{pmatrix}`];
  }
  const entries = rows.flatMap((row, i) =>
    row.flatMap((entry, j) =>
      isZero(entry) ? [] : linesOf(`${left.latex}_{${i + 1},${j + 1}} =`, entry, undefined, limit),
    ),
  );
  return [
    ...entries,
    ...(rows.flat().some(isZero) ? ["\\text{and all other entries are } 0"] : []),
  ];
}

/** The same, left-aligned in an environment such as `aligned`. */
export function displayIn(environment: string, block: MathBlock, limit: number): string {
  const lines = displayLines(block, limit).map((line) => `& ${line}`);
  return `\\begin{${environment}}\n${lines.join(" \\\\\n")}\n\\end{${environment}}`;
}
