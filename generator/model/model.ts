import { type Axis, element, type Expr, type Node, symbol } from "../algebra/expression.js";
import { type Index, initialName } from "../algebra/indices.js";
import { substituter } from "../algebra/traverse.js";
import type { Span } from "../diagnostics/source.js";
import type { OperatorSyntax, TableFile } from "../syntax/tree.js";
import type { Calendar } from "./calendar.js";
import type { Let, Scope, TableReading } from "./scope.js";

export type { Let };

export const TIME: Expr = symbol("t");

/** A parameter or state, or one element of it for each value of the index variables. */
export type Target = Node<"symbol" | "element">;

export interface Rule {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
  readonly span: Span;
}

/** The file that some numbers came from, and how it was read. */
export interface TableOrigin extends TableReading {
  readonly file: TableFile;
  /** How its dates became times. */
  readonly placing?: string;
}

/** One value for each element, the last index changing fastest. */
export interface ArraySetting {
  readonly target: Target;
  readonly table: readonly Expr[];
  readonly span: Span;
  readonly origin?: TableOrigin;
}

export type Setting = Rule | ArraySetting;

export interface Quantity {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly description: string;
  readonly span: Span;
  /** Its default or initial value. Later settings win. */
  readonly settings: readonly Setting[];
}

export interface State extends Quantity {
  readonly order: Expr;
}

/** The kind of all of a model's fractional derivatives. Each state has its own order. */
export interface Derivative {
  readonly operator: OperatorSyntax["operator"];
  /** M, if the spec gives it. */
  readonly normalisation: Expr | undefined;
  /** The reading of the initial values, for a bounded kernel. */
  readonly start: "jump" | "continuous";
  /** The fractal dimension τ, which is 1 for the other operators. */
  readonly dimension: Expr;
  readonly span?: Span;
}

export interface Input {
  readonly name: string;
  readonly interpolation: "step" | "linear" | "spline";
  readonly times: readonly Expr[];
  /** The days since 1970 that the times stand for, if its table has dates. */
  readonly dates?: readonly number[];
  readonly values: readonly Expr[];
  readonly origin?: TableOrigin;
  readonly description: string;
  readonly span: Span;
}

/** One event, which moves whole numbers of some states. */
export interface Reaction {
  readonly takes: readonly Participant[];
  readonly gives: readonly Participant[];
  readonly variables: readonly Index[];
  readonly rate: Expr;
  readonly description: string;
  readonly span: Span;
}

export interface Participant {
  readonly target: Target;
  readonly count: Expr;
}

export interface Flow {
  readonly from: Target | undefined;
  readonly to: Target | undefined;
  readonly variables: readonly Index[];
  readonly rate: Expr;
  readonly description: string;
  readonly span: Span;
  /** The event of which this is one part, unless it is an event of its own. */
  readonly reaction?: Reaction;
}

/** Sets off a change each time that a test turns true. */
export interface TestTrigger {
  readonly kind: "test";
  readonly test: Expr;
  /** How much later the change takes effect. */
  readonly delay: Expr | undefined;
  readonly priority: Expr | undefined;
  /**
   * Whether a test that is true at the start has just turned so. Undefined if the spec is silent.
   */
  readonly atStart: boolean | undefined;
  /** Whether the change still comes if the test has turned false before it is due. */
  readonly persists: boolean;
  /** Whether the right sides are worked out when the test turns. */
  readonly usesEarlyValues: boolean;
}

export type Trigger =
  | { readonly kind: "time"; readonly time: Expr }
  | {
      readonly kind: "repeat";
      readonly time: Expr;
      readonly period: Expr;
      readonly last: Expr | undefined;
    }
  | TestTrigger;

export interface Change {
  readonly trigger: Trigger;
  readonly rules: readonly Rule[];
  /** What messages call it, such as `when I > 500`. */
  readonly label: string;
  readonly span: Span;
}

/** A parameter that `control` may choose at each time. */
export interface Control {
  readonly name: string;
  /** Each has the control's elements as its target. The lower one is also its default. */
  readonly lower: Setting;
  readonly upper: Setting;
}

/** The integral of `running` over the span, plus `final` at its end. */
export interface Objective {
  readonly isMaximum: boolean;
  readonly running: Expr;
  readonly final: Expr;
  readonly span: Span;
}

/**
 * A spec with its names resolved. Strata are still indexed, and rates still hold their `new(…)`
 * marks.
 */
export interface Model {
  readonly title: string;
  readonly scope: Scope;
  readonly parameters: readonly Quantity[];
  readonly states: readonly State[];
  readonly derivative: Derivative;
  readonly lets: readonly Let[];
  readonly inputs: readonly Input[];
  readonly flows: readonly Flow[];
  /** General equations come first, and those for single elements replace them. */
  readonly equations: readonly Rule[];
  readonly infected: readonly Pick<Rule, "target" | "variables" | "span">[];
  readonly diseaseFree: readonly Rule[];
  readonly guesses: readonly Rule[];
  readonly changes: readonly Change[];
  /** The states before the start. General rules come first. */
  readonly histories: readonly Rule[];
  /** Why its flows are not the events of a stochastic run, if the spec says so. */
  readonly deterministic: { readonly reason: string; readonly span: Span } | undefined;
  readonly controls: readonly Control[];
  readonly objective: Objective | undefined;
  readonly scenarios: ReadonlyMap<string, readonly Setting[]>;
  readonly start: Expr;
  readonly end: Expr | undefined;
  /** What its `origin` statement says. */
  readonly calendar: Calendar | undefined;
}

export const targetOf = (
  name: string,
  axes: readonly Axis[],
  subscripts: readonly Expr[],
): Target => (axes.length ? element(name, axes, subscripts) : symbol(name));

export const axesOf = (target: Target): readonly Axis[] =>
  target.kind === "element" ? target.axes : [];
export const initialOf = (state: Target): Target =>
  targetOf(initialName(state.name), axesOf(state), state.args);
export const valuesOf = (setting: Setting): readonly Expr[] =>
  "table" in setting ? setting.table : [setting.value];

export const isStratified = (model: Model): boolean => model.scope.axes.size > 0;
export const ratesOf = (model: Model): Expr[] => [
  ...model.flows.map(({ rate }) => rate),
  ...model.equations.map(({ value }) => value),
];
/** The times, tests and priorities of a trigger. */
export function formulasOfTrigger(trigger: Trigger): Expr[] {
  if (trigger.kind === "time") return [trigger.time];
  const formulas =
    trigger.kind === "repeat"
      ? [trigger.time, trigger.period, trigger.last]
      : [trigger.test, trigger.delay, trigger.priority];
  return formulas.filter((formula) => formula !== undefined);
}

export const fileSpan = (model: Model): Span => model.scope.tree.source.span();

/** Makes a function that holds time, and the inputs, at the start. */
export const timeHolder = ({ start, inputs }: Model): ((expr: Expr) => Expr) =>
  substituter(
    new Map([
      ["t", start],
      ...inputs.map(({ name }) => [name, symbol(initialName(name))] as const),
    ]),
  );

/** `S` for `S[child]`. */
export const stemOfElement = (name: string): string => name.replace(/\[.*/, "");
