import { neg } from "../../algebra/arithmetic.js";
import { type Expr, isNegated, ONE, same } from "../../algebra/expression.js";
import { addedCheaply, declare, heading, list, local, negate, scaled } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { T } from "../parameters.js";
import { finishedStatements, finishedValue } from "../passes/finish.js";
import { Sharer } from "../passes/share.js";
import { localFor } from "../references.js";
import type { Local, Statement, Value } from "../routine.js";
import { localsReadIn, withLocalsReplaced } from "../walk.js";
import { summandsOf } from "./collect.js";

/** A state, time or temporary as it is at a stage. Stages count from 1. */
export const atStage = ({ name, label }: Local, stage: number): Local =>
  local(`${label}_${stage}`, `${name} at stage ${stage}`);

export const slopeAt = ({ name, label }: Local, stage: number): Local =>
  local(`d${label}_${stage}`, `slope of ${name} at stage ${stage}`);

export interface Stage {
  readonly number: number;
  readonly time: Value;
  /** Works out a state at this stage. Without it, the states are those at the start of the step. */
  readonly stateOf: ((state: Local) => Value) | undefined;
  /** The factor that stands for a positive coefficient of a right side. */
  readonly factorOf: (coefficient: Expr) => Value;
  readonly hasComments: boolean;
  /** Whether to work out even the states that no slope depends on. */
  readonly needsAllStates?: boolean;
}

interface Term {
  readonly isNegative: boolean;
  readonly coefficient: Expr;
  /** Missing from a constant term. */
  readonly varying: Value | undefined;
}

/** The right sides of a scalar model, lowered once and copied for each stage of each method. */
export class InlinedRates {
  readonly states: readonly Local[];
  private readonly temporaries: readonly Statement[];
  private readonly slopes: readonly (readonly Term[])[];
  private readonly read: ReadonlyMap<string, Local>;
  private readonly temporaryNames: ReadonlySet<string>;

  constructor(context: ModuleContext) {
    this.states = context.model.states.map(({ name }) => localFor(name));
    const summands = context.rightSides.map((side) => summandsOf(context, side));
    const varying = summands.flat().map((summand) => summand.varying);
    const { definitions, formulas } = new Sharer(context).among(varying);
    const values = formulas.map((formula) => finishedValue(context, formula));

    this.temporaries = finishedStatements(context, definitions);
    this.temporaryNames = new Set(definitions.map(({ defines }) => defines!.name));
    this.read = localsReadIn([...this.temporaries, { kind: "return", value: list(values) }]);
    let next = 0;
    this.slopes = summands.map((own) =>
      own.map(({ coefficient, varying }) => {
        const value = values[next++]!;
        const isNegative = isNegated(coefficient);
        return {
          isNegative,
          coefficient: isNegative ? neg(coefficient) : coefficient,
          varying: same(varying, ONE) ? undefined : value,
        };
      }),
    );
  }

  /** Declares a stage's time, states, temporaries and slopes. */
  statementsOf(stage: Stage): Statement[] {
    const { number, stateOf } = stage;
    const inputs: Statement[] = [];
    const renamed = new Set(this.temporaryNames);
    const define = (variable: Local, value: Value): void => {
      inputs.push(declare(atStage(variable, number), value));
      renamed.add(variable.name);
    };
    if (this.read.has(T.name)) define(T, stage.time);
    for (const state of this.states) {
      const isNeeded = stage.needsAllStates || this.read.has(state.name);
      if (stateOf && isNeeded) define(state, stateOf(state));
    }
    const rename = (variable: Local): Local =>
      renamed.has(variable.name) ? atStage(variable, number) : variable;

    const temporaries = this.temporaries.flatMap((statement) => {
      if (statement.kind !== "let") return stage.hasComments ? [statement] : [];
      return [declare(rename(statement.local), withLocalsReplaced(statement.value, rename))];
    });
    const valueOf = ({ isNegative, coefficient, varying }: Term): Value => {
      const factor = stage.factorOf(coefficient);
      const size = varying ? scaled(factor, withLocalsReplaced(varying, rename)) : factor;
      return isNegative ? negate(size) : size;
    };
    const slopes = this.states.map((state, at) =>
      declare(slopeAt(state, number), addedCheaply(this.slopes[at]!.map(valueOf))),
    );
    return [heading(`Stage ${number}`), ...inputs, ...temporaries, ...slopes];
  }
}
