// Printed terms of a series solution, such as `S_1(t) = …`.
import type { SeriesMethod } from "../../../runtime/core/methods.js";
import type { Meanings } from "./glossary.js";
import type { Paper, Statement } from "./paper.js";
import type { Sheet } from "./sheet.js";
import { lastNamed, methodNamedAt, METHODS } from "./words.js";

function termCalled(
  { model, names }: Paper,
  name: string,
): { state: string; term: number } | undefined {
  const [, state = "", term] = /^(.*?)_?(\d)$/.exec(name) ?? [];
  const isTerm = model.states.includes(state) && !names.has(name);
  return isTerm ? { state, term: Number(term) } : undefined;
}

/** The method that the section names, or else the words before, with a guess. */
function methodFor(
  { manuscript }: Paper,
  { formula, position }: Statement,
): { method: SeriesMethod; guesses: string[] } | undefined {
  const own = methodNamedAt(formula);
  if (own) return { method: own, guesses: [] };
  const before = manuscript.passages.filter((passage) => passage.position <= position);
  const text = [manuscript.title, ...before.map(({ latex }) => latex)].join(" ");
  const method = lastNamed(text, METHODS);
  const others = METHODS.filter(([other, pattern]) => other !== method && text.match(pattern));
  const guesses = others.map(
    ([other]) =>
      `The term is taken for one of ${method!.toUpperCase()}, ` +
      `but may be one of ${other.toUpperCase()}.`,
  );
  return method && { method, guesses };
}

/** A first term is the initial value, unless the paper gives it a source term too. */
const isInitialValue = ({ statements }: Paper, name: string, term: number): boolean =>
  term === 0 &&
  !statements.some((one) => one.name === name && /\bt\b/.test(one.rights.at(-1)!.latex));

export function findSeries(sheet: Sheet): void {
  const { paper } = sheet;
  for (const statement of paper.statements) {
    const own = termCalled(paper, statement.name ?? "");
    if (!own || statement.args.some((arg) => arg.trim() !== "t")) continue;
    const found = methodFor(paper, statement);
    if (!found) continue;
    const { method, guesses } = found;
    const meanings: Meanings = (name) => {
      const other = termCalled(paper, name);
      if (other)
        return isInitialValue(paper, name, other.term)
          ? `${other.state}(0)`
          : `${method}(${other.state}, ${other.term})`;
      if (name === "t") return name;
      return method === "ham" && ["h", "hbar"].includes(name) ? "hbar" : undefined;
    };
    for (const { latex, isExact } of statement.rights) {
      const reading = sheet.glossary.read(latex, statement, meanings);
      if (!reading || !/\bt\b/.test(reading.text)) continue;
      const isRounded = !isExact || /\d\.\d/.test(reading.text);
      const subject = `${method}(${own.state}, ${own.term})`;
      const printed = { left: statement.left };
      const within = isRounded ? "1%" : undefined;
      sheet.add(statement, [{ subject, reading, isExact: !isRounded, within, printed, guesses }]);
    }
  }
}
