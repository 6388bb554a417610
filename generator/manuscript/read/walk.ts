// Goes through the document in the order of reading, and collects what the import needs.
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Formula, Passage, Tabular } from "../manuscript.js";
import { bodyOf, DISPLAYS, FLOATS, TABLES } from "./environments.js";
import { statementsIn } from "./formulas.js";
import { commandSet, contains, isGroup, isSpace, type Node, type Nodes } from "./nodes.js";
import { print, spanOf, trimmed } from "./nodes.js";
import { plainText } from "./plain-text.js";
import { endsSentence, isMath, mathsIn, shown, spoken } from "./prose.js";
import { Stream } from "./stream.js";
import { arrayTableIn, gridOf } from "./tables.js";

/** Of a longer lead, the end is kept. */
const MAX_LEAD_NODES = 600;

const HEADINGS = commandSet(`part chapter section subsection subsubsection paragraph subparagraph
  frametitle bmhead`);

const isBlock = (node: Node): boolean =>
  (!!node.environment && !isMath(node)) || node.text === "\\par" || node.text === "\\item";

/** Whether a group holds more than words. Environments within mathematics do not count. */
const holdsBlock = ({ children = [] }: Node): boolean =>
  children.some((child) => isBlock(child) || (isGroup(child) && holdsBlock(child)));

/** A system between dollars is a display in all but name. */
const isStacked = (math: Node): boolean =>
  contains(
    math.children!,
    ({ environment = "", children }) =>
      /^(?:d?cases|aligned|array|split)$/.test(environment) &&
      children!.filter((child) => contains([child], ({ text }) => text === "=")).length > 1,
  );

/** The argument of the first such command, at any depth. */
export function argumentOf(command: string, nodes: Nodes): Nodes | undefined {
  for (const [at, { text, children }] of nodes.entries()) {
    if (text === command) {
      const stream = new Stream(nodes.slice(at + 1));
      stream.skip("so");
      return stream.argument();
    }
    const inner = children && argumentOf(command, children);
    if (inner) return inner;
  }
  return undefined;
}

export const latexOf = (nodes: Nodes): string => print(shown(spoken(nodes)));

export class Walker {
  readonly formulas: Formula[] = [];
  readonly passages: Passage[] = [];
  readonly tables: Tabular[] = [];
  private displays = 0;
  private section = "";
  private caption = "";
  /** Set within `subequations`. */
  private group: { display: number; label: string | undefined } | undefined;
  private sentence: Node[] = [];
  private position = 0;
  /** The words since the last display, as LaTeX node by node. */
  private lead: string[] = [];
  private isNewParagraph = false;

  constructor(private readonly reporter: Reporter) {}

  walk(nodes: Nodes): void {
    const stream = new Stream(spoken(nodes));
    for (let node; (node = stream.next());) {
      const { text } = node;
      if (text === "\\par") this.endParagraph();
      else if (text === "\\item") {
        this.endSentence();
        this.addAll(spoken(stream.option() ?? []));
      } else if (HEADINGS.has(text) || text === "\\title") {
        stream.skip("so");
        this.section = plainText(latexOf(stream.argument()));
        this.endParagraph();
        this.lead = [];
      } else if (text === "\\caption" || text === "\\captionof") {
        stream.skip(text === "\\caption" ? "so" : "smo");
        this.block(stream.argument());
      } else if (isMath(node) && !isStacked(node) && !arrayTableIn(node)) this.add(node);
      else if (node.environment) this.environment(node);
      else if (isGroup(node) && holdsBlock(node)) this.walk(node.children!);
      else if (text === " " && endsSentence(this.sentence, stream.upcoming())) {
        this.endSentence();
      } else this.add(node);
    }
  }

  endSentence(): void {
    const words = trimmed(this.sentence);
    const latex = print(words);
    // A command or a full stop that is left by itself says nothing.
    if (/[\p{L}\d$]/u.test(latex.replace(/\\[a-zA-Z]+/g, "")))
      this.passages.push({ latex, span: spanOf(words), position: this.position });
    if (words.length > 0) this.lead.push(" ");
    this.sentence = [];
  }

  private endParagraph(): void {
    this.endSentence();
    this.isNewParagraph = true;
  }

  private block(nodes: Nodes): void {
    this.endSentence();
    this.walk(nodes);
    this.endSentence();
  }

  private addAll(nodes: Nodes): void {
    for (const node of nodes) this.add(node);
  }

  private add(node: Node): void {
    if (this.sentence.length === 0) {
      if (isSpace(node)) return;
      // An empty line before a display does not part it from the words that announce it.
      if (this.isNewParagraph) this.lead = [];
      this.isNewParagraph = false;
      this.position = this.formulas.length;
    }
    if (node.children) for (const math of mathsIn([node])) this.addFormulas(math, undefined);
    const word = node.children ? shown([node])[0]! : node;
    this.sentence.push(word);
    this.lead.push(word.children ? print([word]) : word.text);
  }

  private addFormulas(math: Node, display: number | undefined): void {
    const isInline = display === undefined;
    const statements = statementsIn(math, isInline ? undefined : this.group?.label, this.reporter);
    const kept = statements.filter(
      ({ sides }) => !isInline || (sides.length > 1 && !sides.includes("")),
    );
    if (kept.length === 0) return;
    const lead = this.lead.slice(-MAX_LEAD_NODES).join("").replace(/ +/g, " ").trim();
    for (const statement of kept)
      this.formulas.push({ ...statement, display, lead, section: this.section });
  }

  private environment(node: Node): void {
    const name = node.environment!;
    const isDisplay = DISPLAYS.has(name) || isMath(node);
    const array = isDisplay ? arrayTableIn(node) : undefined;
    this.endSentence();
    if (array ?? TABLES.has(name)) this.table(array ?? node);
    else if (isDisplay || /^(?:d?cases|aligned|split|array)$/.test(name)) {
      const math = isDisplay ? node : { ...node, environment: "displaymath", children: [node] };
      this.addFormulas(math, this.group?.display ?? this.displays++);
      this.lead = [];
    } else if (name === "subequations") {
      const own = node.children!.filter(({ environment }) => !environment);
      const label = argumentOf("\\label", own);
      this.group = { display: this.displays++, label: label && print(label) };
      this.block(node.children!);
      this.group = undefined;
    } else if (FLOATS.has(name)) {
      const captions = ["\\caption", "\\tbl"].map((one) => argumentOf(one, node.children!));
      this.caption = latexOf(captions[0] ?? captions[1] ?? []);
      this.block(bodyOf(node));
      this.caption = "";
    } else this.block(bodyOf(node));
  }

  private table(table: Node): void {
    const { rows, caption } = gridOf(table);
    const passages = rows.map((row) => {
      const rowSpan = spanOf(row.flat());
      this.lead = [];
      return row.map((cell): Passage => {
        const position = this.formulas.length;
        for (const math of mathsIn(cell)) this.addFormulas(math, undefined);
        const latex = print(shown(cell));
        this.lead.push(latex, " ");
        return { latex, span: cell.length > 0 ? spanOf(cell) : rowSpan, position };
      });
    });
    this.lead = [];
    this.tables.push({ rows: passages, caption: caption ? latexOf(caption) : this.caption });
  }
}
