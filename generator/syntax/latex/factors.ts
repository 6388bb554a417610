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
import { builtIn, constant } from "./built-ins.js";
import { readCases } from "./cases.js";
import { FENCE_FUNCTIONS, FUNCTION_WORDS, REFUSED } from "./commands.js";
import type { Reading } from "./context.js";
import { isDerivative } from "./derivatives.js";
import { doubtLagAsFactor } from "./lags.js";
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
import type { Factors, Place, ReadInner } from "./readers.js";
import { indexedName } from "./strata.js";

export class FactorReader implements Factors {
  private at = 0;

  constructor(
    private readonly row: Row,
    readonly reading: Reading,
    readonly inner: ReadInner,
    readonly inAngle: boolean,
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
    const before = this.peek(-1);
    this.next();
    if (before) doubtLagAsFactor(before, atom, this.reading);
    if (isDerivative(atom)) refuse(atom, "is a derivative inside a formula");
    if (atom.kind === "command" && FUNCTION_WORDS.has(atom.text)) return builtIn(this, atom);
    return this.withPowers(this.nucleus(atom), atom);
  }

  private nucleus(atom: Atom): Phrase {
    const { inner } = this;
    const [first = [], second = []] = atom.parts;
    if (atom.kind === "fraction") return quotient(inner(first, atom), inner(second, atom), atom);
    if (atom.kind === "table") return readCases(atom, inner, this.reading);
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

  withPowers(base: Phrase, atom: Atom, powers = atom.above): Phrase {
    if (!isSymbol(atom) && atom.below.length > 0) refuse(atom, "has a subscript, but is no name");
    return powers.reduce((own, power) => raised(own, this.inner(power, atom), atom), base);
  }

  private number(): Phrase {
    const first = this.next();
    let last = first;
    let digits = first.text;
    const goesOn = (): boolean => {
      const comma = this.peek();
      const next = this.peek(1);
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

  arguments(bracket: Atom, place?: Place): Phrase[] {
    return splitAt(bracket.parts[0]!, ",").map((row) => this.inner(row, bracket, place));
  }

  private symbol(): Phrase {
    const { reading } = this;
    const before = this.peek(-1);
    const [symbol, length] = symbolAt(this.row, this.at, reading);
    this.at += length;
    const { text } = symbol;
    const isCall = this.peek()?.kind === "bracket" && !reading.isKnown(text);
    if (FUNCTION_WORDS.has(text) && isCall) return builtIn(this, symbol);
    const isPlain = symbol.below.length + symbol.accents.length === 0;
    const builtInValue = isPlain && constant(this, symbol, before);
    if (builtInValue) return builtInValue;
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
    const isMoment =
      inside.length === 1 && (inside[0]!.kind === "number" || inside[0]!.text === "t");
    if ((isShifted || isMoment) && reading.mayBeState(name)) {
      if (isShifted && isSign(inside[1], "-")) return taken(withArguments());
      fail("delay", span, `\`${typed(span)}\` is a value at another time, but no delay`);
    }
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
