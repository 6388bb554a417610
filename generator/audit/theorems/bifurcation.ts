import { provedDirection } from "../../derive/bifurcation/proved-direction.js";
import { IN_TRANSIT } from "../../derive/delays/totals.js";
import { Space } from "../../derive/global/refute/space.js";
import { directionTheorem } from "../../derive/stability/direction.js";
import type { Proposition } from "../claims.js";
import { type Judgement, undecided, withNotes } from "../finding.js";
import { positivesOf } from "./condition.js";
import { failsAt, type Inquiry, numbersOf } from "./inquiry.js";
import type { Variant } from "./variant.js";

type Bifurcation = Extract<Proposition, { kind: "bifurcation" }>;

/** At one choice of the other parameters. */
export function judgeDirectionAt(
  variant: Variant,
  { parameter, direction }: Bifurcation,
): Judgement {
  const found = variant.analysis.bifurcation(parameter);
  if (!found.direction) return undecided(found.doubt ?? `${parameter} does not take R0 through 1`);
  if (found.direction === direction) return { verdict: "holds", method: "at the values" };
  const judgement = failsAt(variant, [`${parameter}=${Number(found.at.toPrecision(12))}`]);
  return withNotes(
    judgement,
    `There are values at which R0 = 1, and the bifurcation is ${found.direction}.`,
  );
}

export function judgeBifurcation(
  { symbolic, tests, starts, accepts }: Inquiry,
  { parameter, direction }: Bifurcation,
): Judgement {
  if (symbolic.altersLaws()) return undecided(IN_TRANSIT);
  const opposite = direction === "forward" ? "backward" : "forward";
  const positives = positivesOf(tests);
  if (positives.length > 0 && provedDirection(symbolic, parameter, positives) === direction)
    return { verdict: "holds", method: "exact" };
  for (const start of starts) {
    const { always, witnesses } = directionTheorem(start.analysis, parameter);
    if (always === direction) return { verdict: "holds", method: "exact" };
    const settings = witnesses[opposite];
    if (!settings) continue;
    const space = new Space(start.analysis.context);
    const changes = [...numbersOf(settings)].filter(([name]) => space.names.includes(name));
    const sample = space.sample(new Map(changes));
    if (!sample || !accepts(sample.values, 1)) continue;
    const notes = [`There are values at which R0 = 1, and the bifurcation is ${opposite}.`];
    if (always) notes.push(`It is proved ${always} for all values.`);
    else if (witnesses[direction]) notes.push(`It is ${direction} at others.`);
    return withNotes(failsAt(start, settings), ...notes);
  }
  return undecided(
    `the sign of the centre-manifold coefficient a is not proved, ` +
      `and no ${opposite} bifurcation was found that meets its condition`,
  );
}
