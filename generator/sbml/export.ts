import { evaluator } from "../algebra/evaluate.js";
import type { Expr } from "../algebra/expression.js";
import { bindingsOf, instantiator } from "../algebra/indices.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { markupText } from "../formats/markup.js";
import { render } from "../host/templates.js";
import { requireSupport, type Support } from "../model/kinds.js";
import { fileSpan, type Let, type Model } from "../model/model.js";
import { numbersIn, spellingOf } from "../model/reproduction-numbers.js";
import { type System, systemOf } from "../model/system.js";
import { statementsOf } from "../syntax/tree.js";
import { eventsOf, tieWarnings } from "./export-events.js";
import { exportedReactions, idFor } from "./export-reactions.js";
import { Exporter } from "./exporter.js";
import { Ids } from "./ids.js";
import { inMath } from "./write-math.js";
import { OWN_NAMESPACE } from "./xml.js";

/** Orders are covered only where their value is 1, which `checkExportable` sees to. */
const SUPPORT: Support = {
  name: "SBML",
  kinds: ["orders", "strata", "inputs", "changes", "repeats", "events", "delays"],
  code: "unsupported",
};

const MAX_EXPORTED_TERMS = 500_000;

function omissionsOf(model: Model): Diagnostic[] {
  const left = (["scenario", "guess", "claim", "objective"] as const).flatMap((kind) =>
    statementsOf(model.scope.tree.statements, kind).slice(0, 1),
  );
  const ordered = model.states.find(({ order }) => order.kind !== "number");
  const notes = left.map(({ kind, span }) => {
    const message =
      kind === "objective"
        ? "SBML has no place for an objective, so it is left out, and controls are constants"
        : `SBML has no place for \`${kind}\` statements, so they are left out`;
    const help = kind === "scenario" ? "Export one with --scenario." : "Keep the spec.";
    return diagnostic("sbml-note", span, message, help);
  });
  if (!ordered) return notes;
  const message =
    "every order is 1 at these values, so the ordinary model is exported; " +
    "in SBML, changing an order has no effect";
  return [diagnostic("sbml-note", ordered.span, message, "Keep the spec."), ...notes];
}

function leftOutNote({ scope }: Model, { name }: Let, number: string): Diagnostic {
  const message = `the output \`${name}\` is left out, since ${spellingOf(number)} has no formula`;
  return diagnostic("sbml-note", scope.declarations.get(name)!.span, message, "Keep the spec.");
}

function checkExportable({ states, model, values }: System): void {
  if (states.reduce((terms, { rhs }) => terms + rhs.size, 0) > MAX_EXPORTED_TERMS)
    fail(
      "limit",
      fileSpan(model),
      "with its strata written out, the model is past the limit of 500,000 terms for SBML",
      "Give each sum over an index a `let`, so that it is written once.",
    );
  const numberOf = evaluator(values);
  const fractional = states.find(({ order }) => numberOf(order) !== 1);
  if (fractional)
    fail(
      "unsupported",
      fractional.span,
      `\`${fractional.name}\` has a fractional order, and SBML has only ordinary derivatives, ` +
        "without memory",
      "To export the ordinary model, set each order to 1 with --set.",
    );
}

/** The model as SBML Level 3 Version 2. `numbers` holds the formulas of R0 and Rt, if any. */
export function exportSbml(
  model: Model,
  numbers: ReadonlyMap<string, Expr>,
): { xml: string; diagnostics: Diagnostic[] } {
  requireSupport(model, SUPPORT);
  const system = systemOf(model);
  checkExportable(system);
  const exporter = new Exporter(system, new Ids([]), numbers);
  const { math, numberOf, names, single } = exporter;
  const instantiate = instantiator();
  const columns = model.lets.filter(({ isOutput }) => isOutput);
  const outputs = columns.filter(({ name }) => model.scope.roleOf(name) === "output");
  const leftOut: Diagnostic[] = [];
  for (const output of outputs) {
    const { value, variables } = output;
    const lacking = numbersIn([value]).find((name) => !numbers.has(name));
    if (lacking) leftOut.push(leftOutNote(model, output, lacking));
    // Writing a reference to an output makes the exporter define it.
    else for (const binding of bindingsOf(variables)) math(instantiate(value, binding));
  }
  const events = eventsOf(model, exporter);
  exporter.parameters.push(
    ...system.parameters.map((own) => ({
      ...exporter.valued(own),
      constant:
        !exporter.assigned.has(own.name) &&
        !columns.some(({ name }) => name === own.name.split("[")[0]),
    })),
  );
  for (const { name, equation } of system.states)
    if (equation)
      exporter.rules.push({
        kind: "rateRule",
        id: exporter.idOf(name),
        math: math(equation.marked),
      });
  const parts = {
    species: system.states.map((state) => exporter.valued(state)),
    reactions: exportedReactions(system, exporter),
    events,
    diseaseFree: [...system.diseaseFree].map(([name, { value }]) => ({
      id: exporter.idOf(name),
      math: math(value),
    })),
  };
  exporter.finish();
  const end = model.end && numberOf(single(model.end));
  const xml = render("sbml/model.xml", {
    ...exporter,
    ...parts,
    namespace: OWN_NAMESPACE,
    title: markupText(model.title),
    compartment: names.fresh("population"),
    start: String(numberOf(exporter.start())),
    end: Number.isFinite(end) && String(end),
    deterministic: markupText(model.deterministic?.reason ?? ""),
    infected: system.infected.map((name) => exporter.idOf(name)).join(" "),
    reactions: parts.reactions.map((reaction) => ({
      ...reaction,
      id: names.fresh(idFor(reaction)),
    })),
    identity: inMath("<lambda><bvar><ci>x</ci></bvar><ci>x</ci></lambda>"),
  });
  return { xml, diagnostics: [...leftOut, ...tieWarnings(model, exporter), ...omissionsOf(model)] };
}
