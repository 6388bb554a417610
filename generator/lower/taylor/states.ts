// What the routines that go over all the states have in common.
import { LIMIT_ROWS } from "../../../runtime/core/tolerance.js";
import { assign, entry, integer, loop, operation, plus } from "../build.js";
import { parameter } from "../parameters.js";
import type { Local, Parameter, Statement, Value } from "../routine.js";
import { coefficientAt } from "./expansion.js";

export const STATE: Parameter = parameter("state", "count");
export const LIMITS: Parameter = parameter("limits", "numbers");
export const TABLE: Parameter = parameter("table", "numbers");
export const ROWS: Parameter = parameter("rows", "count");
export const FIRST: Parameter = parameter("first", "count");

export const lowerTo = (least: Local, value: Value): Statement =>
  assign(least, operation("lesser", least, value));
export const raiseTo = (most: Local, value: Value): Statement =>
  assign(most, operation("greater", most, value));

/** The states of a model, each in turn as `STATE`. */
export class States {
  constructor(
    private readonly size: number,
    private readonly width: number,
  ) {}

  each(body: readonly Statement[]): Statement {
    return loop({ counter: STATE, from: 0, to: integer(this.size), isIndependent: true }, body);
  }

  coefficient(degree: Value): Value {
    return coefficientAt(this.width, degree, STATE);
  }

  limit(which: keyof typeof LIMIT_ROWS): Value {
    const start = LIMIT_ROWS[which] * this.size;
    return entry(LIMITS, start ? plus(integer(start), STATE) : STATE);
  }
}
