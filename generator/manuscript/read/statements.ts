// Joins the clauses of a display's rows into statements.
import type { Reporter } from "../../diagnostics/diagnostic.js";
import { type Clause, clausesOf, isRemark } from "./clauses.js";
import { append, isSpace, type Node, type Nodes, print, tokenAt } from "./nodes.js";
import { isBlank, isDerivative, type Row } from "./rows.js";
import { bracketStep, depthAfter, isOperator, isRelation } from "./signs.js";

export interface Statement {
  readonly nodes: Node[];
  readonly rows: Row[];
  hasRelation: boolean;
}

const NUMBER = /^[-+]?[\d.]+$/;
const NAME = /^(?:\\[a-z]+|[a-z])(?:_.|_\{.{1,9}\})?(?:\([0t]\))?$/i;
const DOTS = /\\[lc]?dots[a-z]?|\.\./;
/** A side of more nodes is neither a number nor an index. */
const SHORT_SIDE = 40;

/** The end of the last side, if it is short. */
function lastItem({ nodes }: Statement): string {
  const recent = nodes.slice(-SHORT_SIDE);
  const start = recent.findLastIndex((node) => isRelation(node) || node.text === ",");
  return print(recent.slice(start + 1));
}

/** A star after `^` is a mark, and so are the signs of `0^+`. */
function isDangling({ nodes }: Statement): boolean {
  const last = nodes.at(-1);
  return (
    (isOperator(last) || isRelation(last)) &&
    !/^[_^]$/.test(nodes.at(-2)?.text ?? "") &&
    last!.text !== "*"
  );
}

const indentOf = ({ nodes }: Row): number =>
  nodes
    .slice(
      0,
      nodes.findIndex((node) => !isBlank(node)),
    )
    .filter((node) => !isSpace(node)).length;

class Joiner {
  readonly statements: Statement[] = [];
  private depth = 0;
  /** That of the row on which the last statement started. */
  private indent = 0;
  /** Whether the last row ended in punctuation. */
  private wasClosed = false;

  constructor(private readonly reporter: Reporter) {}

  addRow(row: Row): void {
    if (row.nodes.length === 0) {
      this.statements.at(-1)?.rows.push(row);
      return;
    }
    // A bracket that was never closed must not swallow the equations after it.
    const fresh = clausesOf(row.nodes, 0);
    const isNew = !this.continues(row, fresh);
    if (isNew) this.depth = 0;
    const clauses = this.depth > 0 ? clausesOf(row.nodes, this.depth) : fresh;
    this.depth = depthAfter(row.nodes, this.depth);
    const lastWithRelation = clauses.findLastIndex(({ hasRelation }) => hasRelation);
    clauses.forEach((clause, at) => {
      const current = this.statements.at(-1);
      if (at === 0 && !isNew) this.extend(clause, row, []);
      else if (at === 0 || !current || clause.cut === "stop") this.start(clause, row);
      else if (clause.cut === "gap")
        this.addAfterGap(clause, clauses[at + 1], at < lastWithRelation, row);
      else if (this.isListed(clause, at < lastWithRelation)) this.extend(clause, row, clause.comma);
      else if (isOperator(clause.nodes[0]) && !clause.hasRelation)
        this.extend(clause, row, clause.comma);
      else this.start(clause, row);
    });
    if (isNew) this.indent = indentOf(row);
    this.wasClosed = /^[,;.]$/.test(row.nodes.findLast((node) => !isBlank(node))?.text ?? "");
  }

  /** Whether a row goes on with the statement before. */
  private continues(row: Row, clauses: readonly Clause[]): boolean {
    const current = this.statements.at(-1);
    const first = clauses[0];
    if (!current || !first || first.cut === "stop") return false;
    const sign = first.nodes[0]!;
    if (isRelation(sign) || bracketStep(sign) < 0 || sign.text === "\\left.") return true;
    const end = clauses.findIndex(({ cut }, at) => at > 0 && cut !== "gap");
    const opening = clauses.slice(0, end < 0 ? undefined : end);
    const isStatement = first.hasRelation || isRelation(opening[1]?.nodes[0]);
    if (isOperator(sign)) {
      if (!isStatement || sign.text !== "-" || !current.hasRelation) return true;
      // An equation may start with a minus, as in `-b S I + m &= 0`.
      const isAligned = opening.length > 1 && indentOf(row) <= this.indent;
      return !isAligned && !this.wasClosed && lastItem(current) !== "0";
    }
    if (isStatement && this.depth > 0) return closesMore(row.nodes);
    // After a stray sign at the end of a row, an equation is still one of its own.
    if (isStatement) return isDangling(current) && !isDerivative(first.nodes);
    if (this.depth > 0 || isDangling(current)) return true;
    return !this.wasClosed && !isRemark(first.nodes) && !opening.some((one) => one.hasRelation);
  }

  private addAfterGap(
    clause: Clause,
    following: Clause | undefined,
    isBeforeRelation: boolean,
    row: Row,
  ): void {
    const current = this.statements.at(-1)!;
    const sign = clause.nodes[0];
    const isLeftSide = following?.cut === "gap" && isRelation(following.nodes[0]);
    // As the first name in `\quad a, b > 0`.
    const startsList =
      following?.cut === "comma" && isBeforeRelation && NAME.test(print(clause.nodes));
    if (isRelation(sign) || isOperator(sign) || isDangling(current)) this.extend(clause, row, []);
    else if (isRemark(clause.nodes)) {
      const isUnit = NUMBER.test(lastItem(current)) && clause.nodes[0]!.text !== "(";
      if (isUnit) this.extend(clause, row, []);
      else if (isLeftSide) this.start(clause, row);
    } else if (isRemark(current.nodes.slice(0, SHORT_SIDE))) this.start(clause, row);
    else if (!current.hasRelation) this.extend(clause, row, []);
    else if (clause.hasRelation || isLeftSide || startsList) this.start(clause, row);
    else this.extend(clause, row, []);
  }

  /** Whether a comma is that of a list, as in `i = 1, 2`, `S, I > 0` and `N = 1,000`. */
  private isListed(clause: Clause, isBeforeRelation: boolean): boolean {
    const current = this.statements.at(-1)!;
    if (!current.hasRelation) return !isRemark(current.nodes.slice(0, SHORT_SIDE));
    if (clause.hasRelation || isRemark(clause.nodes)) return false;
    const before = lastItem(current);
    const item = print(clause.nodes);
    if (clause.comma.length === 1 && /\d$/.test(before)) return true;
    if (DOTS.test(before) || DOTS.test(item)) return true;
    if (NUMBER.test(before) && /^[-+]?[\d.]/.test(item)) return true;
    return !isBeforeRelation && before.length === 1 && item.length === 1;
  }

  private start({ nodes, hasRelation }: Clause, row: Row): void {
    this.statements.push({ nodes: [...nodes], rows: [row], hasRelation });
  }

  private extend(clause: Clause, row: Row, between: Nodes): void {
    const current = this.statements.at(-1)!;
    const first = clause.nodes[0]!;
    const last = current.nodes.at(-1)!;
    // Some write the sign at which a line breaks on both lines.
    const isRepeated = clause.cut === "row" && isDangling(current) && first.text === last.text;
    if (isRepeated && first.text === "-")
      this.reporter.report(
        "manuscript-source",
        first,
        "the minus at the end of the line before and " +
          "this one were read as one minus, not as a plus",
        "Write the sign once.",
      );
    if (isRepeated) current.nodes.pop();
    append(current.nodes, between.length > 0 ? between : [tokenAt(last, " ")]);
    append(current.nodes, clause.nodes);
    if (current.rows.at(-1) !== row) current.rows.push(row);
    current.hasRelation ||= clause.hasRelation;
  }
}

/** Whether a row closes a bracket that it has not opened. */
function closesMore(nodes: Nodes): boolean {
  let depth = 0;
  return nodes.some((node) => (depth += bracketStep(node)) < 0);
}

export function statementsOf(rows: readonly Row[], reporter: Reporter): Statement[] {
  const joiner = new Joiner(reporter);
  for (const row of rows) joiner.addRow(row);
  return joiner.statements.filter(({ nodes }) => !isRemark(nodes));
}
