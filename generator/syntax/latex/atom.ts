import { fail } from "../../diagnostics/diagnostic.js";
import { between, type Span } from "../../diagnostics/source.js";
import type { Lexeme } from "./scanner.js";
import { splitWhere } from "./split.js";

export type Row = readonly Atom[];

/** As in TeX: a nucleus with its scripts. Its span covers them all. */
export interface Atom extends Span {
  readonly kind: Lexeme["kind"] | "word" | "bracket" | "fraction" | "root" | "table" | "empty";
  /** For a bracket its opener, and for a table its environment. */
  readonly text: string;
  readonly spaced: boolean;
  /** What a bracket, fraction, root or table holds. */
  readonly parts: readonly Row[];
  readonly below: Row;
  /** `{S^*}^2` and `S'^2` have two superscripts. */
  readonly above: readonly Row[];
  readonly accents: readonly string[];
  /** What sets a letter apart from its usual form: `text`, `cal`, `bold` or `var`. */
  readonly font: string | undefined;
}

/** Text that has two readings, of which the message says which was taken. */
export interface Doubt {
  readonly span: Span;
  readonly taken: string;
  readonly other: string;
  /** Whether neither is the usual one, so that a spec is refused. */
  readonly isEven?: boolean;
}

export function atomOf(kind: Atom["kind"], text: string, span: Span, parts: Row[] = []): Atom {
  const { source, start, end } = span;
  const spaced = "spaced" in span && span.spaced === true;
  const bare = { below: [], above: [], accents: [], font: undefined };
  return { kind, text, source, start, end, spaced, parts, ...bare };
}

export const spanOf = (row: Row): Span => between(row[0]!, row.at(-1)!);

export const isSign = (atom: Atom | undefined, ...marks: string[]): boolean =>
  atom?.kind === "mark" && marks.includes(atom.text);

export const isOperand = (atom: Atom | undefined): boolean => !!atom && atom.kind !== "mark";

export const isSymbol = (atom: Atom | undefined): boolean =>
  atom?.kind === "letter" || atom?.kind === "word";

export const isRound = (atom: Atom | undefined): boolean =>
  atom?.kind === "bracket" && atom.text === "(";

export const isBare = (atom: Atom): boolean =>
  atom.below.length + atom.above.length + atom.accents.length === 0;

/** Whether a row is just this letter or number. */
export const isJust = (row: Row, text: string): boolean =>
  row.length === 1 && row[0]!.text === text && isBare(row[0]!);

export function splitAt(row: Row, mark: string): Row[] {
  return splitWhere(row, (atom) => isSign(atom, mark));
}

/** The LaTeX of a span, with the braces that it cuts through made whole. */
export function typed({ source, start, end }: Span): string {
  const text = source.text.slice(start, end);
  let open = 0;
  let unopened = 0;
  for (const [brace] of text.matchAll(/\\.|[{}]/g)) {
    if (brace === "{") open++;
    else if (brace === "}" && open > 0) open--;
    else if (brace === "}") unopened++;
  }
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const isPaired = count(/\\left\b/g) === count(/\\right\b/g);
  const whole = "{".repeat(unopened) + text + "}".repeat(open);
  return (isPaired ? whole : whole.replace(/\\(?:left|right)\b\.?/g, "")).replace(/\s+/g, " ");
}

export function refuse(span: Span, problem: string, help?: string): never {
  const usual = "Write this part as a plain formula, such as `beta*S*I/N`.";
  fail("syntax", span, `\`${typed(span)}\` ${problem}`, help ?? usual);
}
