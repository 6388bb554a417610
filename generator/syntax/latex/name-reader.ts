// Decides where a name ends: `SI` may be one name or two, and `V^S` a name or a power.
import { type Atom, isBare, isRound, isSign, isSymbol, refuse, type Row, typed } from "./atom.js";
import { FUNCTION_WORDS } from "./commands.js";
import type { Reading } from "./context.js";
import { knownAs, labelOf, raisedOn, runsAt, spellingOf } from "./symbols.js";

export interface Named {
  readonly name: string;
  /** The superscripts that are powers. */
  readonly powers: readonly Row[];
}

const USUAL_EXPONENTS = /^(?:[kmnpq]|[a-z]{2,})$/;

/** The name that a symbol has if as many superscripts as possible belong to a known one. */
function knownName(atom: Atom, reading: Reading): string | undefined {
  const nameWith = (labels: number): string | undefined =>
    knownAs(spellingOf(atom, labels), reading.isKnown);
  return nameWith(1) ?? nameWith(0);
}

/** The known names that a row is a product of, if it is one. */
function knownFactors(row: Row, reading: Reading): string[] | undefined {
  const names: string[] = [];
  for (let at = 0; at < row.length;) {
    const runs = isSymbol(row[at]) ? runsAt(row, at) : [];
    const found = runs.map((run) => (isTime(run) ? "t" : knownName(run, reading)));
    const last = found.findLastIndex(Boolean);
    if (last < 0) return undefined;
    names.push(found[last]!);
    at += last + 1;
  }
  return names;
}

const isTime = (atom: Atom): boolean => atom.text === "t" && isBare(atom);

/** The symbol that starts at a place in a row, and how many atoms it takes. */
export function symbolAt(row: Row, at: number, reading: Reading): [symbol: Atom, length: number] {
  const runs = runsAt(row, at);
  const isCall = (run: Atom, k: number): boolean =>
    FUNCTION_WORDS.has(run.text) && row[at + k + 1]?.kind === "bracket";
  const length = 1 + runs.findLastIndex((run, k) => knownName(run, reading) ?? isCall(run, k));
  if (length > 1) {
    const symbol = runs[length - 1]!;
    const head = knownName(runs[0]!, reading);
    const tail = head && knownFactors(row.slice(at + 1, at + length), reading);
    const name = knownName(symbol, reading);
    // Nobody means a product by the spelling of a Greek letter.
    if (tail && name && !/^[A-Za-z][a-z]{2}/.test(name))
      reading.doubt(symbol, `the name \`${name}\``, `\`${[head, ...tail].join("*")}\``);
    return [symbol, length];
  }
  // A factor that is a number comes first, so `k1` is a name.
  if (runs[1] && isBare(runs[0]!) && row[at + 1]!.kind === "number") {
    const product = `\`${runs[0]!.text}*${row[at + 1]!.text}\``;
    if (length === 1) reading.doubt(runs[1], `the name \`${runs[1].text}\``, product);
    return [runs[1], 2];
  }
  return [runs[0]!, 1];
}

/** `0`, `\infty`, `+`, `(1)` and `\text{max}` are no exponents. */
function isPlainLabel(script: Row, reading: Reading): boolean {
  const [first] = script as [Atom];
  if (script.some((atom) => isSign(atom, ","))) return true;
  if (script.length > 1) return false;
  if (isRound(first)) return first.parts[0]!.length === 1;
  if (isSymbol(first)) return first.font === "text" && !knownName(first, reading);
  return first.kind === "mark" || first.kind === "command" || first.text === "0";
}

/** Whether a superscript belongs to the name, and whether that is sure. */
function judge(atom: Atom, script: Row, reading: Reading): [isLabel: boolean, isSure: boolean] {
  const whole = knownAs(spellingOf(atom, 1), reading.isKnown);
  const base = knownAs(spellingOf(atom), reading.isKnown);
  if (isPlainLabel(script, reading)) return [true, true];
  const isNumber = script.length === 1 && script[0]!.kind === "number";
  if (!isNumber && !script.every(isSymbol)) return [false, true];
  if (whole?.includes("_sup_")) return [true, true];
  if (isNumber && whole) return [!base || script[0]!.text === "1", !base];
  if (isNumber) return script[0]!.text === "1" && !base ? [true, false] : [false, true];
  const factors = knownFactors(script, reading);
  const holdsState = factors?.some((name) => reading.isState(name)) ?? false;
  if (whole && !(base && factors)) return [true, true];
  if (whole) return [reading.isState(whole) || holdsState, false];
  if (reading.inSpec) return [!base, true];
  if (factors) return holdsState ? [!base, false] : [false, true];
  const isExponent = script.length === 1 && USUAL_EXPONENTS.test(script[0]!.text);
  const isPower = isExponent || script.some(isTime) || (!!base && reading.isState(base));
  return [!isPower, false];
}

/** The name of a symbol, apart from its powers. */
export function readName(atom: Atom, reading: Reading): Named {
  const { scripts } = raisedOn(atom);
  const nameWith = (labels: number): string => {
    const spelling = spellingOf(atom, labels) ?? refuse(atom, "has a subscript that is no label");
    return knownAs(spelling, reading.isKnown) ?? spelling.usual;
  };
  const [script] = scripts;
  if (!script || labelOf(script) === undefined) return { name: nameWith(0), powers: scripts };
  const [isLabel, isSure] = judge(atom, script, reading);
  if (!isSure) {
    const asName = `the name \`${nameWith(1)}\``;
    const asPower = `\`${nameWith(0)}\` to the power \`${script.map(typed).join(" ")}\``;
    reading.doubt(atom, isLabel ? asName : asPower, isLabel ? asPower : asName);
  }
  return { name: nameWith(Number(isLabel)), powers: scripts.slice(Number(isLabel)) };
}

/** The letters of a word such as `\mathrm{SI}`, if it is unknown and each of them is known. */
export function lettersOf(word: Atom, reading: Reading): Row | undefined {
  if (word.kind !== "word" || knownName(word, reading)) return undefined;
  const letters = [...word.text].map((text, at): Atom => {
    const scripts = at < word.text.length - 1 && { below: [], above: [], accents: [] };
    return { ...word, kind: "letter", text, spaced: true, ...scripts };
  });
  const factors = knownFactors(letters, reading);
  if (factors) reading.doubt(word, `\`${factors.join("*")}\``, `the name \`${word.text}\``);
  return factors && letters;
}
