// Finds the formulas among the tokens of a statement, and reads them again as LaTeX.
import { between, type Span } from "../../diagnostics/source.js";
import { isMark, type Token } from "../lexer.js";
import { depthChange, isOutputParam, keywordAt } from "../lines.js";
import type { Doubt, Row } from "./atom.js";
import { atomsOf } from "./atoms.js";
import { FRAME } from "./tokens.js";

const MAX_LIST_DEPTH = 5;
const CLAUSES = ["in", "to", "for", "from", "within"];
const NO_MATHEMATICS = new RegExp(`[#%].*|${FRAME}`, "g");

export const holdsLatex = (tokens: readonly Token[]): boolean =>
  tokens.some(({ isLatex }) => isLatex);

export const spanOfTokens = (tokens: readonly Token[]): Span => between(tokens[0]!, tokens.at(-1)!);

/** The atoms of some tokens, without the comments between them. */
export function atomsOfTokens(tokens: readonly Token[], doubts: Doubt[] = []): Row {
  const { text } = tokens[0]!.source;
  const pieces = tokens.map(({ start, end }, at) => {
    const gap = text.slice(tokens[at - 1]?.end ?? start, start);
    return (
      gap.replace(NO_MATHEMATICS, (found) => " ".repeat(found.length)) + text.slice(start, end)
    );
  });
  return atomsOf(spanOfTokens(tokens), doubts, pieces.join(""));
}

/** Changes each run of tokens between the separators that stand outside all brackets. */
export function mapRuns(
  tokens: readonly Token[],
  isSeparator: (token: Token, at: number) => boolean,
  change: (run: Token[], before: Token | undefined) => readonly Token[],
): Token[] {
  const pieces: (readonly Token[])[] = [];
  let from = 0;
  let depth = 0;
  const close = (to: number): void => {
    if (to > from) pieces.push(change(tokens.slice(from, to), tokens[from - 1]));
    pieces.push(tokens.slice(to, to + 1));
    from = to + 1;
  };
  tokens.forEach((token, at) => {
    if (depth === 0 && isSeparator(token, at)) close(at);
    else depth += depthChange(token);
  });
  close(tokens.length);
  return pieces.flat();
}

function isList(run: readonly Token[]): boolean {
  let depth = 0;
  const closesAt = run.findIndex((token) => (depth += depthChange(token)) === 0);
  const hasItems = run.some((token) => isMark(token, ",")) || isMark(run[1], "[");
  return isMark(run[0], "[") && closesAt === run.length - 1 && hasItems;
}

function separates(tokens: readonly Token[], at: number, keyword: string | undefined): boolean {
  const token = tokens[at]!;
  const before = tokens[at - 1];
  const after = tokens[at + 1];
  if (isMark(token, ","))
    return !(before?.kind === "number" && after?.kind === "number" && after.gap === "none");
  if (token.kind !== "name")
    return token.kind === "string" || isMark(token, "=", "~=", ":", "->", "..", ";");
  if (keyword === "input") return isMark(before, "=");
  const isClause = CLAUSES.includes(token.text) || (keyword === "claim" && token.text === "when");
  return keyword !== undefined && isClause && token.gap !== "none";
}

/** Changes each name or formula of a statement. Each item of a list is one. */
export function mapStretches(
  statement: readonly Token[],
  change: (stretch: Token[], before: Token | undefined) => readonly Token[],
): Token[] {
  const keyword = keywordAt(statement);
  const keywords = Number(keyword !== undefined) + Number(isOutputParam(statement));
  const mapped = (tokens: readonly Token[], depth: number): Token[] =>
    mapRuns(
      tokens,
      (_, at) => (depth === 0 && at < keywords) || separates(tokens, at, keyword),
      (run, before) =>
        depth < MAX_LIST_DEPTH && isList(run)
          ? [run[0]!, ...mapped(run.slice(1, -1), depth + 1), run.at(-1)!]
          : change(run, depth === 0 ? before : run[0]),
    );
  return mapped(statement, 0);
}

const has = (tokens: readonly Token[], ...marks: string[]): boolean =>
  tokens.some((token) => isMark(token, ...marks));

/** Equations side by side in one row. */
function apart(statement: Token[]): Token[][] {
  if (keywordAt(statement) || !holdsLatex(statement)) return [statement];
  const equations: Token[][] = [];
  mapRuns(
    statement,
    (token) => isMark(token, ","),
    (run, comma) => {
      if (!comma || has(run, "=") || equations.length === 0) equations.push(run);
      else for (const token of [comma, ...run]) equations.at(-1)!.push(token);
      return run;
    },
  );
  return equations;
}

/** In LaTeX, a line that is no statement of its own goes on with the formula above. */
export function asRows(statements: readonly Token[][]): Token[][] {
  const rows: Token[][] = [];
  let isOpen = false;
  for (const tokens of statements) {
    const isLatex = holdsLatex(tokens);
    const isOwn = keywordAt(tokens) !== undefined || has(tokens, "=", "->");
    const isPiece = !isOwn && (isLatex || (isOpen && tokens[0]!.kind === "mark"));
    const last = rows.at(-1);
    const lacksLeft = isMark(tokens[0], "=") && (isOpen || isLatex);
    if (last && (lacksLeft || (isPiece && has(last, "=", "~=", ":"))))
      for (const token of tokens) last.push(token);
    else {
      rows.push([...tokens]);
      isOpen = false;
    }
    isOpen ||= isLatex;
  }
  return rows.flatMap(apart);
}
