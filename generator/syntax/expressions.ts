import { isSeriesMethod } from "../../runtime/core/methods.js";
import { COMPARISONS, DELAY, FUNCTIONS } from "../algebra/functions.js";
import { Rational } from "../algebra/rational.js";
import { fail } from "../diagnostics/diagnostic.js";
import { between, type Span, textOf } from "../diagnostics/source.js";
import { argumentName, writtenOut } from "./calls.js";
import { CLOSERS } from "./characters.js";
import type { Cursor } from "./cursor.js";
import { unglue } from "./glued.js";
import type { Guesses } from "./guesses.js";
import { isCallAhead, readLetCall } from "./let-calls.js";
import { isMark, isWord, type Token } from "./lexer.js";
import { isLagAhead, noteLagAsFactor, readMoment } from "./moments.js";
import { takeLabel } from "./subscript-labels.js";
import type { Reference, Syntax, Word } from "./tree.js";
import { declaredLabel, RESERVED, SUBJECTS, UNDECLARED, type Vocabulary } from "./vocabulary.js";

export const OBJECTIVE_PARTS: readonly string[] = ["integral", "final"];

const MAX_NESTING = 200;
const MAX_DIGITS = 5000;

const apply = (name: string, args: readonly Syntax[], span?: Span): Syntax => ({
  kind: "apply",
  name,
  args,
  span: span ?? between(args[0]!.span, args.at(-1)!.span),
});

/**
 * Names that stand for a stratum somewhere in a statement, and so are never split into a product.
 */
function subscriptNames(tokens: readonly Token[], vocabulary: Vocabulary): Set<string> {
  const names = new Set<string>();
  let inside = false;
  tokens.forEach((token, at) => {
    if (isMark(token, "[", "]"))
      inside = token.text === "[" && !!vocabulary.get(tokens[at - 1]?.text ?? "")?.indexed;
    if (token.kind === "name" && (inside || isWord(tokens[at + 1], "in"))) names.add(token.text);
  });
  return names;
}

export class ExpressionParser {
  /** In a rate, `2E-3` could also be a term in a state E. */
  inRate = false;
  /** Whether `Rt` may be R times t, and not the effective reproduction number. */
  gluesRt = false;
  /** In an objective, `integral(…)` and `final(…)` are calls whatever the spec declares. */
  inObjective = false;
  /** The part of a claim that is being read, if any. The lets of a claims file are as its right. */
  claimPart: "left" | "right" | "function" | "condition" | undefined;
  private depth = 0;
  private endWords: readonly string[] = [];
  private readonly subscripts: Set<string>;

  constructor(
    private readonly cursor: Cursor,
    private readonly vocabulary: Vocabulary,
    private readonly guesses: Guesses,
  ) {
    this.subscripts = subscriptNames(cursor.tokens, vocabulary);
  }

  expression(): Syntax {
    return this.chain("or", () => this.chain("and", () => this.test()));
  }

  /** An expression that one of some words may end, unless the spec declares that word. */
  expressionBefore(words: readonly string[]): Syntax {
    this.endWords = words.filter((word) => !this.vocabulary.has(word));
    const expression = this.expression();
    this.endWords = [];
    return expression;
  }

  private nested<T>(parse: () => T): T {
    this.depth++;
    if (this.depth > MAX_NESTING) {
      const message = `more than ${MAX_NESTING} levels of nesting`;
      fail("limit", this.cursor.last, message, "Name the inner parts with `let`.");
    }
    const result = parse();
    this.depth--;
    return result;
  }

  private chain(word: string, operand: () => Syntax): Syntax {
    const operands = [operand()];
    while (this.cursor.takeWord(word)) operands.push(operand());
    return operands.length === 1 ? operands[0]! : apply(word, operands);
  }

  private test(): Syntax {
    if (this.cursor.takeWord("not")) return apply("not", [this.nested(() => this.test())]);
    const tests: Syntax[] = [];
    let left = this.sum();
    const marks = this.claimPart === "condition" ? [...COMPARISONS, "="] : COMPARISONS;
    while (isMark(this.cursor.peek(), ...marks)) {
      const operator = this.cursor.next().text.replace(/^=$/, "==");
      const right = this.sum();
      tests.push(apply(operator, [left, right]));
      left = right;
    }
    return tests.length > 1 ? apply("and", tests) : (tests[0] ?? left);
  }

  private sum(): Syntax {
    const terms = [this.product()];
    while (isMark(this.cursor.peek(), "+", "-")) {
      const sign = this.cursor.next();
      const term = this.product();
      terms.push(sign.text === "-" ? apply("negate", [term], between(sign, term.span)) : term);
    }
    return terms.length === 1 ? terms[0]! : apply("+", terms);
  }

  private startsFactor(): boolean {
    const token = this.cursor.peek();
    if (token?.kind === "name") return token.text === "t" || !RESERVED.includes(token.text);
    return (
      isMark(token, "(", "[", "{", "√") ||
      (token?.kind === "number" && this.cursor.last.kind !== "number")
    );
  }

  /** `when` is not reserved, so a spec may declare it and use it as a factor. */
  private startsClause(): boolean {
    if (this.endWords.some((word) => isWord(this.cursor.peek(), word))) return true;
    if (!this.claimPart || !isWord(this.cursor.peek(), "when")) return false;
    return this.claimPart === "function" || !this.vocabulary.has("when");
  }

  private product(): Syntax {
    const { cursor } = this;
    const factors = [this.signed()];
    let followsDivisor = false;
    for (;;) {
      if (cursor.take("/")) {
        factors.push(apply("invert", [this.signed()]));
        followsDivisor = true;
      } else if (cursor.take("*")) {
        factors.push(this.signed());
        followsDivisor = false;
      } else if (!this.startsFactor() || this.startsClause()) break;
      else if (followsDivisor) this.ambiguousQuotient(factors, this.power());
      else {
        const factor = this.power();
        noteLagAsFactor(factors.at(-1)!, factor, this.vocabulary, this.guesses);
        factors.push(factor);
      }
    }
    return factors.length === 1 ? factors[0]! : apply("*", factors);
  }

  private ambiguousQuotient(factors: readonly Syntax[], after: Syntax): never {
    const divisor = (factors.at(-1) as Extract<Syntax, { kind: "apply" }>).args[0]!;
    const shown = (part: Syntax): string =>
      part.kind === "reference" && !part.subscripts.length ? part.name : textOf(part.span);
    const a = textOf(between(factors[0]!.span, factors.at(-2)!.span));
    const b = shown(divisor);
    const c = shown(after);
    const span = between(factors[0]!.span, after.span);
    fail(
      "ambiguous",
      span,
      `\`${textOf(span)}\` is ambiguous: \`${a}/(${b}*${c})\` or \`(${a}/${b})*${c}\``,
    );
  }

  private signed(): Syntax {
    if (!isMark(this.cursor.peek(), "-", "+")) return this.power();
    const sign = this.cursor.next();
    const operand = this.nested(() => this.signed());
    return sign.text === "-" ? apply("negate", [operand], between(sign, operand.span)) : operand;
  }

  private power(): Syntax {
    const base = this.primary();
    if (!this.cursor.take("^")) return base;
    const entry = base.kind === "reference" ? this.vocabulary.get(base.name) : undefined;
    const takesTime = entry?.role === "state" || !!entry?.isControl;
    const isBare =
      base.kind === "reference" && takesTime && !base.atStart && !textOf(base.span).endsWith(")");
    const exponent = (isBare && this.nameBeforeLag()) || this.nested(() => this.signed());
    if (!isBare || !isLagAhead(this.cursor, 0)) return apply("^", [base, exponent]);
    // Papers print the square of I(t - tau) as I^2(t - tau).
    const moment = readMoment(this.cursor, base, "state", () => this.bracketed());
    const span = this.cursor.since(base.span);
    if (typeof moment !== "object") return apply("^", [base, exponent], span);
    const plain = `${textOf(base.span)}(${textOf(moment.span)})^${textOf(exponent.span)}`;
    this.guesses.twoReadings(span, textOf(span), `\`${plain}\``, "a product");
    return apply("^", [apply(DELAY, [base, moment], span), exponent], span);
  }

  /** The n of `I^n(t)`, which would otherwise take the time for its own. */
  private nameBeforeLag(): Syntax | undefined {
    const { cursor } = this;
    const token = cursor.peek();
    const entry = token?.kind === "name" ? this.vocabulary.get(token.text) : undefined;
    if (entry?.role !== "param" || !isLagAhead(cursor, 1)) return undefined;
    return { kind: "reference", ...this.declaredWord(), subscripts: [], atStart: false };
  }

  primary(): Syntax {
    const { cursor } = this;
    const token = cursor.peek();
    if (token?.kind === "number") return this.number();
    if (token?.kind === "name" && this.startsFactor()) return this.name();
    if (token?.kind === "string" && declaredLabel(this.vocabulary, token.text))
      return takeLabel(cursor, this.vocabulary)!;
    if (cursor.take("√"))
      return apply("sqrt", [this.nested(() => this.primary())], cursor.since(token!));
    if (!isMark(token, "(", "[", "{")) cursor.expected("a number, a name or `(`");
    const args = this.bracketed();
    const span = cursor.since(token!);
    if (token!.text === "[") return { kind: "list", args, span };
    if (args.length > 1)
      fail(
        "syntax",
        span,
        "a comma stands inside these brackets",
        "Write decimals with a point: `0.32`.",
      );
    return apply("+", args, span);
  }

  bracketed(item = (): Syntax => this.expression()): Syntax[] {
    const opener = this.cursor.next();
    const items = this.nested(() => this.cursor.commaSeparated(item));
    if (!this.cursor.peek())
      fail("syntax", opener, "this bracket is not closed", `Add \`${CLOSERS[opener.text]}\`.`);
    this.cursor.expect(CLOSERS[opener.text]!);
    return items;
  }

  private number(): Syntax {
    const token = this.cursor.next();
    const [, mantissa, letter, exponent = "0"] = /^([\d.]+)(?:([eE])(.*))?$/.exec(token.text)!;
    if (this.inRate && letter && this.vocabulary.has(letter) && /^[-+]/.test(exponent)) {
      const asNumber = `${mantissa}*10^${exponent}`;
      const asTerms = `${mantissa}*${letter} ${exponent[0]} ${exponent.slice(1)}`;
      const problem = `\`${token.text}\` is ambiguous, since \`${letter}\` is declared`;
      fail("ambiguous", token, `${problem}: \`${asNumber}\` or \`${asTerms}\``);
    }
    if (token.text.length + Math.abs(Number(exponent)) > MAX_DIGITS)
      fail("bad-value", token, "this number is too large or too long");
    const percent = this.cursor.take("%");
    const value = Rational.parse(token.text).over(Rational.of(percent ? 100 : 1));
    return {
      kind: "number",
      value,
      text: token.text + (percent ? "%" : ""),
      span: this.cursor.since(token),
    };
  }

  /** In a claim, the derived R0 or a subject such as `dfe(S)`. */
  private subject(): Syntax | undefined {
    const { cursor, claimPart } = this;
    const token = cursor.peek()!;
    const meansDerived = claimPart === "left" || claimPart === "condition";
    if (meansDerived && /^R_?0$/.test(token.text) && !isMark(cursor.peek(1), "["))
      return apply("R0", [], cursor.next());
    const isFirst = claimPart === "left" && token === cursor.tokens[1];
    const isFree = isFirst || !this.vocabulary.has(token.text);
    if (!isFree || !SUBJECTS.has(token.text) || !isMark(cursor.peek(1), "(")) return undefined;
    if (isSeriesMethod(token.text)) return this.seriesSubject();
    cursor.next();
    return apply(token.text, this.bracketed(), cursor.since(token));
  }

  /** `hpm(S, 2)`, or `hpm(S, 0..2)`. Without a second argument, `adm(…)` may be a product. */
  private seriesSubject(): Syntax | undefined {
    const { cursor } = this;
    if (!isMark(cursor.peek(3), ",", "[")) return undefined;
    const token = cursor.next();
    let count = 0;
    const args = this.bracketed(() => {
      const first = this.expression();
      const isRange = ++count === 2 && (cursor.take("..") || cursor.takeWord("to"));
      return isRange ? apply("..", [first, this.expression()]) : first;
    });
    return apply(token.text, args, cursor.since(token));
  }

  private name(): Syntax {
    const { cursor, vocabulary } = this;
    const subject = this.claimPart && this.subject();
    if (subject) return subject;
    const token = cursor.peek()!;
    const { text } = token;
    if (this.inObjective && OBJECTIVE_PARTS.includes(text) && isMark(cursor.peek(1), "(", "[", "{"))
      return apply(cursor.next().text, this.bracketed(), cursor.since(token));
    if (vocabulary.has(text) || this.subscripts.has(text) || UNDECLARED.test(text))
      return this.call() ?? this.reference();
    const isCall = isMark(cursor.peek(1), "(", "[", "{");
    if (isCall && text === "sum") return this.total();
    const isBuiltIn = FUNCTIONS.has(text) || ["sqrt", "gammafn", "ln"].includes(text);
    const isName = (name: string): boolean =>
      name === "t" || (vocabulary.get(name)?.role ?? "index") !== "index";
    const isWhole = isBuiltIn || (text === "Rt" && !this.gluesRt);
    const pieces = isWhole ? undefined : unglue(token, isName, this.guesses);
    if (pieces) {
      cursor.replace(1, pieces);
      return this.call() ?? this.reference();
    }
    if (!isCall || (!isBuiltIn && cursor.peek(1)!.text !== "(")) return this.reference();
    cursor.next();
    return apply(text, this.bracketed(), cursor.since(token));
  }

  /** A call of a function of one's own, if one is next. */
  private call(): Syntax | undefined {
    const { cursor, vocabulary } = this;
    const { text } = cursor.peek()!;
    const definition = vocabulary.get(text)?.definition;
    if (!definition || !isCallAhead(cursor, definition)) return undefined;
    const { name, span } = this.declaredWord();
    const subscript = (): Syntax => takeLabel(cursor, vocabulary) ?? this.expression();
    const isIndexed = definition.subscripts.length > 0 && isMark(cursor.peek(), "[");
    const subscripts = isIndexed ? this.bracketed(subscript) : [];
    const args = isMark(cursor.peek(), "(", "[", "{") ? this.bracketed() : [];
    const call = { name, span: cursor.since(span), subscripts, args };
    return writtenOut(call, vocabulary, cursor.tokens);
  }

  private total(): Syntax {
    const { cursor } = this;
    const start = cursor.next();
    const closer = CLOSERS[cursor.next().text]!;
    const variable = cursor.word("an index variable");
    if (!cursor.takeWord("in")) cursor.expected("`in`", "Write it as `sum(b in age, I[b])`.");
    const axis = cursor.word("an index");
    cursor.expect(",");
    const body = this.nested(() => this.expression());
    cursor.expect(closer);
    return { kind: "total", variable, axis, args: [body], span: cursor.since(start) };
  }

  private declaredWord(): Word {
    const { name, span } = this.cursor.word();
    const marked = this.vocabulary.get(name)?.marked;
    if (!marked || this.subscripts.has(name)) return { name, span };
    this.guesses.unmarked(span, name, marked);
    return { name: marked, span };
  }

  /** A name with its subscripts, as what is set. Its square brackets can only be subscripts. */
  target(): Reference {
    const read = this.reference(true);
    if (read.kind === "reference") return read;
    const help = "For values before the start, write `history X = …`.";
    return fail("delay", read.span, "a delayed value cannot stand here", help);
  }

  /** A name with its subscripts and time. */
  private reference(isTarget = false): Syntax {
    const { cursor } = this;
    const word = this.declaredWord();
    const { name } = word;
    const { role, indexed, uses, isArgument, isControl } = this.vocabulary.get(name) ?? {};
    const takesSubscripts = (indexed || isTarget || !role) && name !== "t";
    const subscript = (): Syntax => takeLabel(cursor, this.vocabulary) ?? this.expression();
    const subscripts =
      takesSubscripts && isMark(cursor.peek(), "[") ? this.bracketed(subscript) : [];
    if (uses && !isTarget) readLetCall(cursor, word, this.vocabulary, this.guesses);
    // A control is declared as a parameter is, but papers write `u(t)`.
    const timing = isControl && isWord(cursor.peek(1), "t") ? "input" : role;
    const moment =
      role || isTarget ? readMoment(cursor, word, timing, () => this.bracketed()) : undefined;
    const atStart = moment === "start";
    const own = isArgument ? argumentName(name) : name;
    const span = cursor.since(word.span);
    const reference: Reference = { kind: "reference", name: own, subscripts, atStart, span };
    return typeof moment === "object" ? apply(DELAY, [reference, moment], span) : reference;
  }
}
