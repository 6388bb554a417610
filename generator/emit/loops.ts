import { sizeOfAxes } from "../algebra/indices.js";
import type { ModuleLoops } from "../derive/for-module.js";
import { type Model, timeHolder } from "../model/model.js";
import { stringLiteral } from "../print/typescript.js";
import { derivativeOf } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";
import { partialsCode } from "./partials.js";
import { Routine } from "./routine.js";

/** R0 and equilibria of a stratified or large model, in code whose size does not grow with the strata. */
export function loopsCode(
  unit: ModuleContext,
  helpers: Set<string>,
  { active, groups, diseaseFree: known, assumptions, noR0 }: ModuleLoops,
): object {
  const { model, storage } = unit;
  helpers.add("spans");
  const spansOf = (names: Iterable<string>): string =>
    [...new Set(names)]
      .map((name) => storage.place(name)!)
      .map(({ at, axes }) => `[${at}, ${at + sizeOfAxes(axes)}]`)
      .join(", ");
  const slopes = (part: Model | undefined): object =>
    partialsCode(unit, helpers, part ? derivativeOf(part, unit.plain, new Map()) : []);
  const routine = new Routine(unit, helpers);
  const holdTime = timeHolder(model);
  return {
    active: spansOf(active),
    infected: spansOf(groups?.infected ?? []),
    stated: spansOf(model.diseaseFree.map(({ target }) => target.name)),
    assumptions: assumptions.map(stringLiteral).join(", "),
    noR0: noR0 !== undefined && stringLiteral(noR0),
    diseaseFree: routine.write(
      known.map((rule) => ({
        ...rule,
        value: unit.plain(holdTime(rule.value)),
        statement: (code) => `${routine.entry("into", rule.target)} = ${code};`,
      })),
    ),
    gains: slopes(groups?.gains),
    rest: slopes(groups?.rest),
  };
}
