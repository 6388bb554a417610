import { type Atom, isSymbol, refuse, type Row } from "./atom.js";
import type { Reading } from "./context.js";
import { Binds, type Phrase, phrase, single } from "./phrase.js";
import { knownAs, raisedOn, runsAt, spellingOf } from "./symbols.js";

export interface IndexedName {
  readonly name: string;
  readonly phrase: Phrase;
  readonly powers: readonly Row[];
  /** Whether its subscripts are the square brackets after it. */
  readonly takesBracket: boolean;
}

/** In a subscript, letters in a row are one label or index variable. */
function subscriptsIn(row: Row): Phrase[] {
  const parts: Phrase[] = [];
  for (let at = 0; at < row.length;) {
    const runs = isSymbol(row[at]) ? runsAt(row, at) : [row[at]!];
    const atom = runs.at(-1)!;
    const text = isSymbol(atom) ? spellingOf(atom)?.usual : atom.text;
    if (!text || atom.parts.length + atom.above.length > 0) refuse(atom, "is not a subscript");
    parts.push(single(text, atom));
    at += runs.length;
  }
  return parts;
}

/** `S[a]` or `S_{a}`, in a spec that declares `S` with an index. */
export function indexedName(
  symbol: Atom,
  next: Atom | undefined,
  reading: Reading,
): IndexedName | undefined {
  const indexedAs = (atom: Atom): string | undefined =>
    knownAs(spellingOf(atom), (name) => reading.isIndexed(name));
  const made = (name: string, subscripts: Row, last: Atom): IndexedName => ({
    name,
    phrase: phrase(Binds.atom, last, [single(name, symbol), "[", ...subscriptsIn(subscripts), "]"]),
    powers: [...raisedOn(symbol).scripts, ...(last === symbol ? [] : last.above)],
    takesBracket: last !== symbol,
  });
  if (!reading.inSpec) return undefined;
  const whole = indexedAs(symbol);
  if (whole && next?.kind === "bracket" && next.text === "[")
    return made(whole, next.parts[0]!, next);
  if (knownAs(spellingOf(symbol), reading.isKnown)) return undefined;
  // `\beta_{h,a}` may be `beta_h[a]` or `beta[h, a]`.
  const cut = symbol.below.findIndex(({ text }) => text === ",");
  const longer = cut > 0 && indexedAs({ ...symbol, below: symbol.below.slice(0, cut) });
  if (longer) return made(longer, symbol.below.slice(cut + 1), symbol);
  const stem = indexedAs({ ...symbol, below: [] });
  return stem ? made(stem, symbol.below, symbol) : undefined;
}
