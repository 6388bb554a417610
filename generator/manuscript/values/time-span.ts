// The span of the manuscript's simulations, where it states just one.
import type { SpecLine } from "../draft.js";
import type { Passage } from "../manuscript.js";
import { wordsOf } from "./flat-text.js";
import type { Symbols } from "./symbols.js";
import { timeUnitIn } from "./units.js";

const OF_A_RUN = /simulat|integrated|solved|\brun\b|numerical/i;
const END = String.raw`([1-9]\d*(?:\.\d+)?)(?![\d^]|,\d| ?\\times)`;
const UNIT = "(days|weeks|months|years|hours)";
const RUN = String.raw`(?:simulat\w+|integrated|solved|run)(?: (?:the|model|system|is|was))*`;
const SPANS = [
  String.raw`(?:\bt ?\\in|time (?:interval|span)(?: of)?) ?\[ ?0 ?, ?${END} ?\] ?${UNIT}?`,
  String.raw`\b0 ?\\leq? ?t ?\\leq? ?${END} ?${UNIT}?`,
  String.raw`(?:final time|time horizon) (?:of |is )?(?:\S+ ?= ?)?${END} ?${UNIT}?`,
  `${RUN}(?: numerically)? (?:for|over) (?:a period of )?${END} ${UNIT}`,
].map((pattern) => new RegExp(pattern));

/** `unit` is the unit of time of the model's rates, if the manuscript gives it. */
export function timeSpanIn(
  sentences: readonly Passage[],
  unit: string | undefined,
  symbols: Symbols,
): SpecLine[] {
  const found = sentences
    .filter(({ latex, position }) => OF_A_RUN.test(latex) && symbols.model.isAbout(position))
    .flatMap(({ latex, span }) => {
      const text = wordsOf(symbols.flatten(latex));
      const [, end, word = ""] = SPANS.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
      return end ? [{ end, span, own: timeUnitIn(word)?.name }] : [];
    });
  const [first] = found;
  if (!first || found.some(({ end, own }) => end !== first.end || (own && unit && own !== unit)))
    return [];
  const guesses = first.own && !unit ? [`The rates were taken to be per ${first.own}.`] : [];
  return [{ text: `time 0 to ${first.end}`, span: first.span, guesses }];
}
