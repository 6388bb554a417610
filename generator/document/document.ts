import { type Expr, type Node, symbol } from "../algebra/expression.js";
import type { Matrix } from "../algebra/matrix.js";
import { memoisedFold } from "../algebra/traverse.js";
import type { Scene } from "../plot/scene.js";
import { latexNumber, toLatex } from "../print/latex.js";
import type { TextPrinter } from "../print/text.js";

/** Mathematics in both notations. Its LaTeX never holds a user's text, only names and numbers. */
export interface Notation {
  readonly text: string;
  readonly latex: string;
}

/** A plain string is text, and every renderer escapes it. */
export type Inline =
  string | Notation | Expr | { readonly code: string; readonly isUnbroken?: boolean };
export type Prose = readonly Inline[];

export type Block =
  | { readonly kind: "heading"; readonly text: string; readonly level: 1 | 2 }
  | { readonly kind: "paragraph"; readonly prose: Prose }
  | { readonly kind: "list"; readonly items: readonly Prose[] }
  | {
      readonly kind: "formula";
      readonly left: Notation | undefined;
      readonly expr: Expr;
      readonly right: Notation | undefined;
    }
  | { readonly kind: "matrix"; readonly left: Notation; readonly rows: Matrix<Expr> }
  | {
      readonly kind: "figure";
      readonly name: string;
      readonly scene: Scene;
      readonly caption: Prose;
    }
  | {
      readonly kind: "table";
      readonly head: readonly Prose[];
      readonly rows: readonly (readonly Prose[])[];
    };

export type MathBlock = Extract<Block, { kind: "formula" | "matrix" }>;
export type Figure = Extract<Block, { kind: "figure" }>;

/** The name of the figure that a page's script redraws. */
export const LIVE_FIGURE = "time-series";

export const notation = (text: string, latex = text): Notation => ({ text, latex });
export const code = (text: string): Inline => ({ code: text });
/** Code that is meant to be pasted, and so stays on one line. */
export const unbrokenCode = (text: string): Inline => ({ code: text, isUnbroken: true });
export const R0: Notation = notation("R0", "R_0");
export const isExpr = (inline: Inline): inline is Expr =>
  typeof inline === "object" && "key" in inline;

export function numeral(value: number | null | undefined, digits = 6): Notation {
  if (typeof value !== "number" || !Number.isFinite(value)) return notation("-", "\\text{--}");
  const isCount = Number.isInteger(value) && Math.abs(value) < 1e10;
  const near = Number(value.toPrecision(isCount ? 10 : digits));
  const size = Math.abs(near);
  // Written out, a rounded large number would seem to have more digits than it does.
  const isExtreme = (size > 0 && size < 1e-4) || size >= (near === value ? 1e10 : 10 ** digits);
  const text = isExtreme ? near.toExponential().replace("+", "") : String(near);
  return notation(text, latexNumber(text));
}

function partsOf(part: Inline | Prose | number | undefined): Prose {
  if (typeof part === "number") return [numeral(part)];
  return part === undefined ? [] : [part].flat();
}

/** Text with mathematics in it: prose`The rate ${expr} …`. A line break counts as a space. */
export function prose(texts: TemplateStringsArray, ...parts: (Inline | Prose | number)[]): Prose {
  return texts
    .flatMap((text, at) => [text.replace(/\n */g, " "), ...partsOf(parts[at])])
    .filter((part) => part !== "");
}

export const joined = (items: readonly Inline[], separator = ", "): Prose =>
  items.flatMap((item, at) => (at ? [separator, item] : [item]));
export const namesOf = (names: readonly string[]): Prose => joined(names.map(symbol));

/** A document in no particular format. Each abbreviation is defined where it is first used. */
export class Document {
  readonly blocks: Block[] = [];
  private readonly defined = new Set<string>();
  private readonly undefinedYet: Node<"named">[] = [];
  private readonly visit = memoisedFold(
    (expr) => expr.kind === "named" && this.undefinedYet.push(expr),
  );

  constructor(
    readonly title: string,
    readonly printer: TextPrinter,
  ) {}

  math(expr: Expr): Notation {
    return { text: this.printer.print(expr), latex: toLatex(expr) };
  }

  /** Mathematics from pieces: `=`, `<` and the like stand for themselves. */
  relation(...pieces: (Expr | Notation | "=" | "<" | ">" | "<=" | ">=")[]): Notation {
    const latex = { "=": "=", "<": "\\lt", ">": "\\gt", "<=": "\\le", ">=": "\\ge" };
    const parts = pieces.map((piece) => {
      if (typeof piece === "string") return notation(piece, latex[piece]);
      return isExpr(piece) ? this.math(piece) : piece;
    });
    return notation(
      parts.map(({ text }) => text).join(" "),
      parts.map((part) => part.latex).join(" "),
    );
  }

  heading(text: string, level: 1 | 2 = 1): void {
    this.blocks.push({ kind: "heading", text, level });
  }

  paragraph(...parts: (Prose | string)[]): void {
    this.blocks.push({ kind: "paragraph", prose: parts.flat() });
    this.define(parts.flat().filter(isExpr));
  }

  list(items: readonly Prose[]): void {
    if (items.length > 0) this.blocks.push({ kind: "list", items });
    this.define(items.flat().filter(isExpr));
  }

  /** Equations of the form left = expr, each with its value if it has one. */
  formulas(
    lines: readonly (readonly [left: Expr | Notation, expr: Expr, value?: number | undefined])[],
  ): void {
    for (const [left, expr, value] of lines) {
      // An abbreviation that is itself the subject is written out on the spot.
      const isSubject = expr.kind === "named" && isExpr(left) && left.key === expr.key;
      if (isSubject) this.defined.add(expr.key);
      const shown = isSubject ? expr.args[0]! : expr;
      const right =
        Number.isFinite(value) && shown.kind !== "number"
          ? this.relation("=", numeral(value))
          : undefined;
      this.blocks.push({ kind: "formula", left: this.relation(left, "="), expr: shown, right });
    }
    this.define(lines.map(([, expr]) => expr));
  }

  /** A formula that is compared with something, as in expr > 0. */
  condition(expr: Expr, right: Notation, ...inRight: Expr[]): void {
    this.blocks.push({ kind: "formula", left: undefined, expr, right });
    this.define([expr, ...inRight]);
  }

  /** A formula that bounds something from above. */
  upperBound(left: Notation, expr: Expr): void {
    this.blocks.push({ kind: "formula", left: this.relation(left, "<="), expr, right: undefined });
    this.define([expr]);
  }

  knows({ key }: Expr): boolean {
    return this.defined.has(key);
  }

  /** Keeps an abbreviation from being defined a second time. */
  assumeKnown({ key }: Expr): void {
    this.defined.add(key);
  }

  matrix(left: Notation, rows: Matrix<Expr>): void {
    this.blocks.push({ kind: "matrix", left, rows });
    this.define(rows.flat());
  }

  table(head: readonly (Inline | Prose)[], rows: readonly (readonly (Inline | Prose)[])[]): void {
    const cells = (row: readonly (Inline | Prose)[]): Prose[] => row.map((cell) => [cell].flat());
    if (rows.length > 0)
      this.blocks.push({ kind: "table", head: cells(head), rows: rows.map(cells) });
    this.define(rows.flatMap(cells).flat().filter(isExpr));
  }

  /** `name` is fit for a file name. */
  figure(name: string, scene: Scene, caption: Prose): void {
    this.blocks.push({ kind: "figure", name, scene, caption });
  }

  /** Defines those abbreviations in some formulas that are not yet. */
  define(exprs: readonly Expr[]): void {
    for (const expr of exprs) this.visit(expr);
    const fresh = this.undefinedYet.splice(0).filter(({ key }) => !this.defined.has(key));
    if (fresh.length > 0) this.blocks.push({ kind: "paragraph", prose: ["where"] });
    for (const definition of fresh) {
      this.defined.add(definition.key);
      this.blocks.push({
        kind: "formula",
        left: this.relation(definition, "="),
        expr: definition.args[0]!,
        right: undefined,
      });
    }
  }
}
