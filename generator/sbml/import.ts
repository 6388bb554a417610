import { didYouMean } from "../../runtime/core/suggest.js";
import { add } from "../algebra/arithmetic.js";
import { type Expr, num, ONE } from "../algebra/expression.js";
import { namesIn, nodesOf } from "../algebra/traverse.js";
import { type Diagnostic, fail, Reporter } from "../diagnostics/diagnostic.js";
import { Source } from "../diagnostics/source.js";
import { loadModel } from "../model/load.js";
import { changesOf } from "./events.js";
import { flowsOf } from "./flows.js";
import { Inventory } from "./inventory.js";
import {
  commentLines,
  DecimalPrinter,
  described,
  notesOf,
  quoted,
  spec,
  type Statement,
} from "./spec-text.js";
import { Translation, type Variable } from "./translation.js";
import { attributeOf, childrenOf, labelOf, XmlFile } from "./xml.js";

const DEFAULT_SPAN = 100;
const MAX_FORMULA = 500_000;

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
  const names = ids.map(
    (id) =>
      states.get(id) ??
      fail(
        "unknown-name",
        undefined,
        `\`${id}\` is not a state of the model`,
        `${didYouMean(id, states.keys()) ?? ""} The states are: ${[...states.keys()].join(", ")}.`.trim(),
      ),
  );
  return names.length ? [{ parts: [`infected ${names.join(", ")}`] }] : [];
}

const formulasOf = (statements: readonly Statement[]): Expr[] =>
  statements.flatMap(({ parts }) => parts.filter((part) => typeof part !== "string"));

/** What only an expression may need, such as a reaction's rate or an unused compartment, is declared only if one does. */
function declarationsOf(translation: Translation, others: readonly Statement[]): Statement[] {
  const { inventory } = translation;
  const statementsOf = (variable: Variable): Statement[] => {
    const { item, name, holder } = variable;
    const formula = (): Statement => ({
      parts: [
        `${item.kind === "reaction" ? "let" : "output"} ${name} = `,
        translation.formulaOf(variable, translation.now),
      ],
    });
    if (!holder) return [described(formula(), item)];
    let value = translation.initialOf(variable);
    if (!value)
      inventory.note(
        item.element,
        `${labelOf(item.element)} has no value${item.kind === "compartment" ? ", so its size is taken as 1" : ""}`,
      );
    value ??= item.kind === "compartment" ? ONE : undefined;
    return [
      described(
        {
          parts: [
            `${holder.role === "param" && holder.name === name && variable.isColumn ? "output " : ""}${holder.role} ${holder.name}`,
            ...(value ? [" = ", value] : []),
          ],
        },
        item,
      ),
      ...(holder.name === name ? [] : [formula()]),
    ];
  };
  const isOptional = (variable: Variable): boolean => {
    const { item, holder, isColumn } = variable;
    const isPlain = item.kind === "parameter" && inventory.originalOf(item) === item;
    return (
      item.kind === "reaction" ||
      (holder?.role === "param" && !(isPlain ? translation.initialOf(variable) : isColumn))
    );
  };
  const all = translation.all();
  const made = new Map(
    all
      .filter((variable) => !isOptional(variable))
      .map((variable) => [variable, statementsOf(variable)]),
  );
  for (let fresh = [...others, ...[...made.values()].flat()]; fresh.length > 0;) {
    const used = namesIn(formulasOf(fresh));
    fresh = all
      .filter((variable) => !made.has(variable) && used.has(variable.name))
      .flatMap((variable) => made.set(variable, statementsOf(variable)).get(variable)!);
  }
  for (const { item } of all.filter(
    (own) => !made.has(own) && own.item.kind === "parameter" && !translation.initialOf(own),
  ))
    inventory.note(
      item.element,
      `${labelOf(item.element)} has no value and no use, and is left out`,
    );
  return all.flatMap((variable) => made.get(variable) ?? []);
}

function sectionsOf(
  translation: Translation,
  infected: readonly string[] | undefined,
  reporter: Reporter,
): Statement[][] {
  const { inventory, math, now, start, names } = translation;
  const { own } = inventory;
  const flows = (reporter.attempt(() => flowsOf(translation, infected ?? [])) ?? []).map(
    ({ from, to, rate, reaction }) =>
      described(
        { parts: [`${from ?? ""} -> ${to ? `${to} ` : ""}: `.trimStart(), rate] },
        reaction,
      ),
  );
  const equations = reporter.each(
    translation.all().filter(({ item }) => item.rateRule),
    ({ name, item }): Statement => ({
      parts: [`${name}' = `, math.formulaIn(item.rateRule, now)!],
    }),
  );
  const changes = changesOf(translation, reporter).map(({ event, time, values }): Statement => ({
    comment: [attributeOf(event, "name") ?? attributeOf(event, "id"), notesOf(event)]
      .filter(Boolean)
      .join(". "),
    parts: [
      "at ",
      time,
      ...[...values].flatMap(([name, value], at) => [`${at ? "," : ":"} ${name} = `, value]),
    ],
  }));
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
  const [params, states, outputs] = [
    /^(?:output )?param \w/,
    /^state/,
    /^(?:let|output) \w+ =/,
  ].map((role) => declared.filter(({ parts }) => role.test(parts[0] as string))) as [
    Statement[],
    Statement[],
    Statement[],
  ];
  const clock = states.length ? undefined : names.fresh("clock");
  const end = translation.attributeValue(own, "end");
  const infection = infectedOf(
    translation,
    infected ?? attributeOf(own, "infected")?.split(/\s+/) ?? [],
  );
  return [
    params,
    [
      ...states,
      ...(clock
        ? [
            {
              comment: "The model has no differential equation, and a spec needs a state.",
              parts: [`state ${clock} = 0\n${clock}' = 1`],
            },
          ]
        : []),
      ...infection,
      ...diseaseFree,
    ],
    ...[outputs, flows, equations, changes],
    [
      {
        comment: end ? "" : "SBML gives no end time.",
        parts: ["time ", start, " to ", end ?? add(start, num(DEFAULT_SPAN))],
      },
    ],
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
  const hidden = nodesOf(formulasOf(sections.flat())).flatMap((part) =>
    part.kind === "call" && items.has(part.name) && !["pi", "Gamma"].includes(part.name)
      ? [part.name]
      : [],
  );
  if (hidden.length > 0)
    sections = sectionsOf(new Translation(inventory, hidden), infected, reporter);
  if (formulasOf(sections.flat()).some(({ size }) => size > MAX_FORMULA))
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
