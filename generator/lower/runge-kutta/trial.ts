import type { EmbeddedMethod } from "../../../runtime/core/methods.js";
import type { Rational } from "../../algebra/rational.js";
import { added, assign, declare, entry, heading, integer, local, plus, times } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { H, P, parameter, T, Y } from "../parameters.js";
import { finishedValue } from "../passes/finish.js";
import { withLoads } from "../passes/load.js";
import type { Entry, Local, Routine, Statement, Value } from "../routine.js";
import { atStage, type InlinedRates, slopeAt } from "./stages.js";
import { described, type ExactTableau, stepTimes, tableauOf } from "./tableau.js";

/** The slopes, stage by stage. */
const K = parameter("k", "numbers");
const NEXT = parameter("next", "numbers");
const ERROR = parameter("error", "numbers");

const NOTE = [
  "For a state X, dX_i is its slope at stage i, and k starts with those of stage 1. h_a21 is",
  "h * a21, and so on. The weights e give the error estimate: they are b less the weights b* of",
  "the embedded method.",
];
const LAST_STAGE_NOTE = "The last stage is at the new state, and is the first of the next step.";

/** A row of the tableau times the step, under names such as `h_a31`. */
class StepWeights {
  readonly declarations: Statement[] = [];
  private readonly used: { stage: number; weight: Local }[] = [];

  constructor(stem: string, row: readonly Rational[]) {
    for (const [at, value] of row.entries()) {
      if (value.sign === 0) continue;
      const weight = local(`h_${stem}${at + 1}`);
      this.declarations.push(declare(weight, stepTimes(value)));
      this.used.push({ stage: at + 1, weight });
    }
  }

  timesSlopesOf(state: Local): Value[] {
    return this.used.map(({ stage, weight }) => times(weight, slopeAt(state, stage)));
  }

  advance(state: Local): Value {
    return added([state, ...this.timesSlopesOf(state)]);
  }
}

/** Whether the last stage is at the result of the step: "first same as last". */
function endsAtResult({ a, b }: ExactTableau): boolean {
  const last = a.at(-1)!;
  return b.every((weight, at) => (last[at] ? weight.compare(last[at]) === 0 : weight.sign === 0));
}

/** Tries one step of an embedded pair, and gives the next state and an estimate of its error. */
export function trialRoutine(
  context: ModuleContext,
  rates: InlinedRates,
  method: EmbeddedMethod,
): Routine {
  const tableau = tableauOf(method);
  const { states } = rates;
  const stageCount = tableau.c.length;
  const reusesLastStage = endsAtResult(tableau);
  const slopeEntry = (stage: number, at: number): Entry =>
    entry(K, integer((stage - 1) * states.length + at));

  const later = tableau.a.slice(1).map((row, at) => {
    const number = at + 2;
    return { number, node: tableau.c[at + 1]!, weights: new StepWeights(`a${number}`, row) };
  });
  const b = new StepWeights("b", reusesLastStage ? [] : tableau.b);
  const e = new StepWeights("e", tableau.e!);

  const starts = states.flatMap((state, at) => [
    declare(state, entry(Y, integer(at))),
    declare(slopeAt(state, 1), slopeEntry(1, at)),
  ]);
  const stages = later.flatMap(({ number, node, weights }) =>
    rates.statementsOf({
      number,
      time: plus(T, stepTimes(node)),
      stateOf: (state) => weights.advance(state),
      factorOf: (coefficient) => finishedValue(context, coefficient),
      hasComments: number === 2,
      needsAllStates: reusesLastStage && number === stageCount,
    }),
  );
  const results = states.flatMap((state, at) => [
    assign(
      entry(NEXT, integer(at)),
      reusesLastStage ? atStage(state, stageCount) : b.advance(state),
    ),
    assign(entry(ERROR, integer(at)), added(e.timesSlopesOf(state))),
  ]);
  // The solver of such a pair also interpolates from its slopes.
  const keptSlopes = (reusesLastStage ? later : []).flatMap(({ number }) =>
    states.map((state, at) => assign(slopeEntry(number, at), slopeAt(state, number))),
  );
  const body = [
    ...[...later.map(({ weights }) => weights), b, e].flatMap((row) => row.declarations),
    ...starts,
    ...stages,
    heading("The step and its error"),
    ...results,
    ...keptSlopes,
  ];
  return {
    description: [...described(tableau), ...NOTE, ...(reusesLastStage ? [LAST_STAGE_NOTE] : [])],
    parameters: [T, H, Y, P, K, NEXT, ERROR],
    body: withLoads(context.storage, [body]),
  };
}
