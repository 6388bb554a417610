import { listed } from "../../runtime/core/suggest.js";
import { orError } from "../derive/lazy.js";
import { type Diagnostic, diagnostic, fail, KermackError } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { counted } from "../diagnostics/words.js";
import { loadModel } from "../model/load.js";
import { quoted } from "../sbml/spec-text.js";
import { nameIn } from "../syntax/latex/math.js";
import { findClaims } from "./claims/claims.js";
import type { FoundClaims, FoundModel, FoundValues, SpecLine } from "./draft.js";
import type { Formula, Manuscript } from "./manuscript.js";
import { Definitions } from "./model/definitions.js";
import { infectionOf } from "./model/infection.js";
import { populationSize } from "./model/population.js";
import { derivativeOf } from "./model/derivative.js";
import { declarationOf, dynamicsOf, ordersOf } from "./model/statements.js";
import {
  chooseSystem,
  describeSystem,
  faultOf,
  scopeOf,
  statesOf,
  type System,
  systemsOf,
} from "./model/systems.js";
import { readManuscript } from "./read/manuscript.js";
import { type Paragraph, placeOf, type SpecText, specTextOf } from "./spec-text.js";
import { findValues } from "./values/values.js";

const DEFAULT_SPAN = 100;
const MAX_QUOTED = 70;
const MAX_MENDS = 5;

export interface ManuscriptOptions {
  /** The file name that the spec and diagnostics show. */
  readonly name?: string;
  /** Gives the content of a file that the manuscript reads with `\input`. */
  readonly readFile?: ((path: string) => string | Uint8Array | undefined) | undefined;
  /** The number or label of one of several systems. */
  readonly system?: string | undefined;
  readonly infected?: readonly string[] | undefined;
}

export interface ImportedManuscript {
  readonly spec: string;
  readonly diagnostics: readonly Diagnostic[];
  readonly manuscript: Manuscript;
  readonly model: FoundModel;
  readonly claims: FoundClaims;
  /** The place in the manuscript of each line of the spec, counted from 1. */
  readonly origins: ReadonlyMap<number, Span>;
}

function systemIn(
  manuscript: Manuscript,
  systems: readonly System[],
  { name, system }: ManuscriptOptions,
): System {
  if (systems.length === 0) {
    const help =
      "Kermack looks for equations such as `\\frac{dS}{dt} = …`, " +
      "`\\dot S = …` or `D^\\alpha S = …`.";
    const error = diagnostic(
      "no-system",
      undefined,
      `${name} has no system of differential equations`,
      help,
    );
    throw new KermackError([...manuscript.warnings, error]);
  }
  const chosen = chooseSystem(systems, system);
  const fault = faultOf(chosen);
  if (!fault) return chosen;
  const others =
    systems.length > 1
      ? ` --system picks another of ${systems.map(describeSystem).join("; ")}.`
      : "";
  return fail("no-system", fault.equation.formula.span, fault.message, fault.help + others);
}

/** `--infected` may name the states as the spec or as the manuscript does. */
function statesNamed(names: readonly string[], states: readonly string[]): string[] {
  return names.map((typed) => {
    const found = [typed, nameIn(typed, new Set(states))?.name].find((name) =>
      states.includes(name!),
    );
    return (
      found ??
      fail(
        "unknown-name",
        undefined,
        `--infected ${typed} is no state`,
        `The states are ${listed(states)}.`,
      )
    );
  });
}

/** Once some initial values are given, those that are not are most likely 0. */
function stateLines(
  { states }: FoundModel,
  { values }: FoundValues,
  definitions: Definitions,
): SpecLine[] {
  const hasStart = values.get(states[0]!)?.value !== undefined;
  return states.map((name) => {
    const found = values.get(name);
    if (!hasStart || found?.value !== undefined || found?.isBlank || name.startsWith("S"))
      return declarationOf("state", name, found, definitions);
    const guesses = [
      ...(found?.guesses ?? []),
      `No initial value of ${name} was found, so it is 0.`,
    ];
    return declarationOf(
      "state",
      name,
      { meaning: found?.meaning, span: undefined, value: "0", guesses },
      definitions,
    );
  });
}

function notUnderstood(formulas: readonly Formula[], main: string): Paragraph {
  const quote = ({ sides, relations, span }: Formula): string => {
    const latex = sides
      .map((side, at) => `${side} ${relations[at] ?? ""}`)
      .join(" ")
      .replace(/\s+/g, " ")
      .trim();
    return (
      `${placeOf(span, main)}: ` +
      `${latex.length > MAX_QUOTED ? `${latex.slice(0, MAX_QUOTED)}…` : latex}`
    );
  };
  const head =
    "These displayed equations were not understood as a part of the model or as a claim:";
  return { remarks: formulas.length ? [head, ...formulas.map(quote)] : [], lines: [] };
}

/**
 * A value, scenario or claim that the spec cannot hold becomes a comment, so that the rest serves.
 */
function withoutFaults(
  paragraphs: readonly Paragraph[],
  optional: ReadonlySet<SpecLine>,
  main: string,
): SpecText & { faults: Diagnostic[] } {
  const mended = new Map<SpecLine, SpecLine>();
  for (let round = 0; ; round++) {
    const current = paragraphs.map((own) => ({
      ...own,
      lines: own.lines.map((line) => mended.get(line) ?? line),
    }));
    const text = specTextOf(current, main);
    const loaded = orError(() => loadModel(new Source("the imported spec", text.spec)));
    const errors =
      loaded instanceof KermackError
        ? loaded.diagnostics.filter(({ severity }) => severity === "error")
        : [];
    const before = mended.size;
    const faults = errors.map(({ line: at, message }) => {
      const line = text.statements.get(at!);
      if (line && optional.has(line)) {
        const [, head = ""] = /^((?:param|state) \w+) =/.exec(line.text) ?? [];
        mended.set(line, {
          ...line,
          text: head || `# ${line.text}`,
          guesses: [`\`${line.text}\` is left out, as ${message}.`],
        });
      }
      return diagnostic(
        "import-guess",
        line?.span,
        `the spec needs an edit on its line ${at}: ${message}`,
        "Mend the spec that `import` writes.",
      );
    });
    if (mended.size === before || round === MAX_MENDS) return { ...text, faults };
  }
}

export function importManuscript(
  content: string | Uint8Array,
  given: ManuscriptOptions = {},
): ImportedManuscript {
  const options = { ...given, name: given.name ?? "paper.tex" };
  const { name } = options;
  const manuscript = readManuscript(name, content, options.readFile);
  const systems = systemsOf(manuscript);
  const system = systemIn(manuscript, systems, options);
  const isAbout = scopeOf(manuscript, systems, system);
  const definitions = new Definitions(manuscript, system, isAbout);
  const states = statesOf(system);
  const lets = [...definitions.found.keys()];
  const derivative = derivativeOf(manuscript, system);
  const notation = new Map([
    ...definitions.notation,
    ...ordersOf(system).flatMap((order) => [...(order?.names ?? [])]),
    ...derivative.names,
  ]);
  const parameters = [...notation.keys()].filter(
    (own) => !states.includes(own) && !lets.includes(own),
  );

  const dynamics = dynamicsOf(system, definitions);
  const bare = [
    ...parameters.map((own) => declarationOf("param", own, undefined, definitions)),
    ...states.map((own) => declarationOf("state", own, undefined, definitions)),
    ...dynamics.lets,
  ];
  const named = options.infected && statesNamed(options.infected, states);
  const infection = infectionOf(
    bare,
    dynamics.equations,
    states,
    named,
    populationSize(manuscript, system, parameters),
  );
  const model: FoundModel = {
    states,
    rates: system.rates.map((rate) => ("text" in rate ? rate.text : "")),
    infected: infection.infected,
    parameters,
    lets,
    functions: lets.filter((own) => definitions.found.get(own)!.args.length > 0),
    notation,
    used: new Set([
      ...[...system.equations, ...definitions.found.values()].map(({ formula }) => formula),
      ...derivative.used,
    ]),
    isAbout,
  };
  const values = findValues(manuscript, model);
  const claims = findClaims(manuscript, model, values);

  const isLet = (own: string): boolean =>
    claims.lines.some(({ text }) => text.startsWith(`let ${own} `));
  const further = [...values.values.keys()].filter((own) => !notation.has(own) && !isLet(own));
  const declared = [...parameters, ...further].map((own) =>
    declarationOf("param", own, values.values.get(own), definitions),
  );
  const initial = stateLines(model, values, definitions);
  const hasSpan = values.lines.some(({ text }) => text.startsWith("time "));
  const span = hasSpan
    ? []
    : [
        {
          text: `time 0 to ${DEFAULT_SPAN}`.padEnd(55) + " # not from the manuscript",
          span: undefined,
          guesses: [],
        },
      ];
  const used = new Set([...model.used, ...values.used, ...claims.used]);
  const ofSystems = new Set(
    systems.flatMap(({ equations }) => equations.map(({ formula }) => formula)),
  );
  const unused = manuscript.formulas.filter(
    (formula) => formula.display !== undefined && !used.has(formula) && !ofSystems.has(formula),
  );
  const choice = `system ${systems.indexOf(system) + 1} of ${systems.length} is taken`;
  const listing =
    systems.length > 1
      ? [`Of these, ${choice}. --system picks another.`, ...systems.map(describeSystem)]
      : [];
  const title = manuscript.title
    ? [{ text: `model ${quoted(manuscript.title)}`, span: undefined, guesses: [] }]
    : [];

  const { spec, statements, faults } = withoutFaults(
    [
      { remarks: [`Imported from ${name}.`, ...listing], lines: title },
      { lines: declared },
      { lines: [...initial, ...infection.lines] },
      { lines: dynamics.lets },
      { lines: [...derivative.lines, ...infection.equations] },
      { lines: [...span, ...values.lines] },
      { lines: claims.lines },
      notUnderstood(unused, name),
    ],
    new Set([...declared, ...initial, ...values.lines, ...claims.lines]),
    name,
  );
  const note = (place: Span | undefined, message: string, help?: string): Diagnostic =>
    diagnostic("import-guess", place, message, help);
  const guesses = [...statements.values()]
    .flatMap(({ span: place, guesses: own }) =>
      own.map((guess) => note(place, guess.replace(/\.$/, ""))),
    )
    .filter(({ message }, at, all) => all.findIndex((other) => other.message === message) === at);
  const diagnostics = [
    ...manuscript.warnings,
    ...(systems.length > 1
      ? [
          note(
            system.equations[0]!.formula.span,
            choice,
            `--system picks one of ${systems.map(describeSystem).join("; ")}.`,
          ),
        ]
      : []),
    ...guesses,
    ...claims.lines.flatMap(({ span: place, omission }) =>
      omission ? [note(place, omission, "Check it by hand, or write it in a file of claims.")] : [],
    ),
    ...(model.infected.length
      ? []
      : [
          note(
            undefined,
            "no infected states were recognised, so there is no R0",
            "Name them with --infected.",
          ),
        ]),
    ...(unused.length
      ? [
          note(
            undefined,
            `not understood: ${counted(unused.length, "displayed equation")}`,
            "The spec that `import` writes lists each at its end.",
          ),
        ]
      : []),
    ...faults,
  ];
  const origins = new Map(
    [...statements].flatMap(([line, { span: place }]) => (place ? [[line, place] as const] : [])),
  );
  return { spec, diagnostics, manuscript, model, claims, origins };
}
