import { between } from "../../diagnostics/source.js";
import { type Atom, isBare, isSign, isSymbol } from "./atom.js";
import type { Reading } from "./context.js";

function holdsState(atom: Atom, reading: Reading): boolean {
  if (!isSymbol(atom)) return atom.parts.flat().some((part) => holdsState(part, reading));
  const subscript = atom.below.map(({ text }) => text).join("");
  return [atom.text, `${atom.text}_${subscript}`, atom.text + subscript].some((name) =>
    reading.mayBeState(name),
  );
}

/** Doubts a product such as `(SI)(t - \tau)`, which looks like a delay. */
export function doubtLagAsFactor(before: Atom, factor: Atom, reading: Reading): void {
  const [first, second] = factor.kind === "bracket" ? factor.parts[0]! : [];
  const isLag = first?.text === "t" && isBare(first) && isSign(second, "-");
  if (isLag && holdsState(before, reading))
    reading.doubt(between(before, factor), "a product", "a value at that time");
}
