// Pieces of a spec's formula, as tokens that still point at the LaTeX they come from.
import type { Span } from "../../diagnostics/source.js";
import type { Token } from "../lexer.js";

/** How tightly a phrase holds together. */
export const Binds = { test: 0, sum: 1, product: 2, power: 3, atom: 4 } as const;

export interface Phrase {
  readonly tokens: readonly Token[];
  readonly binds: number;
}

export function tokenOf(text: string, { source, start, end }: Span): Token {
  const other = /^\.?\d/.test(text) ? "number" : "mark";
  const kind = /^[A-Za-z_]/.test(text) ? "name" : other;
  return { kind, text, gap: "space", source, start, end };
}

export const single = (text: string, span: Span): Phrase => ({
  tokens: [tokenOf(text, span)],
  binds: Binds.atom,
});

/**
 * Phrases and marks in a row. A mark stands at the start of the span if it is first, else at its
 * end.
 */
export function phrase(binds: number, span: Span, parts: readonly (Phrase | string)[]): Phrase {
  const tokens = parts.flatMap((part, at) =>
    typeof part === "string"
      ? tokenOf(part, at ? span : span.source.span(span.start, span.start + 1))
      : part.tokens,
  );
  return { tokens, binds };
}

export const bracketed = (inner: Phrase, span: Span): Phrase =>
  phrase(Binds.atom, span, ["(", inner, ")"]);

export function within(inner: Phrase, binds: number): Phrase {
  const { tokens } = inner;
  const span = { ...tokens[0]!, end: tokens.at(-1)!.end };
  return inner.binds < binds ? bracketed(inner, span) : inner;
}

export const separated = (items: readonly Phrase[], mark: string): (Phrase | string)[] =>
  items.flatMap((item, at) => (at ? [mark, item] : [item]));

export const called = (name: string, args: readonly Phrase[], span: Span): Phrase =>
  phrase(Binds.atom, span, [name, "(", ...separated(args, ","), ")"]);

export const raised = (base: Phrase, exponent: Phrase, span: Span): Phrase =>
  phrase(Binds.power, span, [within(base, Binds.atom), "^", within(exponent, Binds.atom)]);

export const quotient = (over: Phrase, under: Phrase, span: Span): Phrase =>
  phrase(Binds.product, span, [within(over, Binds.product), "/", within(under, Binds.power)]);

export const product = (factors: readonly Phrase[], span: Span): Phrase =>
  factors.length === 1
    ? factors[0]!
    : phrase(
        Binds.product,
        span,
        separated(
          factors.map((factor) => within(factor, Binds.product)),
          "*",
        ),
      );

const SPACED = "+ - < > <= >= == != and or".split(" ");

export function textOfPhrase({ tokens }: Phrase): string {
  const texts = tokens.map(({ text }, at) => {
    const before = tokens[at - 1];
    const isInfix = before && (before.kind !== "mark" || [")", "]", "%"].includes(before.text));
    if (text === "," || text === "not") return `${text} `;
    return isInfix && SPACED.includes(text) && !SPACED.includes(before.text) ? ` ${text} ` : text;
  });
  return texts.join("");
}
