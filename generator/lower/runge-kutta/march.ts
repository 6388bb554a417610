import type { FixedMethod } from "../../../runtime/core/methods.js";
import { type Expr, ONE, same } from "../../algebra/expression.js";
import type { Rational } from "../../algebra/rational.js";
import {
  added,
  addedCheaply,
  assign,
  declare,
  declareMutable,
  entry,
  heading,
  integer,
  local,
  loop,
  plus,
  scaled,
  times,
} from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { H, P, parameter, T, Y } from "../parameters.js";
import { finishedValue } from "../passes/finish.js";
import { constantLabel } from "../passes/hoist.js";
import { withLoads } from "../passes/load.js";
import type { Local, Routine, Statement, Value } from "../routine.js";
import { type InlinedRates, slopeAt } from "./stages.js";
import { described, literalOf, signedLiteralOf, spelled, stepTimes, tableauOf } from "./tableau.js";

const STEPS = parameter("steps", "count");
const N = local("n");

/** The products of coefficients and shares of the step, which are worked out before the loop. */
class ScaledCoefficients {
  readonly declarations: Statement[] = [];
  private readonly declared = new Map<string, Local>();

  constructor(private readonly context: ModuleContext) {}

  of(coefficient: Expr, scale: Rational): Local {
    const share = this.shareOfStep(scale);
    if (same(coefficient, ONE)) return share;
    return this.once(`${coefficient.key} times ${share.name}`, () => ({
      label: `${constantLabel(coefficient)}_${share.label}`,
      value: times(finishedValue(this.context, coefficient), share),
    }));
  }

  private shareOfStep(scale: Rational): Local {
    if (scale.isOne) return H;
    const label = scale.num === 1n ? `h_over_${scale.den}` : `h_times_${spelled(scale)}`;
    return this.once(`share ${spelled(scale)}`, () => ({ label, value: stepTimes(scale) }));
  }

  private once(name: string, define: () => { label: string; value: Value }): Local {
    if (!this.declared.has(name)) {
      const { label, value } = define();
      this.declared.set(name, local(label, name));
      this.declarations.push(declare(this.declared.get(name)!, value));
    }
    return this.declared.get(name)!;
  }
}

/** A state plus its weighted slopes. The newest is added last, since it is ready last. */
function advanced(state: Local, weights: readonly Rational[]): Value {
  const terms = weights.flatMap((weight, at) =>
    weight.sign ? [scaled(signedLiteralOf(weight), slopeAt(state, at + 1))] : [],
  );
  if (terms.length <= 2) return added([state, ...terms]);
  return added([state, addedCheaply(terms.slice(0, -1)), terms.at(-1)!]);
}

function timeAt(node: Rational): Value {
  const elapsedSteps = node.sign ? plus(N, literalOf(node)) : N;
  return plus(T, times(elapsedSteps, H));
}

function scalingNote(scales: readonly Rational[], weights: readonly Rational[]): string[] {
  if (scales.every(({ isOne }) => isOne)) return ["dX_1 is h times the slope of a state X."];
  const listed = (row: readonly Rational[]): string => row.map(spelled).join(", ");
  return [
    `For a state X, dX_i is s_i * h times its slope at stage i, with s = ${listed(scales)}.`,
    "Each s_i is the weight with which that slope is first used, so that the next stage need not",
    "wait for a multiplication. The weights in the code are therefore those of the tableau with",
    `column i divided by s_i, and b becomes ${listed(weights)}.`,
  ];
}

/** Takes a number of fixed steps, with the states in locals throughout. */
export function marchRoutine(
  context: ModuleContext,
  rates: InlinedRates,
  method: FixedMethod,
): Routine {
  const tableau = tableauOf(method);
  const { a, b, c } = tableau;
  const scales = [...a.slice(1), b].map((row) => row.at(-1)!);
  const rescaled = (row: readonly Rational[]): Rational[] =>
    row.map((weight, at) => weight.over(scales[at]!));

  const coefficients = new ScaledCoefficients(context);
  const stages = a.map(rescaled).flatMap((weights, at) =>
    rates.statementsOf({
      number: at + 1,
      time: timeAt(c[at]!),
      stateOf: at > 0 ? (state) => advanced(state, weights) : undefined,
      factorOf: (coefficient) => coefficients.of(coefficient, scales[at]!),
      hasComments: at === 0,
    }),
  );
  const weights = rescaled(b);
  const updates = rates.states.map((state) => assign(state, advanced(state, weights)));
  const body = [
    ...coefficients.declarations,
    ...rates.states.map((state, at) => declareMutable(state, entry(Y, integer(at)))),
    loop({ counter: N, from: 0, to: STEPS }, [...stages, heading("The step"), ...updates]),
    ...rates.states.map((state, at) => assign(entry(Y, integer(at)), state)),
  ];
  return {
    description: [...described(tableau), ...scalingNote(scales, weights)],
    parameters: [T, H, STEPS, Y, P],
    body: withLoads(context.storage, [body]),
  };
}
