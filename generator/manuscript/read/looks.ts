// Takes out of mathematics what changes only its looks.
import { append, commandSet, isGroup, type Node, type Nodes, print } from "./nodes.js";
import { spanOf, tokenAt, trimmed } from "./nodes.js";
import { signatures, Stream } from "./stream.js";

/** Each is dropped with these arguments. */
export const DECORATIONS = signatures({
  "": `displaystyle textstyle scriptstyle limits nolimits tiny scriptsize footnotesize small
    normalsize large Large LARGE huge Huge centering raggedright raggedleft arraybackslash noindent
    allowbreak nobreak strut mathstrut qedhere boldmath unboldmath begingroup endgroup smallskip
    medskip bigskip newpage clearpage maketitle ignorespaces unskip / -`,
  o: "allowdisplaybreaks displaybreak pagebreak nopagebreak",
  m: "phantom hphantom vphantom noalign index sout DIFdel",
  sm: "vspace tag",
  om: "color rowcolor cellcolor deleted",
  mm: "setlength addtolength setcounter addtocounter",
  omm: "rule",
  som: "includegraphics",
});

/** Each gives way to the argument that follows these. */
export const WRAPPERS = signatures({
  "": `boxed Aboxed fbox lefteqn shoveleft shoveright mathclap mathllap mathrlap hiderel
    ensuremath hl DIFadd`,
  o: "smash added",
  om: "textcolor colorbox rotatebox",
  mo: "scalebox raisebox",
  smm: "resizebox",
  m: "adjustbox",
});

export const TEXTS = commandSet("text textrm textnormal textit textbf textup textsf mbox hbox");

const THIN = new Set([
  ...commandSet(", ; : > ! thinspace medspace thickspace enspace"),
  "\\ ",
  "~",
]);
const WIDE = signatures({ "": "quad qquad hfill", sm: "hspace mspace" });
const SKIPS = commandSet("kern mkern hskip mskip vskip");
const ROW_ENDS = commandSet("\\ cr newline tabularnewline");
const UNNUMBERED = commandSet("nonumber notag IEEEnonumber");
const SIZED = /^\\(?:m?left|m?right|[bB]igg?[lr]?)$/;
const LENGTH = /^\s*-?[\d.,]*\s*(?:pt|mm|cm|in|ex|em|mu|bp|\\[a-z]*(?:skip|jot|amount|height))/;

function textAhead(stream: Stream, count: number): string {
  return Array.from({ length: count }, (_, at) => stream.peek(at)?.text ?? "").join("");
}

/** Passes over the star and the length of `\\*[2pt]`. A bracket that holds no length stays. */
export function skipRowSpacing(stream: Stream): void {
  if (stream.peek()?.text === "*") stream.next();
  if (stream.upcoming()?.text !== "[") return;
  if (LENGTH.test(textAhead(stream, 14).trimStart().slice(1))) stream.option();
}

function skipLength(stream: Stream): void {
  let length = LENGTH.exec(textAhead(stream, 14))?.[0].length ?? 0;
  while (length > 0) length -= stream.next()!.text.length;
}

/** Thin spaces group the digits of `10\,000`, and several in a row make a gap. */
function spacing(first: Node, before: Node | undefined, stream: Stream): Node[] {
  const isGrouping = /^\d$/.test(before?.text ?? "") && /^\d{3}/.test(textAhead(stream, 3));
  if (isGrouping) return [];
  let count = first.text === "\\!" ? 0 : 1;
  while (THIN.has(stream.upcoming()?.text ?? "")) if (stream.argument()[0]!.text !== "\\!") count++;
  return [tokenAt(first, count > 1 ? "\\quad" : " ")];
}

/** A `\text` is one node with its words. One that has none gives way to what it holds. */
function textNodes(command: Node, stream: Stream, hasGaps: boolean): Nodes {
  const content = stream.argument();
  const words = print(content.filter((node) => node.environment !== "math"));
  if (/^[\s,.;~]*$/.test(words)) return [tokenAt(command, " "), ...bare(content, hasGaps)];
  const span = spanOf([command, stream.last!]);
  return [{ ...span, text: command.text, children: bareText(content) }];
}

/** Words stay as they are, but for their size and colour. */
function bareText(nodes: Nodes): Nodes {
  const stream = new Stream(nodes);
  const result: Node[] = [];
  for (let node; (node = stream.next());) {
    if (DECORATIONS.has(node.text)) {
      stream.skip(DECORATIONS.get(node.text)!);
      stream.skipSpaces();
    } else if (node.environment === "math")
      result.push({ ...node, children: bare(node.children!) });
    else result.push(node);
  }
  return result;
}

/** A group that only limits a colour or a style, as in `{\color{red} + u S}`. */
const isScope = (node: Node): boolean =>
  isGroup(node) && /^\\(?:color|displaystyle)$/.test(trimmed(node.children!)[0]?.text ?? "");

/** Whether `{}` only ends a command's name, as in `\beta{}S`. */
const endsName = (before: Node | undefined, stream: Stream): boolean =>
  /^\\[a-z]+$/i.test(before?.text ?? "") &&
  !isScript(stream.upcoming()) &&
  !isGroup(stream.upcoming());

const isScript = (node: Node | undefined): boolean => node?.text === "_" || node?.text === "^";

/**
 * A sized bracket such as `\left(` becomes one token, and `\label` and `\text` one node each. With
 * `hasGaps`, wide spaces remain as `\quad`, and labels and `\nonumber` remain too.
 */
export function bare(nodes: Nodes, hasGaps = false): Node[] {
  const stream = new Stream(nodes);
  const result: Node[] = [];
  const addSpace = (node: Node): void => {
    const space = node.text === "\\quad" && hasGaps ? node : tokenAt(node, " ");
    if (space.text !== " " || result.at(-1)?.text !== " ") result.push(space);
  };
  // After `_`, `^` or `\frac`, what was one argument has to remain one.
  const unwrap = (node: Node, content: Nodes): void => {
    const before = result.at(result.at(-1)?.text === " " ? -2 : -1);
    if (isScript(before) || /^\\[dt]?frac$|^\\(?:sqrt|dot)$/.test(before?.text ?? ""))
      result.push({ ...tokenAt(node, "{}"), children: bare(content) });
    else stream.putBack(content);
  };
  for (let node; (node = stream.next());) {
    const { text, children } = node;
    if (text === " " || text === "\\par") addSpace(node);
    else if (DECORATIONS.has(text)) stream.skip(DECORATIONS.get(text)!);
    else if (WRAPPERS.has(text)) {
      stream.skip(WRAPPERS.get(text)!);
      unwrap(node, stream.argument());
    } else if (node.environment === "math") unwrap(node, children!);
    else if (isScope(node) && !takesArgument(result)) stream.putBack(children!);
    else if (THIN.has(text)) spacing(node, result.at(-1), stream).forEach(addSpace);
    else if (WIDE.has(text) || SKIPS.has(text)) {
      if (SKIPS.has(text)) skipLength(stream);
      else stream.skip(WIDE.get(text)!);
      addSpace(tokenAt(node, "\\quad"));
    } else if (ROW_ENDS.has(text)) {
      skipRowSpacing(stream);
      result.push(tokenAt(node, "\\\\"));
    } else if (UNNUMBERED.has(text)) {
      if (hasGaps) result.push(tokenAt(node, "\\nonumber"));
    } else if (children) {
      const inner = trimmed(bare(children, hasGaps));
      // An index that only a phantom filled is none.
      if (inner.length === 0 && isScript(result.at(-1))) result.pop();
      else if (isGroup(node) && inner.length === 0 && endsName(result.at(-1), stream))
        addSpace(node);
      else result.push({ ...node, children: inner });
    } else if (text === "\\label") {
      const label = { ...node, children: stream.argument() };
      if (hasGaps) result.push(label);
    } else if (SIZED.test(text) && stream.upcoming() && !stream.upcoming()!.children) {
      const bracket = stream.argument()[0] ?? node;
      result.push(tokenAt(spanOf([node, bracket]), text.replace("\\m", "\\") + bracket.text));
    } else if (TEXTS.has(text)) append(result, textNodes(node, stream, hasGaps));
    else result.push(node);
  }
  return result;
}

/** Whether a group that comes next may be the argument of something. */
export function takesArgument(before: Nodes): boolean {
  const last = before.at(before.at(-1)?.text === " " ? -2 : -1);
  if (!last || last.text === "\\quad") return false;
  return (
    isScript(last) ||
    isGroup(last) ||
    (!last.children && /^\\[a-z]+$|^\]$/i.test(last.text) && !/^\\(?:left|right)/.test(last.text))
  );
}

/** Without the gaps and labels that `bare` has left, at any depth. */
export const withoutMarks = (nodes: Nodes): Nodes =>
  nodes.flatMap((node) => {
    if (node.text === "\\label" || node.text === "\\nonumber") return [];
    if (node.text === "\\quad") return tokenAt(node, " ");
    return node.children ? { ...node, children: withoutMarks(node.children) } : node;
  });
