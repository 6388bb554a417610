import { sumOf, total } from "../../algebra/arithmetic.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { fileSpan, type Model } from "../../model/model.js";
import { infectedSpan } from "../caveats.js";
import { zeroer } from "../guards.js";
import { arraySources } from "../reproduction/effective.js";
import { splitSources } from "../reproduction/split-sources.js";

const HELP = "Give their rate with --cases, as in --cases 'beta*S*I/N'.";

/** The rate of new infections, as R0 counts them, and the states that they enter. */
export function incidenceOf(model: Model): { rate: Expr; into: string[] } {
  const isWhole = model.infected.every(
    ({ target, variables }) => target.args.length === variables.length,
  );
  const equations = model.equations.map(({ target }) => target.name);
  if (model.infected.length === 0 || !isWhole || new Set(equations).size < equations.length)
    fail(
      "usage",
      fileSpan(model),
      "the spec does not say what the new infections of whole states are",
      HELP,
    );
  const { states, infected, sources } = arraySources(model);
  const { splits } = splitSources(
    sources.map((source) => ({ ...source, from: source.from?.name, to: source.to?.name })),
    { states, infected, withoutDisease: zeroer(infected), span: infectedSpan(model) },
  );
  const rates = sources.map(({ variables }, at) =>
    variables.reduce<Expr>((body, variable) => total(variable, body), sumOf(splits[at]!.counted)),
  );
  const into = sources.flatMap(({ to }, at) => (isZero(rates[at]!) ? [] : to!.name));
  return { rate: sumOf(rates), into: [...new Set(into)] };
}
