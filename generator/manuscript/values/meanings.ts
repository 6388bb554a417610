// What the sentences of a manuscript call its symbols.
import type { Passage } from "../manuscript.js";
import { plainText } from "../read/plain-text.js";
import { anyOf } from "./flat-text.js";
import { type Meaning, meaningOf } from "./mention.js";
import type { Symbols } from "./symbols.js";

const VERB = anyOf(
  /denot(?:es?|ing|a)|represent(?:s|ing|a)?|stands for|describes|measures|indicates/,
  /refers to|désigne|représente|bezeichnet/,
).source;
const COPULA = String.raw`(?:is|be|being|is called|is defined as|es|é|est|ist)`;
const ARTICLE = String.raw`(?:the|an?|el|la|le|o|die|der|das)`;
const UNIT = "(?: (?:per )?(?:day|week|month|year)s?)";
const DEFINED = new RegExp(
  String.raw`^${UNIT}?,? ?(?:which )?(?:(?:${VERB}) (?:${ARTICLE} )?|${COPULA} ${ARTICLE} )(.+)`,
);
const PHRASE_END =
  /[;:]|[.,](?: |$)| \(| (?:and|while|whereas|with|y|e|et|und) \$| (?:and|so) (?:the|is|we|it)\b/;
const NOT_IN_A_NAME = new Set(
  `the a an of at by with and or to in into is are be as for from that where which on let if when
  namely called denoted respectively its their this these each all than between both we same`.split(
    /\s+/,
  ),
);
const NOUN_OF_PARAMETER = anyOf(
  /\S (?:rates?|coefficient|probability|fraction|proportion|period|efficacy)$/,
  /\S (?:capacity|order|size|population|factor|constant)$/,
);
const NOUN_OF_STATE = anyOf(
  /suscept|expos|infect|recover|remov|vaccinat|quarantin|hospital|treated|latent/,
  /isolated|symptomatic|immune|dead|deceased|cells|virus|bacteria/,
);
// What is said of a symbol in an argument, and phrases that run on into a display.
const NO_MEANING = anyOf(
  /^(?:(?:positive|non-?negative|unique|only) )*(?:root|solution|counter|constant$|parameter$)/,
  /\b(?:of|by|as|to|in|that|following)$/,
);
const MOST_WORDS = 25;

/** The last words of "… at the recovery rate", back to the article. */
function nounBefore(before: string): string {
  const words = /[\p{L}/ -]*$/u.exec(before.slice(-100))![0].trim().split(" ");
  const start = words.findLastIndex((word) => NOT_IN_A_NAME.has(word.toLowerCase()));
  return words.length - start > 5 ? "" : words.slice(start + 1).join(" ");
}

function phraseFor(before: string, after: string, isState: boolean): string | undefined {
  const isItem = before.trim() === "" || /^\\textbf\{$/.test(before.trim());
  const inItem = isItem ? /^[} ]*(?::|-+|–|—)[} ]*(\p{L}.*)/u.exec(after)?.[1] : undefined;
  // "$\beta$ is the contact rate, $\gamma$ the recovery rate"
  const elliptic = /(?:,|\band) $/.test(before) ? /^ the (.+)/.exec(after)?.[1] : undefined;
  const isObject = /\b(?:of|in|on|if|when|to|than|at) $/i.test(before);
  const defined = isObject ? undefined : DEFINED.exec(after)?.[1];
  const phrase = inItem ?? defined ?? elliptic;
  if (phrase) return phrase.split(PHRASE_END)[0];
  const noun = nounBefore(before.replace(/[ ,]*\(? ?$/, ""));
  const isListed = /, $/.test(before) && !/^[,.;]/.test(after);
  return !isListed && (isState ? NOUN_OF_STATE : NOUN_OF_PARAMETER).test(noun) ? noun : undefined;
}

export function meaningsIn(passage: Passage, symbols: Symbols): Meaning[] {
  const latex = passage.latex.replace(/[\s~]+/g, " ");
  return [...latex.matchAll(/\$([^$]+)\$/g)].flatMap(({ 0: whole, 1: math, index }) => {
    const [symbol = ""] = symbols.flatten(`$${math}$`).split(/=|>|\\geq?\b|\\in\b/);
    const target = symbols.target(symbol);
    if (!target || target.form !== "plain") return [];
    const before = latex.slice(Math.max(index - 200, 0), index);
    const after = latex.slice(index + whole.length, index + whole.length + 400);
    // The last of "$a$ and $b$ denote …" is not what the words name.
    if (/\$,? and $/.test(before) && /^ (?:denote|represent) /.test(after)) return [];
    const phrase = phraseFor(before, after, symbols.states.has(target.name));
    if (!phrase || phrase.split("$").length % 2 === 0) return [];
    const text = plainText(phrase).trim();
    if (NO_MEANING.test(text)) return [];
    return text && text.split(" ").length <= MOST_WORDS ? [meaningOf(target, text, passage)] : [];
  });
}
