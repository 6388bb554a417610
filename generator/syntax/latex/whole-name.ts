import { type Atom, isBare, isJust, isRound, isSign, isSymbol, type Row, splitAt } from "./atom.js";
import { joinedRun, knownAs, raisedOn, spellingOf } from "./symbols.js";

export interface WholeName {
  readonly name: string;
  readonly symbol: Atom;
  readonly args: readonly Row[];
}

/** A row that is one name, with all its superscripts and any arguments. */
export function wholeName(row: Row, isKnown: (name: string) => boolean): WholeName | undefined {
  const bracket = isRound(row.at(-1)) ? row.at(-1) : undefined;
  const run = bracket ? row.slice(0, -1) : row;
  const goesOn = (atom: Atom, at: number): boolean => {
    const isPart = /^(?:[A-Za-z]|\d+)$/.test(atom.text) && !atom.spaced && isBare(run[at]!);
    return isPart && (atom.kind === "number" || run[at]!.text.length === 1);
  };
  if (!isSymbol(run[0]) || !run.slice(1).every(goesOn)) return undefined;
  const args = bracket ? splitAt(bracket.parts[0]!, ",") : [];
  const isSum = (arg: Row): boolean =>
    arg.length === 0 || arg.some((atom) => isSign(atom, "+", "-"));
  // The star of `S(t)^*` belongs to the name, and the square of `S(t)^2` does not.
  if (args.some(isSum) || (bracket && raisedOn(bracket).scripts.length + bracket.below.length > 0))
    return undefined;
  const joined = joinedRun(run);
  const symbol = { ...joined, above: [...joined.above, ...(bracket?.above ?? [])] };
  const { scripts } = raisedOn(symbol);
  const isFormula = (script: Row): boolean =>
    script.length > 1 && script.some((atom) => isSign(atom, "+", "-", "/"));
  const spelling = scripts.some(isFormula) ? undefined : spellingOf(symbol, scripts.length);
  return spelling && { name: knownAs(spelling, isKnown) ?? spelling.usual, symbol, args };
}

/** The state of a derivative: `S`, `S(t)`, or either in brackets. */
export function stateIn(operand: Row, isKnown: (name: string) => boolean): WholeName | undefined {
  const [first] = operand;
  if (operand.length === 1 && first!.kind === "bracket" && first!.text !== "|" && isBare(first!))
    return stateIn(first!.parts[0]!, isKnown);
  const found = wholeName(operand, isKnown);
  const isOfTime = found?.args.length === 0 || found?.args.some((arg) => isJust(arg, "t"));
  return isOfTime ? found : undefined;
}
