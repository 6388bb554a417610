// What the commands of LaTeX's mathematics mean. Each is named without its backslash.
import { GREEK } from "../characters.js";
import { ACCENTS } from "../names.js";

const words = (text: string): string[] => text.split(" ");
const capitalised = (word: string): string => word[0]!.toUpperCase() + word.slice(1);

/** Turns a list of spellings for each meaning into the meaning of each spelling. */
const meanings = (spellings: Record<string, string>): ReadonlyMap<string, string> =>
  new Map(
    Object.entries(spellings).flatMap(([meaning, all]) => words(all).map((one) => [one, meaning])),
  );

const GREEK_LETTERS = [...GREEK, ...GREEK.map(capitalised)];
export const LETTERS: ReadonlyMap<string, string> = new Map([
  ...GREEK_LETTERS.flatMap((letter) =>
    ["", "var", "up", "upvar", "text"].map((form) => [form + letter, letter] as const),
  ),
  ...meanings({ hbar: "hbar hslash", ell: "ell", R: "Re", i: "imath", j: "jmath", wp: "wp" }),
  ...meanings({ Lambda: "wedge bigwedge", aleph: "aleph" }),
]);

export const MARKS = meanings({
  "*": "cdot times cdotp centerdot bullet ast star",
  "/": "div slash",
  "<": "lt",
  ">": "gt",
  "<=": "le leq leqslant leqq",
  ">=": "ge geq geqslant geqq",
  "!=": "ne neq",
  "=": "coloneqq equiv triangleq",
  "~=": "approx simeq",
  "->": "to rightarrow longrightarrow",
  and: "land",
  or: "lor",
  not: "lnot neg",
  "'": "prime",
  "%": "%",
  "(": "lparen",
  ")": "rparen",
  "[": "lbrack",
  "]": "rbrack",
  "\\{": "{ lbrace",
  "\\}": "} rbrace",
  "|": "vert lvert rvert",
  "⌊": "lfloor",
  "⌋": "rfloor",
  "⌈": "lceil",
  "⌉": "rceil",
  "\\\\": "\\ cr",
});

export const BRACKETS = meanings({
  ")": "(",
  "]": "[",
  "\\}": "\\{",
  "⌋": "⌊",
  "⌉": "⌈",
  "|": "|",
});
export const FENCE_FUNCTIONS = meanings({ abs: "|", floor: "⌊", ceil: "⌈" });

export const ACCENT_COMMANDS: ReadonlyMap<string, string> = new Map([
  ...[...ACCENTS.values()].flatMap((mark) => [
    [mark, mark] as const,
    [capitalised(mark), mark] as const,
  ]),
  ...meanings({ tilde: "widetilde", hat: "widehat", bar: "overline widebar" }),
]);

/** Letters in a row make one word in the font "text". */
export const FONTS = meanings({
  text:
    "mathrm text textrm textnormal textup textit textbf textsf texttt textsc mathit mathsf " +
    "mathtt operatorname mbox hbox emph",
  cal: "mathcal mathscr mathfrak mathbb",
  bold: "mathbf boldsymbol bm pmb",
});
export const FONT_SWITCHES = meanings({ text: "rm it sf tt", cal: "cal", bold: "bf" });

export const FRACTIONS = words("frac dfrac tfrac cfrac nicefrac sfrac");
/** These only dress their argument. */
export const WRAPPERS = words(
  "boxed ensuremath mathop mathord mathbin mathnormal smash num mathclap mathrlap mathllap",
);
export const BRACES = words("underbrace overbrace underbracket overbracket");
/** Short for a derivative, with an optional order and two arguments. */
export const DERIVATIVES = words("dv od odv diff derivative deriv pdv pd diffp");

export const FUNCTION_WORDS: ReadonlyMap<string, string> = new Map([
  ...words("exp log ln sqrt abs min max floor ceil mod digamma gammafn log10 log2").map(
    (name) => [name, name] as const,
  ),
  ...words("sin cos tan sinh cosh tanh").flatMap((name) => [
    [name, name] as const,
    [`a${name}`, `a${name}`] as const,
    [`arc${name}`, `a${name}`] as const,
  ]),
]);

export const REFUSED = meanings({
  "a sum": "sum",
  "a product over an index": "prod",
  "an integral": "int iint oint",
  "a limit": "lim limsup liminf sup inf",
  "a partial derivative": "partial nabla",
  "an ellipsis": "dots ldots cdots vdots ddots",
  "a choice of signs": "pm mp",
});

const GROUP = String.raw`\s*\{(?:[^{}]|\{[^{}]*\})*\}`;
const SIZE = String.raw`\\(?:left|right|middle|mleft|mright|[bB]igg?[lrm]?)(?![a-zA-Z])`;
const SILENT = words(
  "quad qquad enspace thinspace medspace thickspace space displaystyle textstyle scriptstyle " +
    "nonumber notag limits nolimits allowbreak relax hfill small footnotesize scriptsize " +
    "normalsize large strut mathstrut xspace",
);
const SILENT_WITH_ARGUMENT = "label tag hspace vspace mspace phantom hphantom vphantom";

/** What changes only the look of a formula. */
export const LAYOUT = [
  String.raw`[$~]|\\[,;:!>\s]`,
  String.raw`${SIZE}(?:\s*\.)?`,
  String.raw`\\(?:${SILENT.join("|")})(?![a-zA-Z])`,
  String.raw`\\(?:${words(SILENT_WITH_ARGUMENT).join("|")})\*?${GROUP}`,
  String.raw`\\(?:text)?color(?:\[\w+\])?${GROUP}`,
].join("|");

/** The end of a row, with the gap that may follow it. */
export const ROW_END = String.raw`\\\\\*?(?:\s*\[\s*-?[\d.]+\s*(?:pt|mm|cm|em|ex|in)\s*\])?`;
