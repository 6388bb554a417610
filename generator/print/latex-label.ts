import { labelText } from "../syntax/labels.js";

/** Signs that are set as mathematics, since text fonts, HTML or Markdown would misread them. */
const SIGNS: Readonly<Record<string, string>> = {
  "<=": "\\le",
  ">=": "\\ge",
  "≤": "\\le",
  "≥": "\\ge",
  "<": "\\lt",
  ">": "\\gt",
  "|": "\\vert",
  "\\": "\\backslash",
  "^": "\\wedge",
  "~": "\\sim",
  "{": "\\lbrace",
  "}": "\\rbrace",
  "[": "\\lbrack",
  "]": "\\rbrack",
};

/** Any label, so that it is typeset and never obeyed. */
export function latexLabel(label: string): string {
  return labelText(label)
    .split(/([<>]=?|[≤≥|\\^~{}[\]])/)
    .map((piece, at) => {
      if (at % 2 === 1) return `{${SIGNS[piece]}}`;
      return piece && `\\text{${piece.replace(/[#$%&_]/g, "\\$&")}}`;
    })
    .join("");
}
