// Each flow statement as one reaction of SBML, for each stratum.
import type { Expr } from "../algebra/expression.js";
import { bindingsOf, instantiator } from "../algebra/indices.js";
import { markupText } from "../formats/markup.js";
import type { Participant, Target } from "../model/model.js";
import { reactionsOf } from "../model/reactions.js";
import type { System } from "../model/system.js";
import { usualDecimal } from "../print/layout.js";
import type { Exporter } from "./exporter.js";

interface SpeciesReference {
  readonly species: string;
  /** Only a count that is a formula needs one. */
  readonly id?: string;
  readonly stoichiometry?: string;
  readonly constant: boolean;
}

export interface ExportedReaction {
  readonly reactants: readonly SpeciesReference[];
  readonly products: readonly SpeciesReference[];
  readonly law: string;
  /** The other species that its law uses. */
  readonly modifiers: readonly string[];
  readonly name: string;
}

function referenceTo(species: string, count: Expr, exporter: Exporter): SpeciesReference {
  const isPositive = count.kind === "number" && count.value.sign > 0;
  const stoichiometry = isPositive ? usualDecimal(count.value) : undefined;
  if (stoichiometry) return { species, stoichiometry, constant: true };
  const id = exporter.names.fresh(`${species}_count`);
  const constant = !exporter.moves(count);
  const math = exporter.math(count);
  if (constant) exporter.initialAssignments.push({ id, math });
  else exporter.rules.push({ kind: "assignmentRule", id, math });
  return { species, id, constant };
}

export function exportedReactions(
  { states, model }: System,
  exporter: Exporter,
): ExportedReaction[] {
  const instantiate = instantiator();
  const speciesIds = new Set(states.map(({ name }) => exporter.idOf(name)));
  return reactionsOf(model).flatMap(({ takes, gives, variables, rate, description }) =>
    bindingsOf(variables).map((binding) => {
      const referenceOf = ({ target, count }: Participant): SpeciesReference => {
        const { name } = instantiate(target, binding) as Target;
        return referenceTo(exporter.idOf(name), instantiate(count, binding), exporter);
      };
      const reactants = takes.map(referenceOf);
      const products = gives.map(referenceOf);
      const law = exporter.math(instantiate(rate, binding));
      const used = new Set([...law.matchAll(/<ci>(\w+)/g)].map(([, id]) => id!));
      for (const { species } of [...reactants, ...products]) used.delete(species);
      const modifiers = [...used].filter((id) => speciesIds.has(id));
      return { reactants, products, law, modifiers, name: markupText(description) };
    }),
  );
}

export function idFor({ reactants, products }: ExportedReaction): string {
  const [from, to] = [reactants, products].map(
    (side) => side.map(({ species }) => species).join("_") || "outside",
  );
  return `${from}_to_${to}`;
}
