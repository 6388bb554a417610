// How a symbol with its scripts and accents is spelled as a name of a spec.
import { RESERVED } from "../vocabulary.js";
import { type Atom, isBare, isRound, isSign, isSymbol, type Row } from "./atom.js";

const SIGN_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    infty: "inf",
    dagger: "dagger",
    dag: "dagger",
    circ: "0",
    max: "max",
    min: "min",
    "+": "plus",
    "-": "minus",
    "->": "to",
    "*": "star",
    "'": "prime",
  }),
);
const MAX_RUN = 30;
/** How many further subscripts a name without braces may run over. */
const MAX_PARTS = 2;

/** The spellings of one symbol. */
export interface Spelling {
  readonly usual: string;
  /** Tells `\varphi` from `\phi`, `\mathcal{R}` from `R`, and `V^S` from `V_S`. */
  readonly exact: string;
  /** What a spec may have declared for it, such as `a1` for `a_1`. */
  readonly others: readonly string[];
}

/** A script as a part of a name: `hv`, `i_j` for `i,j`, and `m1` for `-1`. */
export function labelOf(script: Row): string | undefined {
  let label = "";
  for (const [at, atom] of script.entries()) {
    const part = labelPart(atom, script[at + 1]);
    const scripts = [atom.below, ...atom.above].filter(({ length }) => length > 0).map(labelOf);
    if (part === undefined || scripts.includes(undefined)) return undefined;
    label += [part, ...scripts, ...atom.accents].join("_");
  }
  return label.replace(/_+/g, "_").replace(/^_|_$/g, "") || undefined;
}

function labelPart(atom: Atom, next: Atom | undefined): string | undefined {
  if (isSymbol(atom)) return atom.text;
  if (atom.kind === "number") return atom.text.replace(/\W+/g, "_");
  if (isRound(atom)) return labelOf(atom.parts[0]!)?.replace(/^/, "_");
  if (isSign(atom, ",", ";", ":", ".", "/") || atom.text === "_") return "_";
  if (isSign(atom, "-", "+") && next?.kind === "number") return atom.text === "-" ? "m" : "p";
  if (isSign(atom, "-") && next) return "_";
  const word = SIGN_WORDS.get(atom.text);
  return word && `_${word}_`;
}

const isMarking = (atom: Atom): boolean => isSign(atom, "*", "'");

/** A symbol's superscripts without their stars and primes, and those as words. */
export function raisedOn({ above }: Atom): { scripts: Row[]; marks: string[] } {
  const marks: string[] = [];
  const scripts = above.flatMap((script) => {
    let from = 0;
    let to = script.length;
    while (from < to && isMarking(script[from]!)) from++;
    while (from < to && isMarking(script[to - 1]!)) to--;
    for (const { text } of [...script.slice(0, from), ...script.slice(to)])
      marks.push(SIGN_WORDS.get(text)!);
    return from < to ? [script.slice(from, to)] : [];
  });
  return { scripts, marks };
}

/** The name of a symbol whose first `labels` superscripts belong to it. Marks come last. */
export function spellingOf(atom: Atom, labels = 0): Spelling | undefined {
  const { scripts, marks } = raisedOn(atom);
  const below = atom.below.length > 0 ? [labelOf(atom.below)] : [];
  const above = scripts.slice(0, labels).map(labelOf);
  if ([...below, ...above].includes(undefined)) return undefined;
  const joined = (...parts: (string | undefined)[]): string => {
    const name = [...parts, ...atom.accents, ...marks].join("_");
    return name !== "t" && RESERVED.includes(name) ? `${name}_` : name;
  };
  const { text, font } = atom;
  const stem = (font === "var" ? font : "") + text + (font === "cal" ? "_cal" : "");
  const [first = "", ...rest] = below.concat(above);
  const mayJoin = /^\d/.test(first) || (text.length > 2 && /^[A-Z]$/.test(first));
  return {
    usual: joined(text, ...below, ...above),
    exact: joined(stem, ...below, ...above.map((label) => `sup_${label}`)),
    others: mayJoin ? [joined(text + first, ...rest)] : [],
  };
}

/** The spelling that is among some names, if any is. */
export function knownAs(
  spelling: Spelling | undefined,
  isKnown: (name: string) => boolean,
): string | undefined {
  return spelling && [spelling.exact, spelling.usual, ...spelling.others].find(isKnown);
}

/** Letters and digits in a row as one symbol, which has the scripts of the last. */
export function joinedRun(run: Row): Atom {
  const [first] = run as [Atom];
  if (run.length === 1) return first;
  const text = run.map((atom) => atom.text).join("");
  const { start, spaced, font } = first;
  return { ...run.at(-1)!, kind: "word", text, start, spaced, font };
}

const continuesRun = (atom: Atom | undefined): atom is Atom =>
  !!atom && !atom.spaced && (atom.kind === "letter" || /^\d+$/.test(atom.text));

/**
 * The symbols that may start at a place, by the number of their atoms less one: `S`, `SV`, `SV_1`.
 * Without braces, a subscript may go on too, as in `beta_hv`.
 */
export function runsAt(row: Row, at: number): Atom[] {
  const runs = [row[at]!];
  for (let next = row[++at]; continuesRun(next) && runs.length < MAX_RUN; next = row[++at]) {
    const last = runs.at(-1)!;
    const isOpen = last.above.length === 0 && last.below.at(-1)?.end === last.end;
    if (isBare(last)) runs.push(joinedRun([last, next]));
    else if (!isOpen || last.below.filter((atom) => !isBare(atom)).length > MAX_PARTS) break;
    else {
      const below = [...last.below, { ...next, above: [] }];
      runs.push({ ...last, below, above: next.above, end: next.end });
    }
  }
  return runs;
}
