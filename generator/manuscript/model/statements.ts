// The spec's statements for a system, its definitions and its values.
import { lineOf } from "../../diagnostics/source.js";
import { quoted } from "../../sbml/spec-text.js";
import type { FoundValue, SpecLine } from "../draft.js";
import type { Definition, Definitions } from "./definitions.js";
import { readAny, type Reading } from "./reading.js";
import type { System } from "./systems.js";

const escaped = (text: string): string => text.replace(/[()]/g, "\\$&");

/** The order of each equation as spec text, with the names in it. */
export function ordersOf({ equations, context }: System): (Reading | undefined)[] {
  return equations.map(({ order }) => {
    const reading = order === undefined ? undefined : readAny([order], context);
    if (reading instanceof Error) throw reading;
    return reading;
  });
}

/** Equations and lets. A function that always gets the same arguments is a plain let. */
export function dynamicsOf(
  system: System,
  { found, notation }: Definitions,
): { equations: SpecLine[]; lets: SpecLine[] } {
  // A `(t)` after any of these is no doubt, or one that its declaration names.
  const context = { ...system.context, states: new Set([...notation.keys()]) };
  const guessesOf = (reading: Reading): readonly string[] => {
    const again = readAny([reading.latex], context);
    return again instanceof Error || again.text !== reading.text ? reading.guesses : again.guesses;
  };
  const rates = system.rates as readonly Reading[];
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
