import { isMark, type Token } from "./lexer.js";
import { isOutputParam, keywordAt } from "./lines.js";
import type { Role } from "./tree.js";

export const RESERVED: readonly string[] = "t and or not in to for from within".split(" ");
const ROLES: readonly string[] = ["param", "state", "let", "output", "input", "index"];

/** The declared names. Parsing needs them: `beta(1 - u)` is a product, and `exp(1 - u)` is not. */
export type Vocabulary = ReadonlyMap<string, { readonly role: Role; readonly indexed: boolean }>;

export function vocabularyOf(
  statements: readonly (readonly Token[])[],
  known: Vocabulary,
): Vocabulary {
  const vocabulary = new Map(known);
  for (const statement of statements) {
    const tokens = isOutputParam(statement) ? statement.slice(1) : statement;
    const role = keywordAt(tokens) as Role;
    if (!ROLES.includes(role)) continue;
    let depth = 0;
    tokens.forEach((token, at) => {
      if (isMark(token, "(", "[", "{")) depth++;
      if (isMark(token, ")", "]", "}")) depth--;
      const isHead = at === 1 || (role !== "index" && depth === 0 && isMark(tokens[at - 1], ","));
      const isNewName =
        token.kind === "name" && !RESERVED.includes(token.text) && !vocabulary.has(token.text);
      if (isHead && isNewName)
        vocabulary.set(token.text, { role, indexed: isMark(tokens[at + 1], "[") });
    });
  }
  return vocabulary;
}
