import { printable } from "../../diagnostics/diagnostic.js";

const MAX_COMMENT_LENGTH = 300;

/** A user's text as part of a one-line comment of either kind. An `@` could start a directive. */
export const commentText = (text: string): string =>
  printable(text)
    .replaceAll("*/", "* /")
    .replaceAll("@", "(at)")
    .slice(0, MAX_COMMENT_LENGTH)
    .trimEnd();

export const stringLiteral = (text: string): string => JSON.stringify(text);
