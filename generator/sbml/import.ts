import { didYouMean } from "../../runtime/core/suggest.js";
import { add } from "../algebra/arithmetic.js";
import { integerOf, num, ONE, same } from "../algebra/expression.js";
import { nodesOf } from "../algebra/traverse.js";
import { type Diagnostic, fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import { loadModel } from "../model/load.js";
import { type Declaration, declarationsOf } from "./declarations.js";
import { changesOf } from "./events.js";
import { type End, flowsOf, type ImportedFlow } from "./flows.js";
import { Inventory } from "./inventory.js";
import {
  commentLines,
  DecimalPrinter,
  described,
  formulasOf,
  notesOf,
  quoted,
  spec,
  type Statement,
} from "./spec-text.js";
import { Translation } from "./translation.js";
import { attributeOf, childrenOf, XmlFile } from "./xml.js";

const DEFAULT_SPAN = 100;
const MAX_FORMULA_SIZE = 500_000;

export interface ImportOptions {
  /** The file name that diagnostics show. */
  readonly name?: string;
  /** The ids of the infected species. */
  readonly infected?: readonly string[] | undefined;
}

export interface Imported {
  readonly spec: string;
  readonly diagnostics: readonly Diagnostic[];
}

function infectedOf(translation: Translation, ids: readonly string[]): Statement[] {
  const states = new Map(
    translation
      .all()
      .flatMap(({ item, holder }) =>
        holder?.role === "state" ? [[item.id, holder.name] as const] : [],
      ),
  );
  const refuse = (id: string): never => {
    const listing = `The states are: ${[...states.keys()].join(", ")}.`;
    const help = `${didYouMean(id, states.keys()) ?? ""} ${listing}`.trim();
    return fail("unknown-name", undefined, `\`${id}\` is not a state of the model`, help);
  };
  const names = ids.map((id) => states.get(id) ?? refuse(id));
  return names.length ? [{ parts: [`infected ${names.join(", ")}`] }] : [];
}

function sideOf(ends: readonly End[]): Statement["parts"] {
  return ends.flatMap(({ name, count }, at) => {
    const plus = at ? " + " : "";
    if (same(count, ONE)) return [plus, name];
    if (integerOf(count) !== undefined) return [plus, count, ` ${name}`];
    return count.kind === "symbol" ? [plus, count, `*${name}`] : [plus, "(", count, `)*${name}`];
  });
}

function flowLine({ takes, gives, rate, reaction }: ImportedFlow): Statement {
  const arrow = `${takes.length ? " " : ""}->${gives.length ? " " : ""}`;
  return described({ parts: [...sideOf(takes), arrow, ...sideOf(gives), " : ", rate] }, reaction);
}

const clockLine = (name: string): Statement => ({
  comment: "The model has no differential equation, and a spec needs a state.",
  parts: [`state ${name} = 0\n${name}' = 1`],
});

function timeLine(translation: Translation): Statement {
  const { start, inventory } = translation;
  const end = translation.attributeValue(inventory.own, "end");
  return {
    comment: end ? "" : "SBML gives no end time.",
    parts: ["time ", start, " to ", end ?? add(start, num(DEFAULT_SPAN))],
  };
}

function sectionsOf(
  translation: Translation,
  infected: readonly string[] | undefined,
  reporter: Reporter,
): Statement[][] {
  const { inventory, math, now, names } = translation;
  const { own } = inventory;
  const reactions = reporter.attempt(() => flowsOf(translation, infected ?? []));
  const flows = (reactions?.flows ?? []).map(flowLine);
  const { notEvents } = reactions ?? {};
  const equations = reporter.each(
    translation.all().filter(({ item }) => item.rateRule),
    ({ name, item }): Statement => ({
      parts: [`${name}' = `, math.formulaIn(item.rateRule, now)!],
    }),
  );
  const changes = changesOf(translation, reporter);
  const diseaseFree = childrenOf(own, "dfe").map((rule): Statement => ({
    parts: [
      `dfe ${translation.variable(attributeOf(rule, "state"), rule).name} = `,
      math.formulaIn(rule, now) ?? inventory.file.invalid(rule, "a formula is missing"),
    ],
  }));
  const declared =
    reporter.attempt(() =>
      declarationsOf(translation, [...flows, ...equations, ...changes, ...diseaseFree]),
    ) ?? [];
  reporter.throwIfErrors();
  const section = (name: Declaration["section"]): Statement[] =>
    declared.filter((line) => line.section === name);
  const states = section("state").length ? section("state") : [clockLine(names.fresh("clock"))];
  const time = timeLine(translation);
  const infectedIds = infected ?? attributeOf(own, "infected")?.split(/\s+/) ?? [];
  return [
    section("param"),
    [...states, ...infectedOf(translation, infectedIds), ...diseaseFree],
    section("formula"),
    section("past"),
    flows,
    notEvents ? [{ parts: [`deterministic ${quoted(notEvents)}`] }] : [],
    equations,
    changes,
    [time],
  ];
}

/** Writes an SBML model as a spec, or throws a `KermackError` that names all it cannot express. */
export function importSbml(
  xml: string | Uint8Array,
  { name = "model.xml", infected }: ImportOptions = {},
): Imported {
  const reporter = new Reporter();
  const inventory = new Inventory(new XmlFile(name, xml), reporter);
  const { model, items, notes } = inventory;
  let sections = sectionsOf(new Translation(inventory, []), infected, reporter);
  // An id such as `exp` hides the function, so where the spec calls that, the id is renamed.
  const hidden = nodesOf(formulasOf(sections.flat())).flatMap((part) =>
    part.kind === "call" && items.has(part.name) && !["pi", "Gamma"].includes(part.name)
      ? [part.name]
      : [],
  );
  if (hidden.length > 0)
    sections = sectionsOf(new Translation(inventory, hidden), infected, reporter);
  if (formulasOf(sections.flat()).some(({ size }) => size > MAX_FORMULA_SIZE))
    fail(
      "limit",
      inventory.file.spanOf(model),
      "a formula is too large when its functions are written out",
      "Give its parts assignment rules of their own.",
    );
  const title = attributeOf(model, "name") ?? attributeOf(model, "id");
  const head = [
    [
      ...commentLines(`Imported from ${name.replace(/^.*[\\/]/, "")}.`),
      ...[...notes.keys()].flatMap((message) => commentLines(`Note: ${message}.`)),
    ],
    commentLines(notesOf(model)),
    title ? [`model ${quoted(title)}`] : [],
  ];
  const text = spec(head, sections, new DecimalPrinter((word) => items.has(word)));
  loadModel(new Source(`${name} as a spec`, text));
  return { spec: text, diagnostics: [...notes.values()] };
}
