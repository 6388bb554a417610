// files → tokens → expanded tokens → tree → formulas, passages and tables
import { Reporter } from "../../diagnostics/diagnostic.js";
import type { Manuscript } from "../manuscript.js";
import { expand } from "./expand.js";
import { Files, type ReadFile } from "./files.js";
import { bare } from "./looks.js";
import { type Nodes, print } from "./nodes.js";
import { plainText } from "./plain-text.js";
import { treeOf } from "./tree.js";
import { argumentOf, latexOf, Walker } from "./walk.js";

/** For text that is not set as it stands, whose slips are therefore none. */
const quietTree = (tokens: Nodes): Nodes => treeOf(tokens, new Reporter());

/** `readFile` is asked only for paths within the manuscript's folder, with `/` between parts. */
export function readManuscript(
  name: string,
  content: string | Uint8Array,
  readFile?: ReadFile,
): Manuscript {
  const reporter = new Reporter();
  const files = new Files(name, readFile, reporter);
  const { preamble, body, meanings } = expand(files.main(content), files, reporter);
  const document = treeOf(body, reporter);
  const walker = new Walker(reporter);
  walker.walk(document);
  walker.endSentence();
  const front = [...quietTree(preamble), ...document];
  const title = argumentOf("\\title", front) ?? argumentOf("\\Title", front) ?? [];
  const macros = [...meanings]
    .map(([macro, tokens]): [string, string] => [macro, print(bare(quietTree(tokens)))])
    .filter(([, meaning]) => meaning !== "");
  return {
    title: plainText(latexOf(title)),
    formulas: walker.formulas,
    passages: walker.passages,
    tables: walker.tables,
    macros: new Map(macros),
    warnings: reporter.diagnostics,
  };
}
