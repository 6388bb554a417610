import { overAndUnder, productOf } from "../algebra/arithmetic.js";
import { coefficientOf, type Expr, isNegated, num } from "../algebra/expression.js";
import { toLatex } from "./latex.js";
import { unsigned } from "./layout.js";

export interface Piece {
  readonly latex: string;
  readonly width: number;
}

/** In ems: commands that set next to nothing, operators, function names, brackets and capitals. */
const TOKEN_WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/^\\(mathrm|text|left|right|begin|end|,)$/, 0.1],
  [/^([-+=]|\\(lt|gt|le|ge|times|cdot|sqrt|sum))$/, 1.25],
  [/^\\(exp|sin|cos|tan|min|max|arc)/, 1.8],
  [/^[()]$/, 0.42],
  [/^[A-Z]$/, 0.78],
];
const LETTER_WIDTH = 0.57;
const FRACTION_MARGIN = 0.4;
const SCRIPT_SCALE = 0.72;

const knownWidths = new Map<string, number>();

function widthOfToken(token: string): number {
  let width = knownWidths.get(token);
  if (width === undefined) {
    width = TOKEN_WIDTHS.find(([pattern]) => pattern.test(token))?.[1] ?? LETTER_WIDTH;
    knownWidths.set(token, width);
  }
  return width;
}

/** Roughly how wide LaTeX will set something, in ems. */
export function widthOf(latex: string): number {
  const tokens = latex.match(/\\[a-zA-Z]+|\\.|\S/g) ?? [];
  let at = 0;
  const group = (): number => {
    let width = 0;
    while (at < tokens.length && tokens[at] !== "}") width += item();
    at++;
    return width;
  };
  const item = (): number => {
    const token = tokens[at++] ?? "";
    if (token === "{") return group();
    if (token === "\\frac") return Math.max(item(), item()) + FRACTION_MARGIN;
    if (token === "^" || token === "_") return SCRIPT_SCALE * item();
    return widthOfToken(token);
  };
  return group();
}

const piece = (latex: string): Piece => ({ latex, width: widthOf(latex) });

const knownPieces = new WeakMap<Expr, Piece>();

/** A page measures each formula for several widths. */
function inOnePiece(expr: Expr): Piece {
  if (!knownPieces.has(expr)) knownPieces.set(expr, piece(toLatex(expr)));
  return knownPieces.get(expr)!;
}

function wrapped(before: string, pieces: readonly Piece[], after = ""): Piece[] {
  return pieces.map((own, at) => {
    const left = at ? "" : before;
    const right = at < pieces.length - 1 ? "" : after;
    return left || right ? piece(left + own.latex + right) : own;
  });
}

/**
 * A formula in pieces that each fit a line. What is too wide for a fraction bar or root sign gets
 * brackets instead.
 */
export function piecesOf(expr: Expr, limit: number): Piece[] {
  const whole = inOnePiece(expr);
  if (whole.width <= limit || expr.size <= 1) return [whole];
  const bracketed = (inner: Expr, after = ""): Piece[] =>
    wrapped("\\Bigl(", piecesOf(inner, limit - 2), `\\Bigr)${after}`);
  const factor = (inner: Expr): Piece[] =>
    inner.kind === "sum" ? bracketed(inner) : piecesOf(inner, limit - 1);
  if (isNegated(expr)) return wrapped("-", factor(unsigned(expr)));
  if (expr.kind === "sum")
    return expr.args.flatMap((term, at) => {
      if (isNegated(term)) return wrapped("- ", factor(unsigned(term)));
      return wrapped(at ? "+ " : "", factor(term));
    });
  const [over, under] = overAndUnder(expr);
  if (expr.kind === "product" || under.length > 0) {
    const factors = [
      ...(coefficientOf(expr).isOne && over.length ? [] : [num(coefficientOf(expr))]),
      ...over,
    ];
    const above = factors.flatMap((own, at) => wrapped(at ? "\\cdot " : "", factor(own)));
    return [...above, ...(under.length ? wrapped("\\Big/ ", bracketed(productOf(under))) : [])];
  }
  if (expr.kind === "power") return bracketed(expr.args[0]!, `^{${toLatex(expr.args[1]!)}}`);
  if (expr.kind !== "call") return [whole];
  const args = expr.args.flatMap((arg, at) =>
    wrapped("", piecesOf(arg, limit - 3), at < expr.args.length - 1 ? "," : ""),
  );
  return /^\w+$/.test(expr.name)
    ? wrapped(`\\mathrm{${expr.name}}\\Bigl(`, args, "\\Bigr)")
    : [whole];
}

/** `left`, a formula and `right`, on as few lines as fit the width. */
export function linesOf(
  left: string | undefined,
  expr: Expr,
  right: string | undefined,
  limit: number,
): string[] {
  const pieces = [
    ...(left ? [piece(left)] : []),
    ...piecesOf(expr, limit - 3),
    ...(right ? [piece(right)] : []),
  ];
  const lines: Piece[] = [];
  for (const next of pieces) {
    const last = lines.at(-1);
    if (last && last.width + next.width <= limit)
      lines[lines.length - 1] = {
        latex: `${last.latex} ${next.latex}`,
        width: last.width + next.width,
      };
    else lines.push(last ? piece(`\\quad {} ${next.latex}`) : next);
  }
  return lines.map(({ latex }) => latex);
}
