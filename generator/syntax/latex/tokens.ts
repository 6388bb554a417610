// What the lexer of a spec needs to know of LaTeX: enough to find statements and their parts.
import { LAYOUT, MARKS, ROW_END } from "./commands.js";

export const MAY_HOLD_LATEX = /[\\&$]|_\{|\{,\}/;

const GROUP = String.raw`\{(?:[^{}\n]|\{[^{}\n]*\})*\}`;
const BRACE = String.raw`\\(?:left|[bB]igg?l?)\s*(?:\\\{|\\lbrace)\s*`;
const TABULAR = "array|alignat|alignedat|IEEEeqnarray";
const WITH_COLUMNS = String.raw`\{(?:${TABULAR})\*?\}(?:\[\w\])?\s*${GROUP}`;
const ENVIRONMENTS =
  "equation|align|aligned|alignat|alignedat|flalign|eqnarray|IEEEeqnarray|gather|gathered|" +
  "multline|multlined|split|subequations|displaymath|array|[dr]?cases";
const ENVIRONMENT = String.raw`\{(?:${ENVIRONMENTS})\*?\}`;

/** Where displayed equations start or end. */
export const FRAME = [
  String.raw`(?:${BRACE})?\\begin(?:${WITH_COLUMNS}|${ENVIRONMENT})`,
  String.raw`\\end${ENVIRONMENT}(?:\s*\\right\s*\\\})?`,
  String.raw`\\[[\]()]`,
].join("|");

export const BREAK = new RegExp(`${ROW_END}|${FRAME}`, "y");
export const SPACING = new RegExp(String.raw`&|(?!~=|\\\n)(?:${LAYOUT})`, "y");
export const COMMENT = /%.*/y;
export const CASES = /\\begin\{d?cases\}/y;
export const COMMAND = /\\(?:[a-zA-Z]+|.)|\{,\}|[|⌊⌋⌈⌉∞]/y;

const STRUCTURE: ReadonlyMap<string, string> = new Map([
  ...["=", "~=", "->", "*", "/", "(", ")", "[", "]"].map((mark) => [mark, mark] as const),
  ["\\{", "{"],
  ["\\}", "}"],
]);

/** The mark of a spec that a command is, where statements depend on it. */
export const markOf = (command: string): string =>
  STRUCTURE.get(MARKS.get(command.slice(1)) ?? "") ?? command;

/** A function in pieces is one token, since its rows are no statements. */
export function lengthOfCases(text: string, from: number): number {
  const edge = /\\(begin|end)\{d?cases\}/g;
  edge.lastIndex = from;
  let open = 0;
  for (let found; (found = edge.exec(text));) {
    open += found[1] === "begin" ? 1 : -1;
    if (open === 0) return edge.lastIndex - from;
  }
  return text.length - from;
}
