import type { NoReactions } from "../../../runtime/core/reactions.js";
import type { LoweredReactions } from "../../lower/reactions/reactions.js";
import { stringLiteral } from "./escape.js";
import { axisCode } from "./model-file.js";
import { SourceFile } from "./source-file.js";

const namesCode = (names: readonly string[]): string => names.map(stringLiteral).join(", ");

export function reactionsFile(reactions: LoweredReactions | NoReactions): string {
  const file = new SourceFile();
  if ("problem" in reactions) {
    const { problem, remedy } = reactions;
    const refusal = { problem: stringLiteral(problem), remedy: stringLiteral(remedy) };
    return file.render("reactions.ts", { refusal });
  }
  const { flows, joint, loop, tests } = reactions;
  return file.render("reactions.ts", {
    ...reactions,
    refusal: undefined,
    hoist: file.method("hoist", reactions.hoist, 1),
    flows: flows.map(({ text, place, rate }) => ({
      text: stringLiteral(text),
      at: place.at,
      axes: place.axes.map(axisCode).join(", "),
      rate: rate && file.method("rate", rate, 3),
    })),
    moves: file.method("moves", reactions.moves, 1),
    reads: file.method("reads", reactions.reads, 1),
    joint: {
      count: joint.count,
      reads: namesCode(joint.reads),
      rates: file.method("rates", joint.rates, 2),
      bounds: joint.bounds && file.method("bounds", joint.bounds, 2),
    },
    loop: loop && file.method("loop", loop, 1),
    tests: tests && {
      reads: namesCode(tests.reads),
      hasEquality: tests.hasEquality,
      bounds: tests.bounds && file.method("bounds", tests.bounds, 2),
    },
  });
}
