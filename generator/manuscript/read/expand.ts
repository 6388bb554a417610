// Goes through a manuscript's files as TeX would, but only ever replaces text by text.
import { fail, KermackError, Reporter } from "../../diagnostics/diagnostic.js";
import { Conditionals } from "./conditionals.js";
import { type Files, folderOf, type TexFile } from "./files.js";
import { DEFINERS, type Macro, type Macros, replacement } from "./macros.js";
import { append, commandSet, type Node, type Nodes, spanOf, tokenAt } from "./nodes.js";
import { Stream } from "./stream.js";
import { tokensOf } from "./tokens.js";

/** How many tokens all macros together may produce. */
const MAX_EXPANSION = 1_000_000;
const MAX_MEANING = 500;
const MAX_FILE_DEPTH = 30;
const MAX_NAME_LENGTH = 60;

const INPUTS = commandSet("input include subfile");
const IMPORTS = commandSet("import subimport inputfrom subinputfrom includefrom subincludefrom");
const PACKAGES = commandSet("usepackage RequirePackage");
const IDLE = commandSet("expandafter noexpand protect relax xspace long global");

export interface Expanded {
  readonly preamble: Nodes;
  /** `\begin{name}` and `\end{name}` are one token each. */
  readonly body: Nodes;
  /** What the macros without arguments stand for. */
  readonly meanings: ReadonlyMap<string, Nodes>;
}

/** A file that is being read. */
interface Reading {
  readonly path: string;
  /** Where `\import` has put the paths of its `\input`s. */
  readonly folder: string;
  /** How much output there was before it. */
  readonly start: number;
  hasDocument: boolean;
}

const textIn = (nodes: Nodes): string => nodes.map(({ text }) => text).join("");

/** Joins `\begin` or `\end` with the name that follows. */
function withName(token: Node, stream: Stream): Node {
  if (stream.upcoming()?.text !== "{") return token;
  stream.skipSpaces();
  for (let ahead = 1; ahead < MAX_NAME_LENGTH; ahead++) {
    if (stream.peek(ahead)?.text !== "}") continue;
    const name = textIn(stream.argument()).trim();
    return tokenAt(spanOf([token, stream.last!]), `${token.text}{${name}}`);
  }
  return token;
}

class Expander {
  readonly output: Node[] = [];
  readonly preamble: Node[] = [];
  private readonly readings: Reading[] = [];
  private readonly packages = new Set<string>();
  private readonly conditionals: Conditionals;
  private hasEnded = false;

  constructor(
    /** Without them, nothing is read or defined. */
    private readonly files: Files | undefined,
    private readonly macros: Macros,
    private readonly reporter: Reporter,
    private budget: number,
  ) {
    this.conditionals = new Conditionals(reporter, (tokens, at) => this.spend(tokens, at));
  }

  read({ path, source }: TexFile, folder: string): void {
    this.readings.push({ path, folder, start: this.output.length, hasDocument: false });
    this.run(tokensOf(source, this.reporter));
    this.readings.pop();
  }

  run(tokens: Nodes): void {
    const stream = new Stream(tokens);
    for (let token; !this.hasEnded && (token = stream.next());) {
      if (token.text === "\\begin" || token.text === "\\end") token = withName(token, stream);
      if (token.text === "\\endinput") return;
      if (token.text === "\\end{document}") {
        this.hasEnded = !this.readings.at(-1)?.hasDocument;
        return;
      }
      if (token.text.startsWith("\\")) this.obey(token, stream);
      else this.output.push(token);
    }
  }

  private obey(token: Node, stream: Stream): void {
    const { text } = token;
    const reading = this.readings.at(-1);
    // A package is searched for definitions. Its programs are not followed.
    const isExpanded = !token.isStandard && !reading?.path.endsWith(".sty");
    const macro = isExpanded ? this.macros.get(text) : undefined;
    if (macro) this.expand(macro, token, stream);
    else if (IDLE.has(text) || this.conditionals.handle(token, stream)) return;
    else if (!reading) this.output.push(token);
    else if (DEFINERS.has(text)) DEFINERS.get(text)!(stream, this.macros, token);
    else if (INPUTS.has(text) || IMPORTS.has(text)) this.input(token, stream, reading);
    else if (PACKAGES.has(text)) this.usePackages(token, stream);
    else if (text === "\\begin{document}" && !reading.hasDocument) {
      append(this.preamble, this.output.splice(reading.start));
      reading.hasDocument = true;
    } else this.output.push(token);
  }

  private expand(macro: Macro, use: Node, stream: Stream): void {
    stream.putBack(replacement(macro, use, stream, (tokens) => this.spend(tokens, use)));
  }

  private spend(tokens: number, use: Node): void {
    this.budget -= tokens;
    if (this.budget >= 0) return;
    fail(
      "limit",
      use,
      `\`${use.text}\` expands without end, or the macros make more than a million characters`,
      "Look for a macro that uses itself.",
    );
  }

  /** A file's name, in braces or up to a space. It may hold macros. */
  private fileName(stream: Stream): string {
    stream.skipSpaces();
    const tokens: Node[] = [];
    if (stream.peek()?.text === "{") append(tokens, stream.argument());
    else while (/^[^\s\\{}]$/u.test(stream.peek()?.text ?? "")) tokens.push(stream.next()!);
    const inner = new Expander(undefined, this.macros, this.reporter, this.budget);
    inner.run(tokens);
    this.budget = inner.budget;
    return textIn(inner.output).replaceAll('"', "").trim();
  }

  private input(command: Node, stream: Stream, reading: Reading): void {
    stream.accept("*");
    const isImport = IMPORTS.has(command.text);
    const within = isImport ? this.fileName(stream).replace(/([^/])$/, "$1/") : "";
    const name = within + this.fileName(stream);
    const span = spanOf([command, stream.last!]);
    const file = this.files!.input(name, [reading.folder, "", folderOf(reading.path)], span);
    if (!file) return;
    if (this.readings.some(({ path }) => path === file.path))
      fail("limit", span, `\`${file.path}\` reads itself without end`, "Remove this line.");
    if (this.readings.length >= MAX_FILE_DEPTH)
      fail("limit", span, `files may nest ${MAX_FILE_DEPTH} deep`, "Read them from the main file.");
    this.read(
      file,
      isImport || command.text === "\\subfile" ? folderOf(file.path) : reading.folder,
    );
  }

  private usePackages(command: Node, stream: Stream): void {
    stream.option();
    for (const listed of textIn(stream.argument()).split(",")) {
      const name = listed.trim();
      if (this.packages.has(name) || this.readings.length >= MAX_FILE_DEPTH) continue;
      this.packages.add(name);
      const file = this.files!.style(name, command);
      const { length } = this.output;
      if (file) this.read(file, "");
      this.output.length = length;
    }
  }
}

function meaningsOf(macros: Macros): Map<string, Nodes> {
  const meanings = new Map<string, Nodes>();
  let budget = MAX_EXPANSION;
  for (const [name, { parameters, body }] of macros) {
    if (parameters.length > 0 || name.includes("{") || !body[0]) continue;
    if ((budget -= MAX_MEANING) < 0) break;
    const expander = new Expander(undefined, macros, new Reporter(), MAX_MEANING);
    try {
      expander.run([tokenAt(body[0], name)]);
      meanings.set(name, expander.output);
    } catch (error) {
      // A long or endless macro is no symbol, and does no harm while it is not used.
      if (!(error instanceof KermackError)) throw error;
    }
  }
  return meanings;
}

export function expand(main: TexFile, files: Files, reporter: Reporter): Expanded {
  const macros: Macros = new Map();
  const expander = new Expander(files, macros, reporter, MAX_EXPANSION);
  expander.read(main, "");
  return { preamble: expander.preamble, body: expander.output, meanings: meaningsOf(macros) };
}
