import { fail } from "../diagnostics/diagnostic.js";
import { asciiLetter } from "./characters.js";
import type { Token } from "./lexer.js";

const MAX_GLUED_LENGTH = 40;

/** Hears of an undeclared name that was read as a product, such as `βSI` as `beta*S*I`. */
export type GluedListener = (token: Token, typed: string, product: string) => void;

/**
 * Up to two ways to cut letters into names. A Greek letter is one letter, so `β` never reads as
 * `b*eta`.
 */
function splittings(letters: readonly string[], isName: (name: string) => boolean): string[][] {
  const tails: string[][][] = letters.map(() => []);
  tails.push([[]]);
  for (let from = letters.length - 1; from >= 0; from--) {
    for (let to = letters.length; to > from; to--) {
      const head = letters.slice(from, to).join("");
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
  onGlued: GluedListener,
): Token[] | undefined {
  const typed = token.source.text.slice(token.start, token.end);
  if (typed.length > MAX_GLUED_LENGTH) return undefined;
  const letters = [...typed].map((letter) => asciiLetter(letter) ?? "");
  const [first, second] = splittings(
    letters.join("") === token.text ? letters : [...token.text],
    isName,
  );
  if (!first) return undefined;
  if (second)
    fail(
      "ambiguous",
      token,
      `\`${typed}\` is ambiguous: \`${first.join("*")}\` or \`${second.join("*")}\``,
    );
  onGlued(token, typed, first.join("*"));
  return first.map((text, at) => ({ ...token, text, gap: at ? "none" : token.gap }));
}
