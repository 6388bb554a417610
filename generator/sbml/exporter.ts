import { Pieces } from "../../runtime/core/inputs.js";
import { add, div, mul, pow, sub, sumOf } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, isZero, type Node, num, symbol } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { initialName, instantiator } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { namesIn } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { markupText } from "../formats/markup.js";
import { hasKind } from "../model/kinds.js";
import { fileSpan, type Input, TIME } from "../model/model.js";
import { RT_NAME, spellingOf } from "../model/reproduction-numbers.js";
import { expandSetting } from "../model/settings.js";
import type { Scalar, System } from "../model/system.js";
import { usualDecimal } from "../print/layout.js";
import { asId, type Ids } from "./ids.js";
import { inMath, MathWriter, SBML_TIME } from "./write-math.js";

/** An input as a chain of tests of time. */
function inputFormula(
  input: Input,
  single: (expr: Expr) => Expr,
  numberOf: (expr: Expr) => number,
): Expr {
  const times = input.times.map(single);
  const values = input.values.map(single);
  const spline = new Pieces({ ...input, times: times.map(numberOf), values: values.map(numberOf) });
  const pieceAfter = (at: number): Expr => {
    if (at < 0 || input.interpolation === "step") return values[Math.max(at, 0)]!;
    const since = sub(TIME, times[at]!);
    if (input.interpolation === "linear") {
      const slope = div(sub(values[at + 1]!, values[at]!), sub(times[at + 1]!, times[at]!));
      return add(values[at]!, mul(slope, since));
    }
    // A piece is its start, and then the coefficients of a cubic.
    const piece = new Float64Array(5);
    spline.select(numberOf(times[at]!), piece, 0);
    return sumOf(
      [...piece.subarray(1)].map((coefficient, power) =>
        mul(num(Rational.fromNumber(coefficient)), pow(since, num(power))),
      ),
    );
  };
  return times.reduceRight(
    (rest, time, at) => call("if", call("<", TIME, time), pieceAfter(at - 1), rest),
    values.at(-1)!,
  );
}

/**
 * Collects the parts of an SBML model. An abbreviation, an input or an X(0) becomes a parameter
 * when it is first used.
 */
export class Exporter {
  readonly parameters: object[] = [];
  readonly initialAssignments: object[] = [];
  readonly rules: object[] = [];
  /** The states and parameters that an event sets. */
  readonly assigned: Set<string> = new Set();
  mark: string | undefined;
  readonly numberOf: (expr: Expr) => number;
  private readonly ids = new Map<string, string>();
  private readonly pending: (() => void)[] = [];
  private readonly instantiate = instantiator();
  readonly single = (expr: Expr): Expr => this.instantiate(expr, new Map());
  private readonly writer: MathWriter;
  private readonly histories: ReadonlyMap<string, Expr>;

  constructor(
    private readonly system: System,
    readonly names: Ids,
    private readonly numbers: ReadonlyMap<string, Expr>,
  ) {
    this.numberOf = evaluator(system.values);
    this.histories = new Map(
      system.model.histories.flatMap((rule) => expandSetting(rule, this.instantiate)),
    );
    const refuse = (message: string): never =>
      fail("unsupported", fileSpan(system.model), message, "Put its value in its place.");
    this.writer = new MathWriter({
      reference: (expr) => this.reference(expr),
      mark: () => {
        this.mark ??= names.fresh("new_infections");
        return this.mark;
      },
      refuse,
    });
    const all = [...system.parameters, ...system.states].map(({ name }) => name);
    // Plain names come first, so that only an element's id can need a suffix.
    for (const name of [...all.filter((own) => !own.includes("[")), ...all]) this.idOf(name);
  }

  idOf(key: string, name = key): string {
    if (!this.ids.has(key)) this.ids.set(key, this.names.fresh(asId(name)));
    return this.ids.get(key)!;
  }

  readonly math = (expr: Expr): string => inMath(this.writer.write(expr));

  readonly test = (expr: Expr): string => inMath(this.writer.test(expr));

  moves(expr: Expr): boolean {
    const { scope } = this.system.model;
    const stems = [...namesIn([expr])].map((name) => symbol(name.replace(/\[.*\]$/s, "")));
    return stems.some(scope.moves);
  }

  /** A parameter that the spec lacks, with its first value. Gives its name in formulas. */
  addParameter(wanted: string, value: Expr, constant: boolean): string {
    const key = `${wanted} ${this.ids.size}`;
    const id = this.idOf(key, wanted);
    this.parameters.push({ id, constant });
    this.initialAssignments.push({ id, math: this.math(value) });
    return key;
  }

  /** A formula of parameters as it is at the start, whatever changes them later. */
  fixed(formula: Expr): Expr {
    return this.moves(formula) ? symbol(this.addParameter("at_start", formula, true)) : formula;
  }

  /** SBML's time starts at 0. */
  private reference(expr: Node<"symbol" | "named">): string {
    const { system } = this;
    if (expr.key === TIME.key)
      return isZero(system.start)
        ? SBML_TIME
        : `<apply><plus/>${SBML_TIME}${this.writer.write(this.start())}</apply>`;
    const key = expr.kind === "named" ? expr.key : expr.name;
    if (!this.ids.has(key)) this.pending.push(() => this.define(this.idOf(key), expr));
    return `<ci>${this.idOf(key, spellingOf(expr.name) ?? expr.name)}</ci>`;
  }

  start(): Expr {
    const start = this.numberOf(this.system.start);
    return Number.isFinite(start)
      ? num(Rational.parse(String(start)))
      : fail("missing-value", fileSpan(this.system.model), "the start time has no value");
  }

  private define(id: string, expr: Node<"symbol" | "named">): void {
    const { inputs, lets } = this.system.model;
    const input = inputs.find(({ name }) => name === expr.name);
    const formula = this.ruleOf(expr) ?? (input && inputFormula(input, this.single, this.numberOf));
    this.parameters.push({
      id,
      name: markupText((input ?? lets.find(({ name }) => name === expr.name))?.description ?? ""),
      constant: !formula,
    });
    if (formula) this.rules.push({ kind: "assignmentRule", id, math: this.math(formula) });
    else {
      const atStart = this.numbers.get(expr.name) ?? this.startOf(expr.name.replace("(0)", ""));
      this.initialAssignments.push({ id, math: this.math(atStart) });
    }
  }

  /** An initial assignment holds before time 0 too, so it must not follow what moves then. */
  private startOf(name: string): Expr {
    const { states, model, exact } = this.system;
    if (this.histories.has(name))
      return states.find((state) => state.name === name)!.value ?? symbol(name);
    const isMoving = hasKind(model, "delays") && model.scope.roleOf(name) === "input";
    return (isMoving && exact.get(initialName(name))) || symbol(name);
  }

  /** R0 has none, since it keeps its value through scheduled changes. */
  private ruleOf(expr: Node<"symbol" | "named">): Expr | undefined {
    if (expr.kind === "named") return expr.args[0];
    return expr.name === RT_NAME ? this.numbers.get(RT_NAME) : undefined;
  }

  /** A value that no decimal gives exactly is an initial assignment as well. */
  valued({ name, value, description }: Scalar): object {
    const id = this.idOf(name);
    const decimal = value?.kind === "number" ? usualDecimal(value.value.abs()) : undefined;
    const history = this.histories.get(name);
    if (value && history) {
      const joined = call("if", call("<", TIME, this.start()), history, value);
      this.initialAssignments.push({ id, math: this.math(joined) });
    } else if (value && decimal === undefined)
      this.initialAssignments.push({ id, math: this.math(value) });
    const number = value && this.numberOf(value);
    return { id, name: markupText(description), value: Number.isFinite(number) && String(number) };
  }

  finish(): void {
    for (const define of this.pending) define();
  }
}
