// The printed reproduction number, and its sensitivity indices.
import { isNumber, type Meanings } from "./glossary.js";
import { type Paper, type Statement } from "./paper.js";
import type { Sheet } from "./sheet.js";
import { guessesOnCondition, methodNamedAt } from "./words.js";

const BASIC = /^R_?[0oO]$/;
const VARIANT = /^R_(?:cal_)?(?:[ecvECV]|eff|vac|0_?\w+)$/;
const SQUARED = /^(.*)\^\s*(?:2|\{\s*2\s*\})$/s;
/** A spectral radius, which must not be read as a product with a parameter rho. */
const DEFINITION = /^\s*\\rho\s*(?:\\left)?[([]\s*-?\s*(?:\\math\w+\s*\{?\s*)?[FKGT]/;
/** A critical value of R0, alone on its side. */
const CRITICAL = /^\s*(?:\\math\w+\s*)?\{?R\}?_\{?0\}?\^\{?(?:c|\*|\\ast|\\star)\}?\s*$/;

interface Printed {
  readonly statement: Statement;
  readonly name: string;
  readonly isSquared: boolean;
}

/** The name that the paper gives to the model's R0. */
export interface Reproduction {
  readonly name: string;
  readonly guesses: readonly string[];
}

const isBasic = (name: string): boolean => BASIC.test(name);

/** In a formula for R0, a state with any mark is disease-free. */
const atDiseaseFree =
  ({ marked }: Paper): Meanings =>
  (name) => {
    const stem = isBasic(name) ? undefined : marked.get(name)?.stem;
    return stem && `dfe(${stem})`;
  };

function printedIn(paper: Paper, statement: Statement): Printed[] {
  const base = SQUARED.exec(statement.left)?.[1]?.replace(
    /^(?:\\left)?\((.*?)(?:\\right)?\)$/s,
    "$1",
  );
  const name = base ? paper.nameIn(base)?.name : statement.name;
  if (!name || paper.names.has(name) || statement.args.length > 0) return [];
  if (!BASIC.test(name) && !VARIANT.test(name)) return [];
  const isFirstTerm = paper.model.states.includes("R") && statement.left.startsWith("R");
  if (isFirstTerm && methodNamedAt(statement.formula)) return [];
  // Beside S_0, a formula in the parameters is still the reproduction number.
  const isLikeState = statement.rights.every(
    ({ latex }) => paper.isSingle(latex) || /\bt\b/.test(latex),
  );
  const isOfR = isFirstTerm && isBasic(name) && isLikeState;
  if (isOfR && paper.isBesideZeroMarked(statement)) return [];
  const rights = statement.rights.filter(({ latex }) => !DEFINITION.test(latex));
  return [{ statement: { ...statement, rights }, name, isSquared: !!base }];
}

/**
 * Of R_0, R_c and the like, the one that depends on most of the model. The others are then parts of
 * it, or special cases. One that holds a state changes in time.
 */
function chosen({ paper, glossary }: Sheet, printed: readonly Printed[]): Printed | undefined {
  const scoreOf = ({ statement, name }: Printed): number => {
    const scores = statement.rights.map(({ latex }) => {
      const { names = [], unknown = [] } =
        glossary.read(latex, statement, atDiseaseFree(paper)) ?? {};
      const varies = !isBasic(name) && names.some((one) => paper.model.states.includes(one));
      return varies || unknown.length > 0 ? 0 : names.length;
    });
    return Math.max(0, ...scores) + (isBasic(name) ? 0.5 : 0);
  };
  const [best] = printed
    .map((one) => ({ one, score: scoreOf(one) }))
    .sort((a, b) => b.score - a.score);
  return best && best.score > 0 ? best.one : undefined;
}

export function findReproduction(sheet: Sheet): Reproduction {
  const { paper } = sheet;
  const printed = paper.statements.flatMap((statement) => printedIn(paper, statement));
  for (const statement of paper.elsewhere) {
    const number = statement.rights.find(({ latex }) => isNumber(latex) && latex.includes("."));
    if (!number || !isBasic(statement.name ?? "")) continue;
    const left = `${statement.left} = ${number.latex}`;
    sheet.omit({ ...statement, left }, "it stands in a part that may be about another system");
  }
  const best = chosen(sheet, printed);
  if (!best) return { name: "R_0", guesses: [] };
  const guesses = isBasic(best.name)
    ? []
    : [`${best.statement.left} is taken for this model's R0, but may be another threshold.`];
  for (const { statement, name, isSquared } of printed) {
    if (name !== best.name && !(isBasic(name) && isBasic(best.name))) continue;
    // `R_0 = 1` is a threshold, and a whole number may be the initial value of a state R.
    const isCount = ({ latex }: { latex: string }): boolean => /^\s*\d+\s*$/.test(latex);
    const isInitial =
      paper.values.used.has(statement.formula) && isNumber(statement.rights[0]?.latex ?? "");
    // As in `R_0 = R_0^c`.
    const isCondition = ({ latex }: { latex: string }): boolean => {
      const { text = "" } = sheet.glossary.read(latex, statement, withoutOwn(paper, name)) ?? {};
      return /\bR0\b/.test(text) || CRITICAL.test(latex);
    };
    const rights = statement.rights.filter(
      (right) => !isCount(right) && !isCondition(right) && !/\(\s*0\s*\)$/.test(right.latex),
    );
    if (isInitial) continue;
    const doubts = [...guesses, ...guessesOnCondition(paper.manuscript, statement.formula)];
    sheet.addSides(
      { ...statement, rights },
      isSquared ? "R0^2" : "R0",
      withoutOwn(paper, name),
      doubts,
    );
  }
  return { name: best.name, guesses };
}

const withoutOwn =
  (paper: Paper, own: string): Meanings =>
  (name) =>
    name === own ? "R0" : atDiseaseFree(paper)(name);

const BRACED = String.raw`\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}`;
const SCRIPT = new RegExp(String.raw`([_^])\s*(?:${BRACED}|(\\[A-Za-z]+|\w))`, "g");

/**
 * An index is written as a letter with R0 above it and a parameter below, or the other way round.
 */
export function findSensitivities(sheet: Sheet, reproduction: Reproduction): void {
  const { paper } = sheet;
  for (const statement of paper.statements) {
    if (!/^\s*(?:\\\w+(?:\{\w\})?|\w)\s*[_^]/.test(statement.left)) continue;
    const scripts = [...statement.left.matchAll(SCRIPT)].map(
      (match) => paper.nameIn(match[2] ?? match[3]!)?.name,
    );
    const parameter = scripts.find((name) => paper.model.parameters.includes(name!));
    if (scripts.length !== 2 || !parameter || !scripts.includes(reproduction.name)) continue;
    const subject = `sensitivity(${parameter})`;
    const meanings = withoutOwn(paper, reproduction.name);
    sheet.addSides(statement, subject, meanings, reproduction.guesses);
  }
}
