// One factor in LaTeX: a number, a name, a call, a bracket, a fraction or a root, with its powers.
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import {
  type Atom,
  isBare,
  isJust,
  isRound,
  isSign,
  isSymbol,
  refuse,
  type Row,
  splitAt,
  typed,
} from "./atom.js";
import { readCases } from "./cases.js";
import { FENCE_FUNCTIONS, FUNCTION_WORDS, REFUSED } from "./commands.js";
import type { Reading } from "./context.js";
import { isDerivative } from "./derivatives.js";
import type { Place } from "./formula.js";
import { lettersOf, readName, symbolAt } from "./name-reader.js";
import { plainNumber } from "./numbers.js";
import {
  Binds,
  bracketed,
  called,
  type Phrase,
  phrase,
  product,
  quotient,
  raised,
  single,
  textOfPhrase,
} from "./phrase.js";
import { indexedName } from "./strata.js";
import { raisedOn } from "./symbols.js";

export type ReadInner = (row: Row, span: Span, place?: Place) => Phrase;

export const startsFactor = (atom: Atom | undefined): boolean => !!atom && atom.kind !== "mark";

export class FactorReader {
  private at = 0;

  constructor(
    private readonly row: Row,
    private readonly reading: Reading,
    private readonly inner: ReadInner,
    private readonly inAngle: boolean,
  ) {}

  peek(distance = 0): Atom | undefined {
    return this.row[this.at + distance];
  }

  next(): Atom {
    return this.row[this.at++]!;
  }

  since(start: Span): Span {
    return start.source.span(start.start, this.row[this.at - 1]!.end);
  }

  factor(): Phrase {
    const atom = this.peek()!;
    if (atom.kind === "number") return this.number();
    if (isSymbol(atom)) return this.symbol();
    this.next();
    if (isDerivative(atom)) refuse(atom, "is a derivative inside a formula");
    if (atom.kind === "command" && FUNCTION_WORDS.has(atom.text)) return this.builtIn(atom);
    return this.withPowers(this.nucleus(atom), atom);
  }

  private nucleus(atom: Atom): Phrase {
    const { inner } = this;
    const [first = [], second = []] = atom.parts;
    if (atom.kind === "fraction") return quotient(inner(first, atom), inner(second, atom), atom);
    if (atom.kind === "table") return readCases(atom, inner);
    if (atom.kind === "root") {
      const radicand = inner(second, atom, "angle");
      if (first.length === 0) return called("sqrt", [radicand], atom);
      return raised(radicand, quotient(single("1", atom), inner(first, atom), atom), atom);
    }
    if (atom.kind !== "bracket") {
      const what = REFUSED.get(atom.text);
      refuse(atom, what ? `is ${what}, which cannot be read from LaTeX` : "is not understood");
    }
    const isTest = first.some((own) => isSign(own, "="));
    const inside = inner(
      first,
      atom,
      isTest && this.row[this.at - 2]?.text === "not" ? "test" : undefined,
    );
    const fence = FENCE_FUNCTIONS.get(atom.text);
    if (fence) return called(fence, [inside], atom);
    return inside.binds === Binds.atom ? inside : bracketed(inside, atom);
  }

  private withPowers(base: Phrase, atom: Atom, powers = atom.above): Phrase {
    if (!isSymbol(atom) && atom.below.length > 0) refuse(atom, "has a subscript, but is no name");
    return powers.reduce((own, power) => raised(own, this.inner(power, atom), atom), base);
  }

  private number(): Phrase {
    const first = this.next();
    let last = first;
    let digits = first.text;
    const goesOn = (): boolean => {
      const [comma, next] = [this.peek(), this.peek(1)];
      return isSign(comma, ",") && next?.kind === "number" && !comma!.spaced && !next.spaced;
    };
    while (isBare(last) && goesOn()) digits += this.next().text + (last = this.next()).text;
    if (isBare(last) && this.peek()?.kind === "number")
      refuse(this.peek()!, "follows another number");
    const span = this.since(first);
    const number = single(plainNumber(digits, span, this.reading), span);
    if (!isSign(this.peek(), "%")) return this.withPowers(number, last);
    const percent = phrase(Binds.atom, this.next(), [number, "%"]);
    return isBare(last) ? percent : refuse(this.since(first), "is not understood");
  }

  private arguments(bracket: Atom, place?: Place): Phrase[] {
    return splitAt(bracket.parts[0]!, ",").map((row) => this.inner(row, bracket, place));
  }

  /** `\sin^2(x)`, `\log_{10} x` or `\max\{a, b\}`. */
  private builtIn(head: Atom): Phrase {
    const own = FUNCTION_WORDS.get(head.text) ?? head.text;
    const place = /^(?:sin|cos|tan)$/.test(own) ? "angle" : undefined;
    const isEnclosed = this.peek()?.kind === "bracket" && !FENCE_FUNCTIONS.has(this.peek()!.text);
    const bracket = isEnclosed ? this.next() : undefined;
    const args = bracket ? this.arguments(bracket, place) : [this.bareArgument(head, place)];
    const span = this.since(head);
    if (head.above.some((power) => isSign(power[0], "-")))
      refuse(head, "may be an inverse or a reciprocal");
    let value = called(own, args, span);
    if (head.below.length > 0) {
      if (own !== "log") refuse(head, "is not understood");
      const base = ["10", "2"].find((digits) => isJust(head.below, digits));
      if (base) value = called(`log${base}`, args, span);
      else if (!isJust(head.below, "e"))
        value = quotient(value, called("log", [this.inner(head.below, head)], span), span);
    }
    value = this.withPowers(value, { ...head, below: [] });
    return bracket ? this.withPowers(value, bracket) : value;
  }

  /** Without brackets, as in `\cos 2\pi t`, the argument goes up to a sign or the next function. */
  private bareArgument(head: Atom, place: Place | undefined): Phrase {
    const from = this.at;
    if (isSign(this.peek(), "-")) this.next();
    while (startsFactor(this.peek()) && this.peek()!.kind !== "command") this.next();
    const row = this.row.slice(from, this.at);
    const argument = this.inner(row, head, place);
    if (row.length > 1 && !(place && row.at(-1)!.text === "t")) {
      const taken = `\`${head.text}(${textOfPhrase(argument)})\``;
      this.reading.doubt(this.since(head), taken, "a function of the first factor alone");
    }
    return argument;
  }

  private symbol(): Phrase {
    const { reading } = this;
    const before = this.peek(-1);
    const [symbol, length] = symbolAt(this.row, this.at, reading);
    this.at += length;
    const { text } = symbol;
    const isCall = this.peek()?.kind === "bracket" && !reading.isKnown(text);
    if (FUNCTION_WORDS.has(text) && isCall) return this.builtIn(symbol);
    const isPlain = symbol.below.length + symbol.accents.length === 0;
    const constant = isPlain && this.constant(symbol, before);
    if (constant) return constant;
    const letters = lettersOf(symbol, reading);
    if (letters) return this.inner(letters, symbol);
    const stratum = indexedName(symbol, this.peek(), reading);
    if (stratum?.takesBracket) this.next();
    if (stratum) return this.applied(stratum.name, stratum.phrase, symbol, stratum.powers);
    const { name, powers } = readName(symbol, reading);
    const isWhole = powers.length === 0;
    const span = isWhole ? symbol : withoutPowers(symbol, powers);
    if (name !== "t" && !reading.names.has(name)) reading.names.set(name, span);
    return this.applied(name, single(name, symbol), symbol, powers);
  }

  /** `e^x`, `\pi` and `\Gamma(x)`, unless they are names of the model. */
  private constant(symbol: Atom, before: Atom | undefined): Phrase | undefined {
    const { reading } = this;
    const { text } = symbol;
    const { scripts, marks } = raisedOn(symbol);
    const isKnown = reading.isKnown(text);
    if (marks.length > 0) return undefined;
    if (text === "e" && scripts[0] && !isJust(scripts[0], "0")) {
      if (!isKnown || symbol.font === "text") {
        const power = called("exp", [this.inner(scripts[0], symbol)], symbol);
        return this.withPowers(power, symbol, scripts.slice(1));
      }
      if (scripts[0].length > 1) reading.doubt(symbol, "a power of the name `e`", "`exp(…)`");
    }
    if (text === "pi" && !reading.inSpec) {
      const isConstant = this.inAngle || before?.kind === "number";
      if (isKnown && isConstant) reading.doubt(symbol, "the name `pi`", "3.14159…");
      if (!isKnown && isConstant) return this.withPowers(single("pi", symbol), symbol);
      if (!isKnown) reading.doubt(symbol, "a parameter", "3.14159…");
    }
    if (text !== "Gamma" || !isRound(this.peek()) || reading.isFunction(text)) return undefined;
    const [inside] = this.peek()!.parts as [Row];
    if (
      isKnown ||
      isJust(inside, "t") ||
      inside.some((atom) => reading.isState(atom.text) && !reading.inSpec)
    )
      return undefined;
    if (!reading.inSpec && !isSign(inside.at(-2), "+") && !isSign(inside[1], "+"))
      reading.doubt(symbol, "the gamma function", "a factor `Gamma`");
    return this.builtIn(symbol);
  }

  /** A name with what follows it in round brackets: arguments, a time, or another factor. */
  private applied(name: string, head: Phrase, symbol: Atom, powers: readonly Row[]): Phrase {
    const { reading } = this;
    const bracket = this.peek();
    const alone = (): Phrase => this.withPowers(head, symbol, powers);
    if (!bracket || !isRound(bracket)) return alone();
    const [inside] = bracket.parts as [Row];
    const span = symbol.source.span(symbol.start, bracket.end);
    const taken = (value: Phrase): Phrase =>
      this.withPowers(this.withPowers(value, symbol, powers), this.next());
    const withArguments = (): Phrase => {
      const call = called("", this.arguments(bracket), bracket);
      return { tokens: [...head.tokens, ...call.tokens.slice(1)], binds: Binds.atom };
    };
    if (reading.isFunction(name) || isJust(inside, "0")) return taken(withArguments());
    if (isJust(inside, "t")) {
      if (!reading.isKnown(name)) reading.doubt(span, `\`${name}\``, `\`${name}*t\``);
      return taken(reading.inSpec ? withArguments() : head);
    }
    const isShifted = inside[0]?.text === "t" && isBare(inside[0]) && isSign(inside[1], "-", "+");
    const isMoment = inside.length === 1 && inside[0]!.kind === "number";
    if ((isShifted || isMoment) && reading.mayBeState(name))
      fail("delay", span, `\`${typed(span)}\` is a delay or a value at another time`);
    const items = splitAt(inside, ",");
    const isName = ([first, ...rest]: Row): boolean =>
      isSymbol(first) &&
      rest.length < 2 &&
      rest.every((atom) => isRound(atom) && isJust(atom.parts[0]!, "t"));
    if (reading.inSpec) {
      if (!items.every(isName) || powers.length > 0) return alone();
      return { ...taken(withArguments()), binds: Binds.product };
    }
    if (items.length > 1 && items.every(isName))
      refuse(span, "is a function that is not defined", "Give its formula.");
    if (!isShifted && !isName(inside)) return alone();
    const value = product([alone(), this.factor()], span);
    reading.doubt(span, `\`${textOfPhrase(value)}\``, `a function \`${name}\``);
    return value;
  }
}

/** The span of a symbol up to its power, if that comes last. */
function withoutPowers(symbol: Atom, powers: readonly Row[]): Span {
  const { source, start } = symbol;
  const caret = source.text.lastIndexOf("^", powers[0]![0]!.start);
  const isLast = caret > start && (symbol.below.at(-1)?.end ?? start) <= caret;
  return isLast ? source.span(start, caret) : symbol;
}
