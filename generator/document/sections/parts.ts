import { symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Part, Rule, Split } from "../../derive/reproduction/parts.js";
import { type Document, namesOf, numeral, type Prose, prose, R0 } from "../document.js";

const MAX_LISTED_STATES = 8;

const RULES: Readonly<Record<Rule, string>> = {
  max: "It is the largest of the numbers of infections that cannot reinfect each other:",
  sum: "It is the sum of what each route of infection contributes:",
  "geometric mean": "It is the geometric mean of the steps of the cycle:",
  "root of squares": "Its square is the sum of the squares of each cycle's own number:",
  quadratic: "It joins infection within one type of case and the cycles between types:",
};

const KINDS = { strain: "the strain of", host: "sustained by", cycle: "the cycle through" };

function meaningOf({ kind, states, into }: Part): Prose {
  const more = states.length - MAX_LISTED_STATES;
  const listed = namesOf(states.slice(0, MAX_LISTED_STATES));
  const names = more > 0 ? prose`${listed} and ${more} more` : listed;
  if (kind === "route") return prose`passed on from ${names}`;
  if (kind === "step") return prose`from ${names} to ${symbol(into!)}`;
  return prose`${KINDS[kind]} ${names}`;
}

/** Each part, followed by its own parts. */
const allParts = (split: Split | undefined): Part[] =>
  split?.parts.flatMap((part) => [part, ...allParts(part.split)]) ?? [];

export function describeParts(document: Document, analysis: Analysis): void {
  const split = analysis.parts();
  if (!split) return;
  const parts = allParts(split);
  for (const part of parts) document.assumeKnown(part.symbol);
  document.paragraph(RULES[split.rule]);
  document.formulas([[R0, split.combination]]);
  document.table(
    ["Part", "Meaning", "Value"],
    parts.map((part) => [part.symbol, meaningOf(part), numeral(part.value)]),
  );
  const written = parts.filter(({ formula }) => formula);
  if (written.length === 0) return;
  const formulas = analysis.context.abbreviator.shorten(
    written.map((part) => part.split?.combination ?? part.formula!),
  );
  document.formulas(written.map((part, at) => [part.symbol, formulas[at]!]));
}
