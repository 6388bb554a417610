import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { ACCENTS } from "../names.js";
import {
  type Atom,
  atomOf,
  type Doubt,
  isOperand,
  isSign,
  refuse,
  type Row,
  typed,
} from "./atom.js";
import { readCommand } from "./command-atoms.js";
import { BRACKETS, FONT_SWITCHES } from "./commands.js";
import { inFont, spacedAs, stretched } from "./fonts.js";
import type { Atoms } from "./readers.js";
import { type Lexeme, Scanner } from "./scanner.js";

const MAX_NESTING = 60;
const MAX_LENGTH = 40_000;
const CLOSERS = [...BRACKETS.values(), "}"].filter((closer) => closer !== "|");
const RAISED_DIGITS = /[⁺⁻]?[⁰¹²³⁴-⁹]+/y;
const LOWERED = /[₀-₉ₐ-ₜᵢ-ᵪⱼ]+/y;

/** Reads LaTeX into atoms. Braces are not printed, so what they hold joins the row around them. */
class AtomReader implements Atoms {
  private depth = 0;
  /** How many tables are open. In one, `&` and `\\` count. */
  tables = 0;

  constructor(
    readonly scanner: Scanner,
    private readonly doubts: Doubt[],
  ) {}

  /** The atoms up to the closer of `opener`, or else up to the end. */
  row(opener?: Span, closer?: string): Row {
    const { scanner } = this;
    const atoms: Atom[] = [];
    let numerator: Row | undefined;
    let font: string | undefined;
    for (let next = scanner.peek(); !this.closes(closer, atoms); next = scanner.peek()) {
      if (!next && !opener) break;
      if (!next) refuse(opener!, "is not closed", "Close the bracket.");
      if (scanner.isAt(...CLOSERS)) {
        const problem = opener ? `does not close \`${typed(opener)}\`` : "closes no bracket";
        refuse(next, problem, "Match the brackets.");
      }
      const command = next.kind === "command" ? next.text : "";
      if (command === "over" && atoms.length === 0) refuse(next, "lacks a numerator");
      if (command === "over" && !numerator) numerator = atoms.splice(0);
      else if (FONT_SWITCHES.has(command)) font = FONT_SWITCHES.get(command);
      else if (this.tables > 0 || !scanner.isAt("&", "\\\\")) {
        this.extend(atoms);
        continue;
      }
      scanner.next();
    }
    const row = font ? inFont(atoms, font) : atoms;
    if (!numerator) return row;
    return [atomOf("fraction", "", this.since(numerator[0]!), [numerator, row])];
  }

  private closes(closer: string | undefined, atoms: Row): boolean {
    const next = this.scanner.peek();
    if (!next || next.text !== closer) return false;
    return closer !== "|" || (isOperand(atoms.at(-1)) && !this.scanner.isOpening());
  }

  since(start: Span): Span {
    return { ...start, end: this.scanner.end };
  }

  private nested<T>(at: Span, read: () => T): T {
    if (++this.depth > MAX_NESTING) {
      const message = `more than ${MAX_NESTING} levels of nesting in LaTeX`;
      fail("limit", at, message, "Name the inner parts.");
    }
    const result = read();
    this.depth--;
    return result;
  }

  enclosed(opener: Span, closer: string): Row {
    const row = this.nested(opener, () => this.row(opener, closer));
    this.scanner.next();
    return row;
  }

  /** Adds what comes next to a row: a script of its last atom, or new atoms. */
  private extend(atoms: Atom[]): void {
    const { scanner } = this;
    const next = scanner.peek()!;
    const last = atoms.at(-1);
    const base = isOperand(last) ? last! : atomOf("empty", "", next);
    const scripted = this.withScript(base);
    if (scripted) return void atoms.splice(atoms.length - (base === last ? 1 : 0), 1, scripted);
    const isBraced = scanner.isAt("{");
    const added = this.nested(next, () => this.nucleus());
    if (isBraced && added.slice(1).some((atom) => isSign(atom, "+", "-")))
      this.checkSum(last, next);
    for (const atom of added) atoms.push(atom);
  }

  /** The author of `a{b + c}` may have meant brackets. */
  private checkSum(before: Atom | undefined, opener: Span): void {
    const { scanner } = this;
    const isFactor =
      isOperand(before) ||
      isSign(before, "-", "*", "/") ||
      scanner.isAt("^", "*", "/", "(", "[") ||
      scanner.peek()?.kind === "letter";
    const readings = { taken: "it is printed, without brackets", other: "a sum in brackets" };
    if (isFactor) this.doubts.push({ span: this.since(opener), ...readings });
  }

  private withScript(base: Atom): Atom | undefined {
    const { scanner } = this;
    const next = scanner.peek()!;
    if (next.kind !== "mark") return undefined;
    const grown = (change: Partial<Atom>): Atom => {
      if (base.above.length + base.accents.length + base.below.length > MAX_NESTING)
        refuse(base, "has too many scripts");
      return { ...base, ...change, end: scanner.end };
    };
    const raised = (row: Row): Atom => grown({ above: [...base.above, row] });
    const lowered = (row: Row): Atom =>
      grown({
        below: base.below.length ? [...base.below, atomOf("mark", ",", next), ...row] : row,
      });
    if (scanner.take("^")) return raised(this.superscript(next));
    if (scanner.take("_")) return lowered(this.argument(next, /\d+/y));
    if (base.kind !== "empty" && scanner.take("'")) return raised([atomOf("mark", "'", next)]);
    const accent = ACCENTS.get(next.text);
    if (accent && scanner.take(next.text)) return grown({ accents: [...base.accents, accent] });
    const small = (scanner.match(RAISED_DIGITS) ?? scanner.match(LOWERED))?.[0];
    if (!small) return undefined;
    const plain = small.normalize("NFKC").replace("−", "-");
    const row = (plain.match(/\d+|./g) ?? []).map((text) => {
      const kind = /[a-z]/.test(text) ? "letter" : "mark";
      return atomOf(/\d/.test(text) ? "number" : kind, text, next);
    });
    return /[₀-₉ₐ-ₜᵢ-ᵪⱼ]/.test(small) ? lowered(row) : raised(row);
  }

  /** TeX raises one character of `10^-3` or `x^0.5`, but the whole number is meant. */
  private superscript(caret: Span): Row {
    const sign = this.scanner.match(/-(?=\d)/y) ? [atomOf("mark", "-", caret)] : [];
    const row = [...sign, ...this.argument(caret, /\d+(?:\.\d+)?|\.\d+/y)];
    if (this.scanner.isAt("^") && !isSign(row[0], "*", "'"))
      refuse(this.since(caret), "has a second superscript", "Group the powers with brackets.");
    return row;
  }

  /** A group, or one token. Of a number, it takes what `digits` matches. */
  argument(command: Span, digits = /\d/y): Row {
    const { scanner } = this;
    const next = scanner.peek();
    if (!next || scanner.isAt(...CLOSERS)) refuse(command, "lacks an argument");
    if (next.kind !== "number") return this.nested(next, () => this.nucleus());
    scanner.moveTo(next.start);
    const text = scanner.match(digits)?.[0] ?? refuse(command, "lacks an argument");
    return [atomOf("number", text, this.since(next))];
  }

  optional(): Row {
    return this.scanner.isAt("[") ? this.enclosed(this.scanner.next(), "]") : [];
  }

  private nucleus(): Row {
    const first = this.scanner.next();
    const { kind, text } = first;
    if (kind === "command") return readCommand(this, first);
    if (kind === "letter") return this.letter(first);
    if (kind === "mark" && text === "√") return readCommand(this, { ...first, text: "sqrt" });
    if (kind === "mark" && text === "{") {
      const row = this.enclosed(first, "}");
      const whole = row.length === 1 && row[0]!.kind !== "mark" ? this.since(first) : undefined;
      return whole && this.scanner.isAt("^", "_") ? stretched(row, whole) : spacedAs(first, row);
    }
    const closer = kind === "mark" ? BRACKETS.get(text) : undefined;
    if (!closer) return [atomOf(kind, text, first)];
    const inside = this.enclosed(first, closer);
    return [atomOf("bracket", text, this.since(first), [inside])];
  }

  private letter(lexeme: Lexeme): Row {
    const written = typed(lexeme);
    const marks = written.normalize("NFD").match(/\p{M}/gu) ?? [];
    const font = /^\\(?:up)?var|^[ϑϖϱς]/.test(written) ? "var" : undefined;
    const accents = marks.flatMap((mark) => ACCENTS.get(mark) ?? []);
    return [{ ...atomOf("letter", lexeme.text, lexeme), font, accents }];
  }
}

/** The atoms of a span. `text` may stand in for what it covers, with some of it blanked. */
export function atomsOf(
  span: Span,
  doubts: Doubt[] = [],
  text = span.source.text.slice(span.start, span.end),
): Row {
  if (text.length > MAX_LENGTH) {
    const message = "a formula in LaTeX is past the limit of 40,000 characters";
    fail("limit", span, message, "Name its parts.");
  }
  return new AtomReader(new Scanner(span, text), doubts).row();
}
