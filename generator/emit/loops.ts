import { sizeOfAxes } from "../algebra/indices.js";
import { activeGroups, groupsOf } from "../derive/strata/groups.js";
import { indexedAnalysis } from "../derive/strata/indexed.js";
import { Reporter } from "../diagnostics/diagnostic.js";
import { type Model, timeHolder } from "../model/model.js";
import { stringLiteral } from "../print/typescript.js";
import { derivativeOf } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";
import { partialsCode } from "./partials.js";
import { Routine } from "./routine.js";

/** R0 and equilibria of a stratified or large model, in code whose size does not grow with the strata. */
export function loopsCode(unit: ModuleContext, helpers: Set<string>): object {
  const { model, storage } = unit;
  helpers.add("spans");
  const problems = new Reporter();
  const groups = model.infected.length ? problems.attempt(() => groupsOf(model)) : undefined;
  const spansOf = (names: Iterable<string>): string =>
    [...new Set(names)]
      .map((name) => storage.place(name)!)
      .map(({ at, axes }) => `[${at}, ${at + sizeOfAxes(axes)}]`)
      .join(", ");
  const slopes = (part: Model | undefined): object =>
    partialsCode(unit, helpers, part ? derivativeOf(part, unit.plain, new Map()) : []);
  const routine = new Routine(unit, helpers);
  const holdTime = timeHolder(model);
  const known = (groups && indexedAnalysis(model, groups, true)?.diseaseFree) ?? model.diseaseFree;
  return {
    active: spansOf(activeGroups(model)),
    infected: spansOf(groups?.infected ?? []),
    stated: spansOf(model.diseaseFree.map(({ target }) => target.name)),
    noR0:
      !groups &&
      stringLiteral(problems.diagnostics[0]?.message ?? "the spec has no `infected` statement"),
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
