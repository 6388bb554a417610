import type { Span } from "../../diagnostics/source.js";
import { type Atom, isBare, isRound, isSymbol, refuse, type Row } from "./atom.js";

/** Makes a row's span that of the command around it. */
export function stretched(row: Row, whole: Span & { spaced?: boolean }): Row {
  return row.map((atom, at) => ({
    ...atom,
    ...(at === 0 && { start: whole.start, spaced: whole.spaced ?? atom.spaced }),
    ...(at === row.length - 1 && { end: whole.end }),
  }));
}

const isLatin = (atom: Atom): boolean => atom.kind === "letter" && atom.text.length === 1;
const isUnderscore = (atom: Atom): boolean => atom.kind === "command" && atom.text === "_";

/** Joins Latin letters in a row, with any digits and `\_` among them, into words. */
function worded(row: Row): Row {
  const atoms: Atom[] = [];
  for (const atom of row) {
    const last = atoms.at(-1);
    const startsWord = last && (isLatin(last) || last.kind === "word" || isUnderscore(last));
    const goesOn = isLatin(atom) || isUnderscore(atom) || /^\d\w*$/.test(atom.text);
    if (!startsWord || !goesOn || !isBare(last) || atom.spaced) {
      atoms.push(atom);
      continue;
    }
    const { start, spaced } = last;
    atoms[atoms.length - 1] = { ...atom, kind: "word", text: last.text + atom.text, start, spaced };
  }
  return atoms;
}

export function inFont(row: Row, font: string): Row {
  return (font === "text" ? worded(row) : row).map((atom) =>
    isSymbol(atom) ? { ...atom, font: atom.font ?? font } : atom,
  );
}

/** An accent may be set over a name's subscript and argument too, as in `\dot{S_h(t)}`. */
export function accented(row: Row, accent: string, command: Span): Row {
  const [name, ...rest] = worded(row);
  if (!isSymbol(name) || rest.length > 1 || !rest.every(isRound))
    refuse(command, "stands over something other than a name");
  return [{ ...name!, accents: [...name!.accents, accent] }, ...rest];
}

/** Gives a row the blank that stood before the brace or command around it. */
export function spacedAs({ spaced }: { spaced: boolean }, row: Row): Row {
  return row.map((atom, at) => (at === 0 && spaced ? { ...atom, spaced } : atom));
}
