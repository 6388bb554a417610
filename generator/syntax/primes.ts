import { isMark, type Token } from "./lexer.js";
import { keywordAt } from "./lines.js";

/** The prime that makes a statement an equation, as in `S' = …`, if it has one. */
function derivativePrime(tokens: readonly Token[]): Token | undefined {
  const equals = tokens.findIndex((token) => isMark(token, "="));
  const left = equals < 0 ? tokens : tokens.slice(0, equals);
  if (keywordAt(tokens) || left.some((token) => isMark(token, "->", "/", "^"))) return undefined;
  return left.findLast((token) => isMark(token, "'"));
}

const isSubscript = (token: Token | undefined): token is Token =>
  token?.kind === "name" && token.gap === "none" && token.text.startsWith("_");

/** Makes one name of `β′` or `β′_h`, where `accepts` that name. The `kept` prime stays apart. */
export function joinPrimes(
  tokens: readonly Token[],
  accepts: (name: string) => boolean,
  kept?: Token,
): Token[] {
  const joined: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    const before = joined.at(-1);
    joined.push(token);
    if (!isMark(token, "'") || token.gap !== "none" || token === kept) continue;
    if (before?.kind !== "name") continue;
    const next = tokens[at + 1];
    const subscript = isSubscript(next) ? next : undefined;
    const text = `${before.text}${subscript?.text ?? ""}_prime`;
    if (!accepts(text)) continue;
    joined.splice(-2, 2, { ...before, text, end: (subscript ?? token).end });
    if (subscript) at++;
  }
  return joined;
}

/** In a statement, a prime belongs to a name that is declared with it, also in `dS′/dt`. */
export const withPrimedNames = (
  tokens: readonly Token[],
  isDeclared: (name: string) => boolean,
): Token[] =>
  joinPrimes(
    tokens,
    (name) => isDeclared(name) || isDeclared(name.replace(/^d/, "")),
    derivativePrime(tokens),
  );
