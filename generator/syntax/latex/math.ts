// LaTeX mathematics in the notation of a spec.
import { KermackError } from "../../diagnostics/diagnostic.js";
import { Source, type Span } from "../../diagnostics/source.js";
import {
  type Atom,
  type Doubt,
  isSign,
  isSymbol,
  type Row,
  spanOf,
  splitAt,
  typed,
} from "./atom.js";
import { atomsOf } from "./atoms.js";
import { cellsOf } from "./cases.js";
import { type MathContext, Reading } from "./context.js";
import { differentiated } from "./derivatives.js";
import { readFormula } from "./formula.js";
import { textOfPhrase } from "./phrase.js";
import { raisedOn, spellingOf } from "./symbols.js";
import { stateIn, wholeName } from "./whole-name.js";

export type { MathContext } from "./context.js";

export interface Translation {
  /** A plain formula, with every `*` written. */
  readonly text: string;
  /** The LaTeX of each name in it. */
  readonly names: Map<string, string>;
  /** A sentence for each place that has two readings. */
  readonly guesses: string[];
}

export interface TimeDerivative {
  readonly state: string;
  /** The state as typed. */
  readonly latex: string;
  /** LaTeX. */
  readonly order: string | undefined;
  /** `ordinary`, `caputo`, or the name of another, such as `Caputo-Fabrizio` or `second`. */
  readonly operator: string;
  /** Whether letters name the operator, and the fractal dimension as LaTeX. */
  readonly isNamed?: boolean;
  readonly dimension?: string;
}

function spanOver(latex: string): Span {
  const source = new Source("LaTeX", latex);
  return source.span(0, source.text.length);
}

/** The atoms of a text, or none if it is not well formed. */
function atomsIn(latex: string): Row {
  try {
    return atomsOf(spanOver(latex));
  } catch (error) {
    if (error instanceof KermackError) return [];
    throw error;
  }
}

const latexOf = (row: Row): string => (row.length > 0 ? typed(spanOf(row)) : "");
const among =
  (names: ReadonlySet<string> | undefined) =>
  (name: string): boolean =>
    names?.has(name) ?? false;

export const sentenceOf = ({ span, taken, other }: Doubt): string =>
  `\`${typed(span)}\` is read as ${taken}, and not as ${other}`;

/** The name that a whole text is, with its arguments as LaTeX. `names` may hold `distinctNames`. */
export function nameIn(
  latex: string,
  names?: ReadonlySet<string>,
): { name: string; args: string[] } | undefined {
  const found = wholeName(atomsIn(latex), among(names));
  return found && { name: found.name, args: found.args.map(latexOf) };
}

/** A state's LaTeX without the dot or prime of its derivative. */
function unmarked(symbol: Atom): string {
  const latex = typed(symbol);
  if (symbol.font === "text" && /^\\\w+\{d/.test(latex)) return latex.replace("{d", "{");
  return latex
    .normalize("NFD")
    .replace(/\\[dD]ot(?![a-zA-Z])\s*|\\(?:overset|stackrel)\s*\{[^{}]*\}|\u0307/, "")
    .replace(/\^\s*(?:\{\s*(?:\\prime|')\s*\}|\\prime)|['′’]|\\prime/, "")
    .replace(/^\{([^{}]*|[^{}]*\{[^{}]*\})\}/, "$1")
    .trim();
}

/** The derivative with respect to time that a whole text is. */
export function derivativeIn(
  latex: string,
  names?: ReadonlySet<string>,
): TimeDerivative | undefined {
  const derivative = differentiated(atomsIn(latex));
  const state = derivative && stateIn(derivative.operand, among(names));
  if (!state) return undefined;
  return {
    state: state.name,
    latex: unmarked(state.symbol),
    order: derivative.order && latexOf(derivative.order),
    operator: state.args.length > 1 ? "partial" : derivative.operator,
    ...(derivative.label && { isNamed: true }),
    ...(derivative.dimension && { dimension: latexOf(derivative.dimension) }),
  };
}

/** Throws a `KermackError` for what is not understood. */
export function translate(latex: string, context: MathContext): Translation {
  const span = spanOver(latex);
  const reading = new Reading(context);
  const formula = readFormula(atomsOf(span, reading.doubts), span, reading);
  return {
    text: textOfPhrase(formula),
    names: new Map([...reading.names].map(([name, place]) => [name, typed(place)])),
    guesses: [...new Set(reading.doubts.map(sentenceOf))],
  };
}

/** The rows of a matrix, or one row for a tuple, with each entry as LaTeX. */
export function itemsIn(latex: string): string[][] | undefined {
  let row = atomsIn(latex);
  // A tuple may be transposed, and a matrix may stand in brackets.
  const isWrapped = (): boolean =>
    row.length === 1 &&
    row[0]!.kind === "bracket" &&
    row[0]!.above.every((script) => /^(?:T|t|top|intercal|')$/.test(script[0]?.text ?? ""));
  if (isWrapped()) row = row[0]!.parts[0]!;
  else if (row[0]?.kind !== "table") return undefined;
  if (row.length === 1 && row[0]!.kind === "table") {
    const isMatrix = /matrix|array/i.test(row[0]!.text) && row[0]!.above.length === 0;
    return isMatrix ? cellsOf(row[0]!).map((cells) => cells.map(latexOf)) : undefined;
  }
  const items = splitAt(row, row.some((atom) => isSign(atom, ";")) ? ";" : ",");
  return items.length > 1 ? [items.map(latexOf)] : undefined;
}

function symbolsIn(row: Row): Atom[] {
  return row.flatMap((atom) => [
    ...(isSymbol(atom) ? [atom] : []),
    ...[...atom.parts, ...atom.above].flatMap(symbolsIn),
  ]);
}

/**
 * Longer spellings for the symbols of some formulas that would share a name, as `\phi` and
 * `\varphi` or `V_S` and `V^S` do. They are used wherever they are among the known names.
 */
export function distinctNames(formulas: readonly string[]): Set<string> {
  const spellings = new Map<string, Set<string>>();
  for (const symbol of formulas.flatMap((latex) => symbolsIn(atomsIn(latex)))) {
    const [script] = raisedOn(symbol).scripts;
    const isLabel = script?.every((atom) => isSymbol(atom) || atom.text === "0");
    for (const spelling of [spellingOf(symbol), isLabel && spellingOf(symbol, 1)]) {
      if (!spelling) continue;
      const { usual, exact } = spelling;
      spellings.set(usual, (spellings.get(usual) ?? new Set<string>()).add(exact));
    }
  }
  const shared = [...spellings].filter(([, exact]) => exact.size > 1);
  return new Set(shared.flatMap(([usual, exact]) => [...exact].filter((own) => own !== usual)));
}
