// What the words before a formula say about it.
import type { SeriesMethod } from "../../../runtime/core/methods.js";
import type { Formula, Manuscript } from "../manuscript.js";
import type { Place } from "./paper.js";

const DISEASE_FREE = new RegExp(
  [
    /\b(?!(?:mosquito|vector|pest)\b)\w+[- ]+free\b|\b[DIV]FE\b|\buninfected\b/.source,
    /\b(?:absence of|without|no) (?:the )?(?:disease|infection)/.source,
  ].join("|"),
  "gi",
);
const ENDEMIC =
  /(?<!non-?)\bendemic\b|\bEEP?\b|\b(?:interior|coexistence|positive) (?:equil|stead)/gi;
const THIRD_KIND = /\b(?:(?:mosquito|vector|pest|predator|strain\W*\d)[- ]+free|boundary|axial)\b/i;
const SPECIAL_CASE = /\b(?:absence of|without|special case|reduces to|if|when|setting|assuming)\b/i;

/** Which of some patterns comes last in a text. */
export function lastNamed<T>(
  text: string,
  patterns: readonly (readonly [T, RegExp])[],
): T | undefined {
  const hits = patterns.flatMap(([meaning, pattern]) =>
    [...text.matchAll(pattern)].map(({ index }) => ({ meaning, index })),
  );
  return hits.sort((a, b) => b.index - a.index)[0]?.meaning;
}

export const placeNamedIn = (text: string): Place | undefined =>
  lastNamed<Place>(text, [
    ["dfe", DISEASE_FREE],
    ["endemic", ENDEMIC],
  ]);

export const lastSentenceOf = ({ lead }: Formula): string =>
  lead
    .trim()
    .split(/(?<=[.!?])\s+(?=[A-Z])/)
    .at(-1)!;

/** An equilibrium that is neither the disease-free nor the endemic one. */
export const isOfThirdKind = (formula: Formula): boolean =>
  THIRD_KIND.test(lastSentenceOf(formula));

export function guessesOnCondition({ passages }: Manuscript, formula: Formula): string[] {
  const { source, start } = formula.span;
  const around = passages.find(
    ({ span }) => span.source === source && span.start <= start && start < span.end,
  );
  const word = SPECIAL_CASE.exec(`${lastSentenceOf(formula)} ${around?.latex ?? ""}`)?.[0];
  return word
    ? [`The formula is taken to hold for all values, but with "${word}" it may be a special case.`]
    : [];
}

export const METHODS: readonly (readonly [SeriesMethod, RegExp])[] = [
  ["hpm", /\bHPM\b|homotopy[- ]perturbation|perturbasi homotopi/gi],
  ["ladm", /\bL?ADM\b|adomian/gi],
  ["ham", /\bHAM\b|[Hh]omotopy[- ][Aa]nalysis/g],
];

export const methodNamedAt = ({ section, lead }: Formula): SeriesMethod | undefined =>
  lastNamed(`${section} ${lead}`, METHODS);
