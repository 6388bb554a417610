import { fail } from "../diagnostics/diagnostic.js";
import type { Guesses } from "./guesses.js";
import type { Token } from "./lexer.js";
import { spelled } from "./names.js";

const MAX_GLUED_LENGTH = 40;

/**
 * Up to two ways to cut letters into names. A Greek letter is one letter, so `β` never reads as
 * `b*eta`.
 */
function splittings(letters: readonly string[], isName: (name: string) => boolean): string[][] {
  const tails: string[][][] = letters.map(() => []);
  tails.push([[]]);
  for (let from = letters.length - 1; from >= 0; from--) {
    for (let to = letters.length; to > from; to--) {
      const head = spelled(letters.slice(from, to).join("")) ?? "";
      if (isName(head))
        tails[from] = [...tails[from]!, ...tails[to]!.map((tail) => [head, ...tail])].slice(0, 2);
    }
  }
  return tails[0]!;
}

/** Reads `βSI` as `beta S I`, where that is the only way to make declared names of it. */
export function unglue(
  token: Token,
  isName: (name: string) => boolean,
  guesses: Guesses,
): Token[] | undefined {
  const typed = token.source.text.slice(token.start, token.end);
  if (typed.length > MAX_GLUED_LENGTH) return undefined;
  // A letter keeps its accents and stars.
  const letters = typed.match(/.(?:\p{M}|\^[{(]?[*∗][})]?)*/gu) ?? [];
  const [first, second] = splittings(
    spelled(typed) === token.text ? letters : [...token.text],
    isName,
  );
  if (!first) return undefined;
  if (second)
    fail(
      "ambiguous",
      token,
      `\`${typed}\` is ambiguous: \`${first.join("*")}\` or \`${second.join("*")}\``,
    );
  guesses.glued(token, typed, first.join("*"));
  return first.map((text, at) => ({ ...token, text, gap: at ? "none" : token.gap }));
}
