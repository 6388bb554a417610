const INDENT = "  ";

/** Moves every line but the first to the right. Empty lines stay empty. */
export const hanging = (text: string, depth: number): string =>
  text.replace(/\n(?!\n)/g, `\n${INDENT.repeat(depth)}`);

/** Lines of code between brackets, and indented. */
export function enclosed(open: string, lines: readonly string[], close: string): string {
  if (lines.length === 0) return open + close;
  return `${open}\n${INDENT}${hanging(lines.join("\n"), 1)}\n${close}`;
}

export const braced = (lines: readonly string[]): string => enclosed("{", lines, "}");

/** An array with an item on each line. */
export function listed(items: readonly string[]): string {
  const lines = items.map((item) => `${item},`);
  return enclosed("[", lines, "]");
}
