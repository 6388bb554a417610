// Values in sentences, lists and displayed equations.
import type { Formula, Manuscript, Passage } from "../manuscript.js";
import { type Amount, amountsIn } from "./amount.js";
import { anyOf, entriesOf, splitOutside, WORD } from "./flat-text.js";
import { amountsFor, INITIAL, type Mention, RANK, withGuess } from "./mention.js";
import { sizeOf } from "./numbers.js";
import type { Symbols, Target } from "./symbols.js";

/** `a = b = 0.1 per day`, as the sides before the last sign and all that follows it. */
interface Chain {
  readonly sides: string[];
  rest: string;
}

interface Statement extends Passage {
  readonly formula?: Formula;
}

interface Assignment {
  readonly target: Target;
  readonly amounts: readonly Amount[];
  readonly statement: Statement;
}

const SETTING = anyOf(
  /\b(?:values?|valor|valeur|simula|numeri|baseline|fixed|estimated|fitted|calibrat)/,
  /\bpar[aâá]m|\b(?:we|and) (?:use|choose|chose|fix)/,
);
const CONDITION = anyOf(
  /\b(?:if|when|whenever|suppose|unless|reduces?|absence|without|special case|limit)\b/,
  /\b(?:proof|theorem|lemma|quando|cuando|lorsque|wenn)\b/,
);
const NO_SETTING = anyOf(
  /\\sim ?[\\a-z]|\b(?:priors?\b(?! to)|hyperparameter|sensitivity ind|elasticit)/,
  /\b(?:critical value|threshold value|bifurcation (?:point|occurs|at))/,
);
const AT_REST = /equil[ií]b|steady|disease.free|\bDFE\b|fixed point/i;
const SET_TO =
  / §(?:is|was) §(?:set|fixed|taken|chosen|estimated|assumed|equal) (?:§(?:to|at|as|be) )+/g;
const LONGEST_SIDE = 300;

/** Where the mathematics that ends at `end` begins. */
function startOfSide(flat: string, end: number): number {
  let depth = 0;
  for (let at = end - 1; at >= Math.max(end - LONGEST_SIDE, 0); at--) {
    const character = flat[at]!;
    if (")]}".includes(character)) depth++;
    if ("([{".includes(character) && --depth < 0) return at + 1;
    if (depth > 0) continue;
    const isInNumber = /^\d[.,]\d$/.test(flat.slice(at - 1, at + 2));
    if (",;:=.".includes(character) && !isInNumber) return at + 1;
    if (character !== WORD) continue;
    const word = /^§\p{L}*/u.exec(flat.slice(at, end))![0];
    return flat.slice(at + word.length, end).trim() === "" ? at : at + word.length;
  }
  return Math.max(end - LONGEST_SIDE, 0);
}

function chainsIn(flat: string): Chain[] {
  const chains: Chain[] = [];
  let after = 0;
  for (const { index } of flat.matchAll(/=/g)) {
    const start = Math.max(startOfSide(flat, index), after);
    const side = flat.slice(start, index).trim();
    const last = chains.at(-1);
    if (last && start === after) last.sides.push(side);
    else {
      if (last) last.rest = flat.slice(after, start).trim();
      chains.push({ sides: [side], rest: "" });
    }
    after = index + 1;
  }
  if (chains.length > 0) chains.at(-1)!.rest = flat.slice(after).trim();
  return chains;
}

function assignmentsIn(statement: Statement, symbols: Symbols): Assignment[] {
  // An item such as `$\beta$: contact rate ($0.5$)`.
  const item = /^([^:§]+?) ?(?::|--+) ?§[^=()]*(?:\((?=\d|\\frac)|[,:] (?=\d|\\frac))([^=]*)$/;
  const flat = symbols.flatten(statement.latex).replace(SET_TO, " = ").replace(item, "$1 = $2");
  return chainsIn(flat).flatMap(({ sides, rest }) => {
    const symbolsOfSides = sides.map((side) => symbols.targets(side));
    const values = [...sides.filter((_, at) => at > 0 && !symbolsOfSides[at]), rest];
    return symbolsOfSides.flatMap((targets = []) =>
      targets.map((target, at) => {
        const forms = values.flatMap((value) => entriesOf(value, targets.length)?.[at] ?? []);
        return { target, amounts: amountsIn(forms.join(" = "), symbols), statement };
      }),
    );
  });
}

/** Proofs and special cases set things to 0 and 1. */
const isTelling = ({ text, names, unit }: Amount): boolean =>
  names.length === 0 && (unit !== undefined || ![0, 1].includes(sizeOf(text)));

/** The values of one sentence or display, which is judged as a whole by its `context`. */
function mentionsIn(
  statements: readonly Statement[],
  context: string,
  symbols: Symbols,
): Mention[] {
  if (NO_SETTING.test(context)) return [];
  const assignments = statements.flatMap((statement) => assignmentsIn(statement, symbols));
  const telling = assignments.filter(
    ({ target, amounts }) => symbols.names.has(target.name) && amounts.some(isTelling),
  );
  const words = context.replace(/\$[^$]*\$/g, " ");
  const isList = telling.length >= 3;
  const isCondition = CONDITION.test(words) && !isList;
  const isSetting = isList || (SETTING.test(words) && !isCondition);
  const isInitial = INITIAL.test(context);
  const hasStarts = assignments.some(({ target }) => target.form === "start");
  const noughts = assignments.filter(({ target }) => target.form === "nought");

  const trusted = ({ target, amounts }: Assignment): readonly Amount[] => {
    if (target.form === "start" || symbols.states.has(target.name)) {
      if (target.form === "plain" && !isInitial) return [];
      if (target.form !== "start" && AT_REST.test(words) && !isInitial) return [];
      const isAlone = telling.length === 0 && !isInitial;
      const isZero = amounts.every(({ text }) => sizeOf(text) === 0);
      return isAlone && (isCondition || (isZero && target.form !== "start")) ? [] : amounts;
    }
    if (amounts.some(isTelling)) return amounts;
    const isAmongValues = !isCondition && telling.length > 0;
    const isDefinition =
      /^\W*where\W*$/i.test(context) && amounts.every(({ names }) => names.length === 0);
    if (isList || isAmongValues || isDefinition) return amounts;
    const guess = "It stands alone in its sentence, and may be a special case.";
    const isNumber = amounts.some(({ names }) => names.length === 0);
    return isSetting &&
      isNumber &&
      /\b(?:fix|set|values?\b)/i.test(words) &&
      !/setting/i.test(words)
      ? withGuess(amounts, guess)
      : [];
  };

  return assignments.flatMap((assignment): Mention[] => {
    const { target, statement } = assignment;
    const isAmongStarts = (hasStarts || noughts.length >= 3) && target.name !== "R";
    let amounts = amountsFor(
      target,
      trusted(assignment),
      isAmongStarts ? "initial" : context,
      symbols,
    );
    if (amounts.length === 0) return [];
    let rank: number = isSetting || isInitial ? RANK.setting : RANK.sentence;
    if (isCondition) amounts = withGuess(amounts, "The sentence gives it for one case only.");
    if (isCondition || amounts[0]!.isPicked) rank = RANK.doubtful;
    const { span, position } = statement;
    return [{ name: target.name, amounts, span, position, rank }];
  });
}

/** The values of a cell such as `$S(0) = 990$, $I(0) = 10$`. */
export const mentionsInCell = (cell: Passage, context: string, symbols: Symbols): Mention[] =>
  mentionsIn([cell], context, symbols);

function displaysOf({ formulas }: Manuscript, symbols: Symbols): Statement[][] {
  const displays = new Map<number, Statement[]>();
  formulas.forEach((formula, position) => {
    const { display, sides, relations, span } = formula;
    if (display === undefined || symbols.model.used.has(formula)) return;
    const bound = relations.findIndex(
      (relation) => !relation.endsWith("=") || /[<>]/.test(relation),
    );
    const latex = `$${sides.slice(0, bound < 0 ? undefined : bound + 1).join(" = ")}$`;
    if (!displays.has(display)) displays.set(display, []);
    displays.get(display)!.push({ latex, span, position, formula });
  });
  return [...displays.values()];
}

export function mentionsInText(
  manuscript: Manuscript,
  sentences: readonly Passage[],
  symbols: Symbols,
): Mention[] {
  const inSentences = sentences.flatMap((passage) => mentionsIn([passage], passage.latex, symbols));
  const inDisplays = displaysOf(manuscript, symbols).flatMap((statements) => {
    const lastSentence = splitOutside(statements[0]!.formula!.lead, /\. (?=[A-Z])/).at(-1)!;
    return mentionsIn(statements, lastSentence, symbols);
  });
  return [...inSentences, ...inDisplays].sort((a, b) => a.position - b.position);
}
