// LaTeX as a person would type it without LaTeX, for titles, headings and meanings.

const ARGUMENT = String.raw`\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}`;
const OPTIONS = String.raw`\*?(?:\s?\[[^[\]]*\]){0,2}\s?`;
const UNSPOKEN = new RegExp(
  String.raw`\\(?:[a-zA-Z]{0,8}cite[a-zA-Z]*|(?:eq|auto|page|[cC])?ref|label|footnote|thanks|` +
    String.raw`tnoteref|tnote|index|[hv]space|(?:text|row|cell)?color|href|begin|end)` +
    OPTIONS +
    ARGUMENT,
  "g",
);
const FRACTION = new RegExp(String.raw`\\[dt]?frac\s?${ARGUMENT}\s?${ARGUMENT}`, "g");
const FOR_BOOKMARKS = new RegExp(String.raw`\\texorpdfstring${ARGUMENT}${ARGUMENT}`, "g");
const ACCENT = /\\(?:(['`^"~=.])|([cvuHrk])(?![a-zA-Z])) ?/;
const LETTER = /(?:\{(\\?[a-zA-Z])\}|(\\[ij]\b ?|[a-zA-Z]))/;
const ACCENTED = new RegExp(ACCENT.source + LETTER.source, "g");
const STYLES = /^(?:(?:math|text|display)[a-z]*|operatorname|boldsymbol|bm|mbox|rm|cal|bf|it)$/;
const SIZES = /^(?:left|right|[bB]igg?[lr]?)$/;

const pairs = (text: string): Map<string, string> =>
  new Map(text.split(/\s+/).map((pair) => pair.split(":") as [string, string]));

const ACCENTS = pairs(`':\u0301 \`:\u0300 ^:\u0302 ":\u0308 ~:\u0303 =:\u0304 .:\u0307 c:\u0327
  v:\u030C u:\u0306 H:\u030B r:\u030A k:\u0328`);
const LETTERS = pairs("ss:ß o:ø O:Ø ae:æ AE:Æ oe:œ OE:Œ aa:å AA:Å l:ł L:Ł i:ı");
const SIGNS = pairs(`times:× cdot:· le:≤ leq:≤ ge:≥ geq:≥ approx:≈ sim:~ pm:± infty:∞ to:→
  rightarrow:→ ldots:… dots:… cdots:… textendash:– textemdash:— LaTeX:LaTeX TeX:TeX
  textunderscore:_ textpercent:% prime:'`);

const bracketed = (part: string): string => (/^\\?[\w.]+$/.test(part) ? part : `(${part})`);

function plainMath(math: string): string {
  return math
    .replace(FRACTION, (_, over: string, under: string) => `${bracketed(over)}/${bracketed(under)}`)
    .replace(/\\sqrt\{([^{}]*)\}/g, "sqrt($1)")
    .replace(/\\(bar|hat|tilde|dot) ?(?:\{([^{}]*)\}|(\\[a-zA-Z]+|\w))/g, "$2$3_$1")
    .replace(/([_^])\{([^{}]{1,20}[-+/][^{}]{0,20})\}/g, "$1($2)")
    .replace(/(?<=[a-zA-Z])(?=\\[a-zA-Z])/g, " ")
    .replace(/\\([a-zA-Z]+)( ?)/g, (_, name: string, space: string) =>
      STYLES.test(name) || SIZES.test(name)
        ? ""
        : (SIGNS.get(name) ?? name.replace(/^q?quad$/, " ")) + space,
    );
}

function plainWords(words: string): string {
  return words
    .replace(ACCENTED, (_, sign?: string, name?: string, braced?: string, bare?: string) => {
      const letter = (braced ?? bare)!.replace("\\", "").trim();
      return letter + ACCENTS.get((sign ?? name)!)!;
    })
    .replace(/(?<!\\)~|\\(?:q?quad|newline|and)\b/g, " ")
    .replace(/\\([a-zA-Z]+)( ?)/g, (_, name: string, space: string) =>
      SIGNS.has(name) ? SIGNS.get(name)! + space : (LETTERS.get(name) ?? ""),
    )
    .replace(/``|''/g, '"')
    .replaceAll("---", "—")
    .replaceAll("--", "–");
}

export function plainText(latex: string): string {
  const parts = latex
    .replace(/\s+/g, " ")
    .replace(FOR_BOOKMARKS, "$1")
    .replace(UNSPOKEN, "")
    .replace(/\\\\(?:\[[^[\]]*\])?/g, " ")
    .split(/(?<!\\)\$/);
  return parts
    .map((part, at) => (at % 2 === 1 ? plainMath(part) : plainWords(part)))
    .join("")
    .replace(/\\([%&#$_{}])|\\([ ,;:])|\\.|[{}]/g, (_, sign?: string, space?: string) =>
      space ? " " : (sign ?? ""),
    )
    .replace(/\s+/g, " ")
    .replace(/ ?\( ?\)| (?=[,.;](?: |$))/g, "")
    .trim()
    .normalize("NFC");
}
