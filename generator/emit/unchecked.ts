import type { Files } from "../host/host.js";

const MAX_CHECKED = 200_000;

/** TypeScript takes time with the square of a function's length, and gives up on the longest. */
export const isCheckable = (files: Files): boolean =>
  [...files.values()].every(({ length }) => length <= MAX_CHECKED);

/** Indents a module that is too large to check, and keeps the user's compiler from trying. Its types still hold for callers. */
export function unchecked(files: Files): Files {
  const indented = (text: string): string => {
    let depth = 0;
    const lines = text.split("\n").map((line) => {
      if (/^[}\]]/.test(line)) depth = Math.max(0, depth - 1);
      return line && "  ".repeat(/[{[]$/.test(line) ? depth++ : depth) + line;
    });
    return `// @ts-nocheck\n${lines.join("\n")}`;
  };
  return new Map([...files].map(([path, text]) => [path, indented(text)]));
}
