// The spec's statements for a system, its definitions and its values.
import { lineOf } from "../../diagnostics/source.js";
import { quoted } from "../../sbml/spec-text.js";
import type { FoundValue, SpecLine } from "../draft.js";
import type { Definition, Definitions } from "./definitions.js";
import { readAny, type Reading } from "./reading.js";
import type { System } from "./systems.js";

const CONSTANT_HISTORY =
  "Before the start, each delayed state is taken to " +
  "have its initial value. `history` gives another.";

const escaped = (text: string): string => text.replace(/[()]/g, "\\$&");

/** The order of each equation as spec text, with the names in it. */
export function ordersOf({ equations, context }: System): (Reading | undefined)[] {
  return equations.map(({ order }) => {
    const reading = order === undefined ? undefined : readAny([order], context);
    if (reading instanceof Error) throw reading;
    return reading;
  });
}

/** Makes a function that reads a formula again, now that it is known which lets can be delayed. */
function delayReader({ context }: System, definitions: Definitions): (first: Reading) => Reading {
  const varying = definitions.varying();
  const states = new Set([...context.states!, ...varying]);
  return (first) => {
    if (!varying.some((name) => first.text.includes(`${name}*(t - `))) return first;
    const again = readAny([first.latex], { ...context, states });
    return again instanceof Error ? first : again;
  };
}

/** Equations and lets. A function that always gets the same arguments is a plain let. */
export function dynamicsOf(
  system: System,
  definitions: Definitions,
): { equations: SpecLine[]; lets: SpecLine[] } {
  const { notation } = definitions;
  const withDelays = delayReader(system, definitions);
  const found = new Map(
    [...definitions.found].map(([name, own]) => [
      name,
      { ...own, reading: withDelays(own.reading) },
    ]),
  );
  // A `(t)` after any of these is no doubt, or one that its declaration names.
  const context = { ...system.context, states: new Set([...notation.keys()]) };
  const guessesOf = (reading: Reading): readonly string[] => {
    const again = readAny([reading.latex], context);
    return again instanceof Error || again.text !== reading.text ? reading.guesses : again.guesses;
  };
  const rates = (system.rates as readonly Reading[]).map(withDelays);
  const texts = [...rates, ...[...found.values()].map(({ reading }) => reading)].map(
    ({ text }) => text,
  );
  const headOf = ({ name, args }: Definition): string =>
    args.length ? `${name}(${args.join(", ")})` : name;
  const callsOf = (start: string): number =>
    texts.join("\n").split(new RegExp(`\\b${escaped(start)}`)).length - 1;
  const isPlain = (own: Definition): boolean =>
    own.args.length > 0 &&
    own.args.every((arg) => arg === "t" || system.context.states!.has(arg) || found.has(arg)) &&
    callsOf(headOf(own)) === callsOf(`${own.name}(`);
  const plain = [...found.values()].filter(isPlain);
  const tidy = (text: string): string =>
    plain.reduce(
      (own, one) => own.replace(new RegExp(`\\b${escaped(headOf(one))}`, "g"), one.name),
      text,
    );

  const orders = ordersOf(system);
  const equations = system.equations.map(({ state, formula }, at) => {
    const order = orders[at]?.text;
    const left =
      order === undefined
        ? `d${state}/dt`
        : `D^${/^[\w.]+$/.test(order) ? order : `(${order})`} ${state}`;
    return {
      text: `${left} = ${tidy(rates[at]!.text)}`,
      span: formula.span,
      guesses: guessesOf(rates[at]!),
    };
  });
  const lets = [...found.values()].map((own) => ({
    text: tidy(`let ${headOf(own)} = ${own.reading.text}`),
    span: own.formula.span,
    guesses: [...guessesOf(own.reading), ...own.guesses],
  }));
  const delayable = [...system.context.states!, ...definitions.varying()];
  const hasDelay = ({ text }: SpecLine): boolean =>
    delayable.some((name) => new RegExp(`\\b${name}\\(t - `).test(text));
  const first = [...equations, ...lets].find(hasDelay);
  if (first) first.guesses = [...first.guesses, CONSTANT_HISTORY];
  return { equations, lets };
}

export function declarationOf(
  role: "param" | "state",
  name: string,
  found: FoundValue | undefined,
  definitions: Definitions,
): SpecLine {
  const { value, meaning, span, guesses = [] } = found ?? {};
  const unread = definitions.unread.get(name);
  const isTimed = role === "param" && definitions.timed.has(name);
  const doubt = unread
    ? `${name} is taken as a constant, since its formula ` +
      `on line ${lineOf(unread.span)} is not understood.`
    : isTimed &&
      `${name}(t) is taken as a constant, and not as a function of time or as ${name}*t.`;
  const parts = [
    role,
    name,
    ...(value === undefined ? [] : ["=", value]),
    ...(meaning ? [quoted(meaning)] : []),
  ];
  return {
    text: parts.join(" "),
    span: span ?? unread?.span,
    guesses: [...guesses, ...(doubt ? [doubt] : [])],
  };
}
