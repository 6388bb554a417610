// The further columns of a table of values, as scenarios.
import { RESERVED } from "../../syntax/vocabulary.js";
import type { SpecLine } from "../draft.js";
import { type Choices, isSame } from "./choice.js";
import type { Mention } from "./mention.js";
import type { Symbols } from "./symbols.js";

function nameFor(heading: string, taken: Set<string>): string {
  const words =
    heading
      .replace(/\(.*\)/, "")
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const plain = words.slice(0, 4).join("_");
  const stem = /^[a-z]/.test(plain) && !RESERVED.includes(plain) ? plain : `case_${plain || 1}`;
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}_${count}`;
  taken.add(name);
  return name;
}

export function scenariosOf(
  mentions: readonly Mention[],
  choices: Choices,
  symbols: Symbols,
): SpecLine[] {
  const { parameters, states } = symbols.model;
  const relevant = mentions.filter(
    ({ name }) => parameters.includes(name) || states.includes(name),
  );
  const headings = new Set(relevant.flatMap(({ scenario }) => scenario ?? []));
  const taken = new Set(["baseline", "default"]);
  return [...headings].flatMap((heading): SpecLine[] => {
    const column = relevant.filter(({ scenario }) => scenario === heading);
    const settings = new Map<string, string>();
    const guesses = new Set([
      `The values under "${heading}" were made a scenario, and not the defaults.`,
    ]);
    for (const { name, amounts } of column) {
      const usual = choices.of(name)?.text;
      if (settings.has(name) || amounts.some(({ text }) => usual && isSame(text, usual))) continue;
      const number = amounts.find(({ names }) => names.length === 0);
      if (number) settings.set(name, `${name} = ${number.text}`);
      const remarks = number?.guesses ?? [`Its formula ${amounts[0]!.text} was left out.`];
      for (const remark of remarks) guesses.add(`${name}: ${remark}`);
    }
    if (settings.size === 0) return [];
    const text = `scenario ${nameFor(heading, taken)}: ${[...settings.values()].join(", ")}`;
    return [{ text, span: column[0]!.span, guesses: [...guesses] }];
  });
}
