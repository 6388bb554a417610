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

/** The states whose equation has a constant term, such as a recruitment. */
function statesWithSource({ model }: Paper): string[] {
  const varying = new Set([...model.states, ...model.lets]);
  const hasSource = (rate: string): boolean => {
    const terms = [""];
    let depth = 0;
    for (const piece of rate.split(/ (?=[-+] )/)) {
      if (depth === 0) terms.push("");
      terms[terms.length - 1] += ` ${piece}`;
      depth += piece.split("(").length - piece.split(")").length;
    }
    return terms.some((term) => term && !term.split(/\W/).some((word) => varying.has(word)));
  };
  return model.states.filter((_, at) => hasSource(model.rates[at] ?? ""));
}

/** Adomian's terms are HPM's if a paper leaves the constant source out of the zeroth term. */
function adomianConvention(paper: Paper): { method: SeriesMethod; guesses: string[] } {
  const sourced = statesWithSource(paper);
  if (sourced.length === 0) return { method: "ladm", guesses: [] };
  const zeroth = paper.statements.filter((one) => {
    const own = termCalled(paper, one.name ?? "");
    return (
      own?.term === 0 && sourced.includes(own.state) && methodFor(paper, one)?.method === "ladm"
    );
  });
  if (zeroth.some(({ rights }) => rights.some(({ latex }) => /(?<![a-z_])t(?![a-z])/.test(latex))))
    return { method: "ladm", guesses: [] };
  const bare = zeroth.find(({ rights }) => rights.every(({ latex }) => paper.isSingle(latex)));
  if (bare) {
    const guess =
      `As ${bare.left} is printed without the constant source, ` +
      `the terms are taken for HPM's, which have it in term 1.`;
    return { method: "hpm", guesses: [guess] };
  }
  const guess =
    "The constant source is taken to be in term 0 (ladm), but may be in term 1, as in HPM (hpm).";
  return { method: "ladm", guesses: [guess] };
}

export function findSeries(sheet: Sheet): void {
  const { paper } = sheet;
  for (const statement of paper.statements) {
    const own = termCalled(paper, statement.name ?? "");
    if (!own || statement.args.some((arg) => arg.trim() !== "t")) continue;
    const found = methodFor(paper, statement);
    if (!found) continue;
    const convention = found.method === "ladm" ? adomianConvention(paper) : undefined;
    const { method } = convention ?? found;
    const guesses = [...found.guesses, ...(convention?.guesses ?? [])];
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
