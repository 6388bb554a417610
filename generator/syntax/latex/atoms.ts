import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { ACCENTS } from "../names.js";
import { type Atom, atomOf, type Doubt, isSign, refuse, type Row, spanOf, typed } from "./atom.js";
import {
  ACCENT_COMMANDS,
  BRACES,
  BRACKETS,
  DERIVATIVES,
  FONT_SWITCHES,
  FONTS,
  FRACTIONS,
  WRAPPERS,
} from "./commands.js";
import { accented, inFont, stretched } from "./fonts.js";
import { type Lexeme, Scanner } from "./scanner.js";

const MAX_NESTING = 60;
const MAX_LENGTH = 200_000;
const CLOSERS = [...BRACKETS.values(), "}"].filter((closer) => closer !== "|");
const OVERSET: Readonly<Record<string, string>> = { ".": "dot", "*": "dot", sim: "tilde" };
const TEXT_LETTERS = /\s*\{\s*((?:[A-Za-z\d ]|\\_)*)\}/y;
const RAISED_DIGITS = /[⁺⁻]?[⁰¹²³⁴-⁹]+/y;
const LOWERED = /[₀-₉ₐ-ₜᵢ-ᵪⱼ]+/y;

const endsOperand = (atom: Atom | undefined): boolean => !!atom && atom.kind !== "mark";

/** Reads LaTeX into atoms. Braces are not printed, so what they hold joins the row around them. */
class AtomReader {
  private depth = 0;
  private tables = 0;

  constructor(
    private readonly scanner: Scanner,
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
      if (command === "over" && !numerator) numerator = atoms.splice(0);
      else if (FONT_SWITCHES.has(command)) font = FONT_SWITCHES.get(command);
      else if (this.tables > 0 || !scanner.isAt("&", "\\\\")) {
        this.extend(atoms);
        continue;
      }
      scanner.next();
    }
    const row = font ? inFont(atoms, font) : atoms;
    if (!numerator?.length) return numerator ? refuse(opener ?? spanOf(row), "is incomplete") : row;
    return [atomOf("fraction", "", this.since(numerator[0]!), [numerator, row])];
  }

  private closes(closer: string | undefined, atoms: Row): boolean {
    const next = this.scanner.peek();
    if (!next || next.text !== closer) return false;
    return closer !== "|" || endsOperand(atoms.at(-1));
  }

  private since(start: Span): Span {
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

  private enclosed(opener: Span, closer: string): Row {
    const row = this.nested(opener, () => this.row(opener, closer));
    this.scanner.next();
    return row;
  }

  /** Adds what comes next to a row: a script of its last atom, or new atoms. */
  private extend(atoms: Atom[]): void {
    const { scanner } = this;
    const next = scanner.peek()!;
    const last = atoms.at(-1);
    const base = endsOperand(last) ? last! : atomOf("empty", "", next);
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
      endsOperand(before) ||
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
    const row = (plain.match(/\d+|./g) ?? []).map((text) =>
      atomOf(/\d/.test(text) ? "number" : /\w/.test(text) ? "letter" : "mark", text, next),
    );
    return /[₀-₉ₐ-ₜᵢ-ᵪⱼ]/.test(small) ? lowered(row) : raised(row);
  }

  /** TeX raises one character of `10^-3` or `x^0.5`, but the whole number is meant. */
  private superscript(caret: Span): Row {
    const sign = this.scanner.match(/-(?=\d)/y) ? [atomOf("mark", "-", caret)] : [];
    return [...sign, ...this.argument(caret, /\d+(?:\.\d+)?|\.\d+/y)];
  }

  /** A group, or one token. Of a number, it takes what `digits` matches. */
  private argument(command: Span, digits = /\d/y): Row {
    const { scanner } = this;
    const next = scanner.peek();
    if (!next || scanner.isAt(...CLOSERS)) refuse(command, "lacks an argument");
    if (next.kind !== "number") return this.nested(next, () => this.nucleus());
    scanner.moveTo(next.start);
    const text = scanner.match(digits)?.[0] ?? refuse(command, "lacks an argument");
    return [atomOf("number", text, this.since(next))];
  }

  private optional(): Row {
    return this.scanner.isAt("[") ? this.enclosed(this.scanner.next(), "]") : [];
  }

  private nucleus(): Row {
    const first = this.scanner.next();
    const { kind, text } = first;
    if (kind === "command") return this.command(first);
    if (kind === "letter") return this.letter(first);
    if (kind === "mark" && text === "√") return this.command({ ...first, text: "sqrt" });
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

  private command(command: Lexeme): Row {
    const { text } = command;
    const argument = (): Row => this.argument(command);
    const made = (kind: Atom["kind"], ...parts: Row[]): Row => [
      atomOf(kind, text, this.since(command), parts),
    ];
    const dressed = (row: Row): Row => stretched(row, this.since(command));
    if (FRACTIONS.includes(text)) return made("fraction", argument(), argument());
    if (text === "sqrt") return made("root", this.optional(), argument());
    if (text === "begin") return this.table(command);
    if (text === "abs") return made("bracket", argument()).map((bars) => ({ ...bars, text: "|" }));
    if (WRAPPERS.includes(text)) return spacedAs(command, argument());
    if (FONTS.has(text)) return dressed(this.inFont(command));
    if (ACCENT_COMMANDS.has(text))
      return dressed(accented(argument(), ACCENT_COMMANDS.get(text)!, command));
    if (text === "overset" || text === "stackrel") {
      const accent = OVERSET[argument()[0]?.text ?? ""];
      if (typeof accent !== "string") refuse(this.since(command), "is not understood");
      return dressed(accented(argument(), accent, command));
    }
    if (BRACES.includes(text)) return this.annotated(argument());
    if (text === "prescript") {
      const scripts = { above: [argument()], below: argument() };
      return [{ ...made("empty")[0]!, ...scripts }, ...argument()];
    }
    if (text === "dd") return [{ ...atomOf("letter", "d", command), font: "text" }];
    if (!DERIVATIVES.includes(text)) return made("command");
    const order = this.optional();
    const first = this.scanner.isAt("{") ? argument() : undefined;
    if (!first) return [{ ...atomOf("letter", "d", command), font: "text" }];
    return made("command", order, first, this.scanner.isAt("{") ? argument() : []);
  }

  private inFont(command: Lexeme): Row {
    const font = FONTS.get(command.text)!;
    const isText = font === "text" && !command.text.startsWith("math");
    const words = isText ? this.scanner.match(TEXT_LETTERS)?.[1]!.trim() : undefined;
    if (words === undefined || !/[A-Za-z].*[^ ]/.test(words)) {
      if (words !== undefined) this.scanner.moveTo(command.end);
      return inFont(this.argument(command), font);
    }
    return [{ ...atomOf("word", words.replace(/\\_| +/g, "_"), command), font }];
  }

  /** Passes over the remark on a brace, which need not be mathematics. */
  private annotated(row: Row): Row {
    const { scanner } = this;
    if (!scanner.isAt("^", "_")) return row;
    const script = scanner.next();
    if (!scanner.isAt("{")) return this.argument(script) && row;
    for (let open = 0; scanner.peek();) {
      open += Number(scanner.isAt("{")) - Number(scanner.isAt("}"));
      scanner.next();
      if (open === 0) return row;
    }
    return refuse(script, "is not closed");
  }

  private table(begin: Lexeme): Row {
    const { scanner } = this;
    const name = scanner.match(/\s*\{(\w+)\*?\}/y)?.[1] ?? refuse(begin, "lacks its environment");
    if (name === "array") scanner.match(/\s*(?:\[\w\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}/y);
    else scanner.match(/\[[lcrtb]\]/y);
    this.tables++;
    const cells = this.enclosed(this.since(begin), "end");
    this.tables--;
    scanner.match(/\s*\{\w+\*?\}/y);
    if (!/^(?:split|aligned|gathered|multlined)$/.test(name))
      return [atomOf("table", name, this.since(begin), [cells])];
    return cells.filter((atom) => !isSign(atom, "&", "\\\\"));
  }
}

function spacedAs({ spaced }: Lexeme, row: Row): Row {
  return row.map((atom, at) => (at === 0 && spaced ? { ...atom, spaced } : atom));
}

/** The atoms of a span. `text` may stand in for what it covers, with some of it blanked. */
export function atomsOf(
  span: Span,
  doubts: Doubt[] = [],
  text = span.source.text.slice(span.start, span.end),
): Row {
  if (text.length > MAX_LENGTH) {
    const message = "a formula in LaTeX is past the limit of 200,000 characters";
    fail("limit", span, message, "Name its parts.");
  }
  return new AtomReader(new Scanner(span, text), doubts).row();
}
