import { sampleValues } from "../../derive/context.js";
import { clearlyAccepts } from "../../derive/global/refute/counterexample.js";
import { Family, type Member } from "../../derive/global/refute/family.js";
import { type Changes, rounded } from "../../derive/global/refute/space.js";
import { Tuner } from "../../derive/global/refute/tuning.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import type { Condition } from "./condition.js";

const TARGETS = [0.5, 2, 0.9, 1.2, 10, 0.1, 0.99, 1.02, 0.005, 200];
const MAX_SAMPLES = 60;
const ENOUGH = 4;

/** Values that meet a condition: the spec's, those at another R0, and then others further away. */
export function examplesOf(symbolic: SymbolicAnalysis, condition: Condition): Member[] {
  const family = new Family(symbolic, condition.tests);
  const { space } = family;
  const tuner = new Tuner(family);
  const ofCondition = [...space.rootsOf(condition.tests)].filter((name) =>
    [...space.free, ...space.orders].includes(name),
  );
  const scattered = (seed: number): Changes => {
    const moved = ofCondition.map((name) => {
      const decades = (sampleValues(seed)(name) - 0.5) * Math.min(2 + seed / 2, 16);
      return [name, rounded(space.moved(name, space.baseOf(name), decades), 2)] as const;
    });
    return new Map([...space.missing, ...(seed > 0 ? moved : [])]);
  };
  const examples: Member[] = [];
  const samples = ofCondition.length > 0 ? MAX_SAMPLES : 1;
  for (let seed = 0; seed < samples && examples.length === 0; seed++) {
    const own = family.member(scattered(seed));
    if (!own) continue;
    const members = [own, ...TARGETS.flatMap((target) => tuner.roughly(own, target) ?? [])];
    examples.push(
      ...members.filter(({ values, r0 }) => clearlyAccepts(condition.accepts, values, r0)),
    );
  }
  return examples.slice(0, ENOUGH).map((one) => ({ ...one, changes: space.tidied(one.changes) }));
}
