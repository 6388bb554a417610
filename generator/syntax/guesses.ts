import { CATALOGUE } from "../diagnostics/catalogue.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import { type Span, textOf } from "../diagnostics/source.js";

/** Hears of text that may not mean what the parser takes it for. */
export interface Guesses {
  /** An undeclared name is read as a product, such as `βSI` as `beta*S*I`. */
  glued(span: Span, typed: string, product: string): void;
  /** An undeclared name is read as the marked one, such as `β` as `β̃`. */
  unmarked(span: Span, plain: string, marked: string): void;
  /** A let has names in brackets after it, which are left out or else are a factor. */
  called(span: Span, name: string, isFactor: boolean): void;
  /** Some text has two readings, of which the first is taken. */
  twoReadings(span: Span, typed: string, taken: string, other: string): void;
}

export const warningTo = (reporter: Reporter): Guesses => ({
  glued(span, typed, product) {
    reporter.report(
      "glued-name",
      span,
      `\`${typed}\` is not declared, and is read as \`${product}\``,
    );
  },
  unmarked(span, plain, marked) {
    reporter.report(
      "missing-mark",
      span,
      `\`${plain}\` is not declared, and is read as \`${marked}\``,
    );
  },
  called(span, name, isFactor) {
    const reading = isFactor
      ? `a product, since the let \`${name}\` is no function of what is in the brackets`
      : `the let \`${name}\`, and not as a product`;
    reporter.report("called-let", span, `\`${textOf(span)}\` is read as ${reading}`);
  },
  twoReadings(span, typed, taken, other) {
    reporter.report("two-readings", span, `\`${typed}\` is read as ${taken}, and not as ${other}`);
  },
});

/** An option has no place to show a warning, so a reading that could be wrong is refused. */
export const IN_OPTIONS: Guesses = {
  glued(span, typed, product) {
    const message = `\`${typed}\` is not declared, and may mean \`${product}\``;
    fail("unknown-name", span, message, CATALOGUE["glued-name"].remedy);
  },
  unmarked: () => undefined,
  called(span, name) {
    const message = `\`${textOf(span)}\` is ambiguous: the let \`${name}\`, or a product`;
    fail("ambiguous", span, message, CATALOGUE["called-let"].remedy);
  },
  twoReadings(span, typed, taken, other) {
    fail("ambiguous", span, `\`${typed}\` is ambiguous: ${taken} or ${other}`);
  },
};
