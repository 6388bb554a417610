// The values and meanings that a manuscript gives to the names of its model.
import { attempt } from "../../derive/lazy.js";
import { nameIn, translate } from "../../syntax/latex/math.js";
import type { FoundModel, FoundValue, FoundValues } from "../draft.js";
import type { Formula, Manuscript, Passage } from "../manuscript.js";
import { type Choice, Choices } from "./choice.js";
import { meaningsIn } from "./meanings.js";
import type { Meaning, Mention } from "./mention.js";
import { sizeOf } from "./numbers.js";
import { scenariosOf } from "./scenarios.js";
import { mentionsInText } from "./sentences.js";
import { Symbols } from "./symbols.js";
import { findingsInTable } from "./tables.js";
import { timeSpanIn } from "./time-span.js";
import { commonUnit } from "./units.js";

function sentencesOf({ passages, tables }: Manuscript): Passage[] {
  const placeOf = ({ span }: Passage): string => `${span.source.name}:${span.start}:${span.end}`;
  const cells = new Set(tables.flatMap(({ rows }) => rows.flat().map(placeOf)));
  return passages.filter((passage) => !cells.has(placeOf(passage)));
}

function remarksOnUnit({ unit, text }: Choice, common: string | undefined, meaning = ""): string[] {
  const remarks: string[] = [];
  if (unit && common && unit.name !== common)
    remarks.push(
      `Its unit of time is the ${unit.name}, ` +
        `while others have the ${common}. It was not converted.`,
    );
  if (unit && !unit.isRate && sizeOf(text) > 1 && !/delay|shift|phase/i.test(meaning))
    remarks.push(
      `It is given as a time in ${unit.name}s. ` +
        `If the equations use it as a rate, write 1/(${text}).`,
    );
  return remarks;
}

/** The model's names, those in a printed reproduction number, and those that their values use. */
function namesNeeded({ formulas }: Manuscript, choices: Choices, symbols: Symbols): Set<string> {
  const { names, states } = symbols;
  const isThreshold = (name = ""): boolean =>
    /^R_?(?:0|[cevt]\b|eff)/.test(name) && !names.has(name);
  // An abbreviation keeps its formula, even if a table lists what it comes to.
  const abbreviations = new Set(
    formulas
      .filter(
        ({ sides, relations }) =>
          relations[0] === "=" && !/^[\d.]+(?:$|\s*\\times)/.test(sides[1]!),
      )
      .map(({ sides }) => attempt(() => nameIn(sides[0]!))?.name),
  );
  const printed = formulas
    .filter(({ sides }) => isThreshold(attempt(() => nameIn(sides[0] ?? ""))?.name))
    .flatMap(({ sides }) => sides.slice(1))
    .flatMap((side) => [
      ...(attempt(() => translate(side, { names, states, functions: new Set() }))?.names.keys() ??
        []),
    ]);
  const needed = new Set([
    ...names,
    ...printed.filter(
      (name) => !isThreshold(name) && !abbreviations.has(name) && !/_star|^t$/.test(name),
    ),
  ]);
  for (const name of needed) {
    const used = symbols.model.lets.includes(name) ? [] : (choices.of(name)?.names ?? []);
    for (const other of used) needed.add(other);
  }
  return needed;
}

/** The formulas in which the mentions stand. */
function formulasBehind(
  mentions: readonly Mention[],
  { formulas }: Manuscript,
  symbols: Symbols,
): Set<Formula> {
  const behind = new Set<Formula>();
  for (const { name, span, position } of mentions) {
    for (let at = position; at < formulas.length; at++) {
      const { span: own, sides } = formulas[at]!;
      if (own.source !== span.source || own.start >= span.end) break;
      const targets = symbols.targets(symbols.flatten(`$${sides[0]}$`));
      if (targets?.some((target) => target.name === name)) behind.add(formulas[at]!);
    }
  }
  return behind;
}

export function findValues(manuscript: Manuscript, model: FoundModel): FoundValues {
  const symbols = new Symbols(manuscript, model);
  const sentences = sentencesOf(manuscript);
  const inTables = manuscript.tables.map((table) => findingsInTable(table, symbols));
  const mentions = [
    ...inTables.flatMap((findings) => findings.mentions),
    ...mentionsInText(manuscript, sentences, symbols),
  ];
  const aboutFirst = (list: Meaning[]): Meaning[] =>
    list.sort((a, b) => Number(model.isAbout(b.position)) - Number(model.isAbout(a.position)));
  const meanings = [
    ...aboutFirst(inTables.flatMap((findings) => findings.meanings)),
    ...aboutFirst(sentences.flatMap((sentence) => meaningsIn(sentence, symbols))),
  ];
  const choices = new Choices(mentions, symbols);
  const unit = commonUnit(model.parameters.map((name) => choices.of(name)?.unit));

  const values = new Map<string, FoundValue>();
  for (const name of namesNeeded(manuscript, choices, symbols)) {
    const choice = model.lets.includes(name) ? undefined : choices.of(name);
    const meaning = meanings.find((found) => found.name === name);
    const isBlank = inTables.some(({ blanks }) => blanks.includes(name));
    if (!choice && !((meaning || isBlank) && symbols.names.has(name))) continue;
    const guesses = choice
      ? [
          ...choice.guesses,
          ...choices.remarksOn(choice),
          ...remarksOnUnit(choice, unit, meaning?.text),
        ]
      : [];
    const span = choice?.mention.span ?? meaning?.span;
    values.set(name, { value: choice?.text, meaning: meaning?.text, span, guesses, isBlank });
  }
  return {
    values,
    lines: [...timeSpanIn(sentences, unit, symbols), ...scenariosOf(mentions, choices, symbols)],
    used: formulasBehind(
      mentions.filter(({ name }) => values.get(name)?.value),
      manuscript,
      symbols,
    ),
  };
}
