// A file as TeX's tokens. The parser finds commands, comments and paragraphs. Braces, dollars and
// environments are hidden from it: macros open and close them, so they can be paired only after
// expansion, and the parser backtracks and recurses without bound where they do not pair.
import { host } from "#host";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Source } from "../../diagnostics/source.js";
import { type Node, tokenAt } from "./nodes.js";

interface Parsed {
  readonly type: string;
  readonly position?: { start: { offset: number }; end: { offset: number } };
}

/** The parser remembers every step, so it gets a file piece by piece. */
const PIECE_LENGTH = 500;
const MAX_OVERRUN = 40_000;

const UNREAD =
  "[BL]?[vV]erbatim|comment|lstlisting|minted|alltt|filecontents|tikzpicture|tikzcd|pspicture|" +
  "picture|thebibliography|CCSXML|Sinput|Soutput|Highlighting";
const VERB = String.raw`\\(?:verb\*?|lstinline)(?<mark>[^a-zA-Z\s{[]).{0,200}?\k<mark>`;
/** A piece could end within it. */
const LONG_COMMENT = `%.{${PIECE_LENGTH}}.*`;
const LANDMARKS = new RegExp(
  [
    String.raw`\\begin ?\{(?<environment>(?:${UNREAD})\*?)\}(?!\})`,
    String.raw`(?<literal>${VERB}|\\url\{[^{}\n]*\}|${LONG_COMMENT})`,
    String.raw`^(?<conflict><{7} .*|={7}$|>{7} .*)`,
    String.raw`\\.|%.*`,
  ].join("|"),
  "gm",
);

/** Where the text that is not to be read starts and ends. */
function unreadStretches(source: Source, reporter: Reporter): [number, number][] {
  const { text } = source;
  const stretches: [number, number][] = [];
  const neverClosed = new Set<string>();
  const landmarks = new RegExp(LANDMARKS);
  for (let match; (match = landmarks.exec(text));) {
    const { environment, literal, conflict } = match.groups!;
    if (environment && !neverClosed.has(environment)) {
      const closer = `\\end{${environment}}`;
      const end = text.indexOf(closer, match.index);
      if (end < 0) neverClosed.add(environment);
      else landmarks.lastIndex = end + closer.length;
    }
    if (conflict?.startsWith("<"))
      reporter.report(
        "manuscript-source",
        source.span(match.index, landmarks.lastIndex),
        "a merge conflict starts here, and both of its versions were read",
        "Resolve the conflict.",
      );
    if (environment ?? literal ?? conflict) stretches.push([match.index, landmarks.lastIndex]);
  }
  return [...stretches, [text.length, text.length]];
}

/** A text of the same length, in which nothing opens or closes. Runs of one sign parse fastest. */
const flattened = (text: string): string =>
  text
    .replace(/[^a-zA-Z\\% \t\n]/g, "@")
    .replace(/\\(?:begin|verb|lstinline|mint)/g, (name) => "\\".padEnd(name.length, "x"));

/** A piece ends after a line, if it can, and not amid empty lines or comments. */
function pieceEnd(text: string, start: number, end: number): number {
  const least = start + PIECE_LENGTH;
  if (least >= end) return end;
  const ahead = text.slice(least, Math.min(end, least + MAX_OVERRUN));
  const line = /\n[ \t]*(?=\S)/.exec(ahead);
  if (line) return least + line.index + line[0].length;
  return least + (least + ahead.length === end ? ahead.length : ahead.lastIndexOf(" ") + 1);
}

function addTokens(tokens: Node[], source: Source, from: number, to: number): void {
  const piece = flattened(source.text.slice(from, to));
  const { content } = host.latex().LatexPegParser.parse(piece) as { content: Parsed[] };
  for (const { type, position } of content) {
    if (!position) continue;
    const span = source.span(from + position.start.offset, from + position.end.offset);
    const text = source.text.slice(span.start, span.end);
    if (type === "parbreak") tokens.push(tokenAt(span, "\\par"));
    else if (type === "macro") tokens.push(tokenAt(span, text.replace(/\s/, " ")));
    else if (type === "whitespace" || /^\s+%/.test(text)) tokens.push(tokenAt(span, " "));
    else if (type !== "comment") {
      let { start } = span;
      for (const character of text) {
        const end = start + character.length;
        tokens.push({ source, start, end, text: /\s/.test(character) ? " " : character });
        start = end;
      }
    }
  }
}

/** Turns braces without a partner into commands, which no formula can be read past. */
function markLooseBraces(tokens: Node[], reporter: Reporter): void {
  const open: number[] = [];
  const mark = (at: number): void => {
    const brace = tokens[at]!;
    reporter.report("manuscript-source", brace, `this \`${brace.text}\` has no partner`);
    tokens[at] = tokenAt(brace, brace.text === "{" ? "\\bgroup" : "\\egroup");
  };
  tokens.forEach(({ text, source, start }, at) => {
    if (text === "{") open.push(at);
    else if (text === "}" && open.pop() === undefined) mark(at);
    else if (text === "\\begin" && source.text.startsWith("\n\\begin{document}", start - 1))
      open.splice(0).forEach(mark);
  });
  open.forEach(mark);
}

/** Without comments, verbatim text and pictures. Its braces pair. */
export function tokensOf(source: Source, reporter: Reporter): Node[] {
  const tokens: Node[] = [];
  let at = 0;
  for (const [start, end] of unreadStretches(source, reporter)) {
    while (at < start) {
      const to = pieceEnd(source.text, at, start);
      addTokens(tokens, source, at, to);
      at = to;
    }
    at = end;
  }
  markLooseBraces(tokens, reporter);
  return tokens;
}
