// The names that a spec declares in LaTeX, as in `param \beta_{hv} = 0.3`.
import { isMark, isWord, type Token } from "../lexer.js";
import { keywordAt } from "../lines.js";
import { refuse } from "./atom.js";
import { distinctNames } from "./math.js";
import { tokenOf } from "./phrase.js";
import { atomsOfTokens, holdsLatex, mapRuns, mapStretches, spanOfTokens } from "./stretches.js";
import { wholeName } from "./whole-name.js";

const DECLARING = ["param", "state", "let", "output", "input"];

/** Changes each name in LaTeX that stands before an `=` of a declaration. */
function mapHeads(statement: readonly Token[], change: (name: Token[]) => Token[]): Token[] {
  if (!DECLARING.includes(keywordAt(statement) ?? "")) return [...statement];
  return mapStretches(statement, (stretch, before) => {
    const isHead = isMark(before, ",") || DECLARING.includes(before?.text.toLowerCase() ?? "");
    if (!isHead || before === stretch[0]) return stretch;
    return mapRuns(
      stretch,
      (token) => isMark(token, "(", ")", "[", "]", ",") || isWord(token, "in"),
      (run) =>
        holdsLatex(run) && run.length + Number(run[0]!.kind !== "name") > 1 ? change(run) : run,
    );
  });
}

/** The longer spellings that keep the names of some declarations apart. */
export function distinctHeads(statements: readonly Token[][]): Set<string> {
  const texts: string[] = [];
  for (const statement of statements.filter(holdsLatex))
    mapHeads(statement, (name) => {
      const { source, start, end } = spanOfTokens(name);
      texts.push(source.text.slice(start, end));
      return name;
    });
  return distinctNames(texts);
}

export function withPlainHeads(statement: Token[], distinct: ReadonlySet<string>): Token[] {
  if (!holdsLatex(statement)) return statement;
  return mapHeads(statement, (tokens) => {
    const span = spanOfTokens(tokens);
    const found =
      wholeName(atomsOfTokens(tokens), (name) => distinct.has(name)) ??
      refuse(span, "is not a name", "Write it as `\\beta_{hv}` or `beta_hv`.");
    return [tokenOf(found.name, span)];
  });
}
