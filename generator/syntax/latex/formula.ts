// Sums, products and tests in LaTeX.
import { COMPARISONS } from "../../algebra/functions.js";
import type { Span } from "../../diagnostics/source.js";
import { type Atom, isOperand, isSign, refuse, type Row, spanOf } from "./atom.js";
import type { Reading } from "./context.js";
import { FactorReader } from "./factors.js";
import {
  Binds,
  type Phrase,
  phrase,
  product,
  quotient,
  single,
  textOfPhrase,
  within,
} from "./phrase.js";
import type { Place } from "./readers.js";

const MAX_SLASHES = 50;
const TESTS = [...COMPARISONS, "and", "or"];

/** Reads one row of atoms. */
class FormulaReader {
  private readonly factors: FactorReader;

  constructor(
    row: Row,
    private readonly reading: Reading,
    private readonly place: Place,
  ) {
    const inner = (own: Row, span: Span, role?: Place): Phrase =>
      readFormula(own, span, reading, role ?? (place === "angle" ? place : "value"));
    this.factors = new FactorReader(row, reading, inner, place === "angle");
  }

  whole(span: Span): Phrase {
    const { factors } = this;
    const parts: Phrase[] = [];
    for (;;) {
      while (isSign(factors.peek(), "not")) parts.push(single("not", factors.next()));
      parts.push(this.sum(span));
      const next = factors.peek();
      if (!next) return parts.length === 1 ? parts[0]! : phrase(Binds.test, span, parts);
      const operator = next.text === "=" && this.place === "test" ? "==" : next.text;
      if (!TESTS.includes(operator)) refuse(next, "cannot stand here");
      parts.push(single(operator, factors.next()));
    }
  }

  private sum(span: Span): Phrase {
    const parts: Phrase[] = [];
    do {
      const sign = this.sign();
      if (sign && (parts.length > 0 || sign.text === "-")) parts.push(single(sign.text, sign));
      const term = this.term(span);
      const isAlone = parts.length === 0 && !isSign(this.factors.peek(), "+", "-");
      parts.push(isAlone ? term : within(term, Binds.product));
    } while (isSign(this.factors.peek(), "+", "-"));
    return parts.length === 1 ? parts[0]! : phrase(Binds.sum, span, parts);
  }

  /** The sign that some signs in a row come to. */
  private sign(): Atom | undefined {
    const signs: Atom[] = [];
    while (isSign(this.factors.peek(), "+", "-")) signs.push(this.factors.next());
    const minuses = signs.filter(({ text }) => text === "-").length;
    // Where a line is broken, some print the sign on both sides of the break.
    if (minuses > 1) this.reading.doubt(spanOf(signs), "two signs", "one sign that is repeated");
    return signs[0] && { ...signs[0], text: minuses % 2 ? "-" : "+" };
  }

  /** Factors side by side. */
  private run(span: Span): Phrase[] {
    const { factors } = this;
    const sign = this.sign();
    if (!factors.peek()) refuse(span, "is incomplete");
    const run = [factors.factor()];
    while (isOperand(factors.peek())) run.push(factors.factor());
    if (sign?.text === "-") run[0] = phrase(Binds.sum, sign, ["-", within(run[0]!, Binds.product)]);
    return run;
  }

  private term(whole: Span): Phrase {
    const { factors } = this;
    const first = factors.peek() ?? whole;
    let parts = this.run(whole);
    let slashes = 0;
    // A point between factors is a product too.
    while (isSign(factors.peek(), "*", "/", ".")) {
      const operator = factors.next();
      if (operator.text === "/" && ++slashes > MAX_SLASHES)
        refuse(operator, "is one division too many in a row", "Group the divisors.");
      const run = this.run(whole);
      const span = factors.since(first);
      if (operator.text === "/") parts = [this.divided(product(parts, span), run, span)];
      else for (const factor of run) parts.push(factor);
    }
    return product(parts, factors.since(first));
  }

  /** In `a/bc`, c is taken to divide, unless it changes in time or b is a number. */
  private divided(over: Phrase, run: readonly Phrase[], span: Span): Phrase {
    const [divisor, ...rest] = run as [Phrase, ...Phrase[]];
    const together = quotient(over, product(run, span), span);
    if (rest.length === 0) return together;
    const apart = product([quotient(over, divisor, span), ...rest], span);
    const varies = rest.some(({ tokens }) =>
      tokens.some(({ text }) => text === "t" || this.reading.isState(text)),
    );
    const isFraction = [over, divisor].every(({ tokens }) => tokens.at(-1)!.kind === "number");
    const [taken, other] = varies || isFraction ? [apart, together] : [together, apart];
    this.reading.doubt(span, shown(taken), shown(other), true);
    return taken;
  }
}

const MAX_SHOWN_TOKENS = 200;
const shown = ({ tokens, binds }: Phrase): string =>
  `\`${textOfPhrase({ tokens: tokens.slice(-MAX_SHOWN_TOKENS), binds })}\``;

/** A row of atoms as a formula of a spec. `span` is blamed if something is missing. */
export function readFormula(
  row: Row,
  span: Span,
  reading: Reading,
  place: Place = "value",
): Phrase {
  return new FormulaReader(row, reading, place).whole(span);
}
