import { Pieces } from "../../runtime/core/inputs.js";
import { add, div, mul, pow, sub, sumOf } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, isZero, type Node, num, symbol } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { bindingsOf, instantiator } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { markupText } from "../formats/markup.js";
import { render } from "../host/templates.js";
import { fileSpan, type Input, type Model, TIME } from "../model/model.js";
import { expandSetting } from "../model/settings.js";
import { type Scalar, type System, systemOf } from "../model/system.js";
import { usualDecimal } from "../print/layout.js";
import { statementsOf } from "../syntax/tree.js";
import { Names } from "./names.js";
import { inMath, MathWriter, SBML_TIME } from "./write-math.js";
import { OWN_NAMESPACE } from "./xml.js";

const MAX_TERMS = 500_000;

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
    if (input.interpolation === "linear")
      return add(
        values[at]!,
        mul(div(sub(values[at + 1]!, values[at]!), sub(times[at + 1]!, times[at]!)), since),
      );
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

/** Collects the parts of an SBML model. An abbreviation, an input or an X(0) becomes a parameter when it is first used. */
class Exporter {
  readonly parameters: object[] = [];
  readonly initialAssignments: object[] = [];
  readonly rules: object[] = [];
  mark: string | undefined;
  readonly numberOf: (expr: Expr) => number;
  private readonly ids = new Map<string, string>();
  private readonly pending: (() => void)[] = [];
  private readonly instantiate = instantiator();
  readonly single = (expr: Expr): Expr => this.instantiate(expr, new Map());
  private readonly writer: MathWriter;

  constructor(
    private readonly system: System,
    readonly names: Names,
  ) {
    this.numberOf = evaluator(system.values);
    const refuse = (message: string): never =>
      fail("unsupported", fileSpan(system.model), message, "Put its value in its place.");
    this.writer = new MathWriter({
      reference: (expr) => this.reference(expr),
      mark: () => (this.mark ??= names.fresh("new_infections")),
      refuse,
    });
    const all = [...system.parameters, ...system.states].map(({ name }) => name);
    // Plain names come first, so that only an element's id can need a suffix.
    for (const name of [...all.filter((own) => !own.includes("[")), ...all]) this.idOf(name);
  }

  idOf(key: string, name = key): string {
    if (!this.ids.has(key))
      this.ids.set(key, this.names.fresh(name.replace(/\]|\)/g, "").replace(/\W/g, "_")));
    return this.ids.get(key)!;
  }

  readonly math = (expr: Expr): string => inMath(this.writer.write(expr));

  /** SBML's time starts at 0. */
  private reference(expr: Node<"symbol" | "named">): string {
    const { system } = this;
    if (expr.key === TIME.key)
      return isZero(system.start)
        ? SBML_TIME
        : `<apply><plus/>${SBML_TIME}${this.writer.write(this.start())}</apply>`;
    const key = expr.kind === "named" ? expr.key : expr.name;
    if (!this.ids.has(key)) this.pending.push(() => this.define(this.idOf(key), expr));
    return `<ci>${this.idOf(key, expr.name)}</ci>`;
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
    const formula =
      expr.kind === "named"
        ? expr.args[0]
        : input && inputFormula(input, this.single, this.numberOf);
    this.parameters.push({
      id,
      name: markupText((input ?? lets.find(({ name }) => name === expr.name))?.description ?? ""),
      constant: !formula,
    });
    if (formula) this.rules.push({ kind: "assignmentRule", id, math: this.math(formula) });
    else
      this.initialAssignments.push({ id, math: this.math(symbol(expr.name.replace("(0)", ""))) });
  }

  /** A value that no decimal gives exactly is an initial assignment as well. */
  valued({ name, value, description }: Scalar): object {
    const id = this.idOf(name);
    const decimal = value?.kind === "number" ? usualDecimal(value.value.abs()) : undefined;
    if (value && decimal === undefined)
      this.initialAssignments.push({ id, math: this.math(value) });
    const number = value && this.numberOf(value);
    return { id, name: markupText(description), value: Number.isFinite(number) && String(number) };
  }

  finish(): void {
    for (const define of this.pending) define();
  }
}

function omissionsOf(model: Model): Diagnostic[] {
  const left = (["scenario", "guess", "claim"] as const).flatMap((kind) =>
    statementsOf(model.scope.tree.statements, kind).slice(0, 1),
  );
  const ordered = model.states.find(({ order }) => order.kind !== "number");
  const orders = ordered
    ? [
        diagnostic(
          "sbml-note",
          ordered.span,
          "every order is 1 at these values, so the ordinary model is exported; in SBML, changing an order has no effect",
          "Keep the spec.",
        ),
      ]
    : [];
  return orders.concat(
    left.map(({ kind, span }) =>
      diagnostic(
        "sbml-note",
        span,
        `SBML has no place for \`${kind}\` statements, so they are left out`,
        kind === "scenario" ? "Export one with --scenario." : "Keep the spec.",
      ),
    ),
  );
}

/** The model as SBML Level 3 Version 2. */
export function exportSbml(model: Model): { xml: string; diagnostics: Diagnostic[] } {
  const system = systemOf(model);
  if (system.states.reduce((terms, { rhs }) => terms + rhs.size, 0) > MAX_TERMS)
    fail(
      "limit",
      fileSpan(model),
      "with its strata written out, the model is past the limit of 500,000 terms for SBML",
      "Give each sum over an index a `let`, so that it is written once.",
    );
  const exporter = new Exporter(system, new Names([]));
  const { math, numberOf, names, single } = exporter;
  const fractional = system.states.find(({ order }) => numberOf(order) !== 1);
  if (fractional)
    fail(
      "unsupported",
      fractional.span,
      `\`${fractional.name}\` has a fractional order, and SBML has only ordinary derivatives, without memory`,
      "To export the ordinary model, set each order to 1 with --set.",
    );
  const instantiate = instantiator();
  const columns = model.lets.filter(({ isOutput }) => isOutput);
  for (const { value, variables } of columns.filter(
    ({ name }) => model.scope.roleOf(name) === "output",
  ))
    for (const binding of bindingsOf(variables)) math(instantiate(value, binding));
  const changes = model.changes.map(({ time, rules }) => ({
    time: single(time),
    values: new Map(rules.flatMap((rule) => expandSetting(rule, instantiate))),
  }));
  exporter.parameters.push(
    ...system.parameters.map((own) => ({
      ...exporter.valued(own),
      constant:
        !changes.some(({ values }) => values.has(own.name)) &&
        !columns.some(({ name }) => name === own.name.split("[")[0]),
    })),
  );
  for (const { name, equation } of system.states)
    if (equation)
      exporter.rules.push({
        kind: "rateRule",
        id: exporter.idOf(name),
        math: math(equation.marked),
      });
  const speciesIds = new Set(system.states.map(({ name }) => exporter.idOf(name)));
  const parts = {
    species: system.states.map((state) => exporter.valued(state)),
    reactions: system.flows.map(({ from, to, marked, span }) => {
      const reactant = from && exporter.idOf(from);
      const product = to && exporter.idOf(to);
      const law = math(marked);
      const used = new Set([...law.matchAll(/<ci>(\w+)/g)].map(([, id]) => id!));
      const modifiers = [...used].filter(
        (id) => speciesIds.has(id) && id !== reactant && id !== product,
      );
      return {
        reactant,
        product,
        law,
        modifiers,
        name: markupText(model.flows.find((flow) => flow.span === span)!.description),
      };
    }),
    events: changes.map(({ time, values }, at) => ({
      // A change that lies before the start never happens.
      trigger: math(call(">=", TIME, time)),
      startsTrue: numberOf(time) < numberOf(system.start),
      priority: math(num(changes.length - at)),
      assignments: [...values].map(([name, value]) => ({
        id: exporter.idOf(name),
        math: math(value),
      })),
    })),
    diseaseFree: [...system.diseaseFree].map(([name, { value }]) => ({
      id: exporter.idOf(name),
      math: math(value),
    })),
  };
  exporter.finish();
  const end = model.end && numberOf(single(model.end));
  const xml = render("sbml/model.xml", {
    ...exporter,
    ...parts,
    namespace: OWN_NAMESPACE,
    title: markupText(model.title),
    compartment: names.fresh("population"),
    start: String(numberOf(exporter.start())),
    end: Number.isFinite(end) && String(end),
    infected: system.infected.map((name) => exporter.idOf(name)).join(" "),
    reactions: parts.reactions.map((reaction) => ({
      ...reaction,
      id: names.fresh(`${reaction.reactant ?? "outside"}_to_${reaction.product ?? "outside"}`),
    })),
    identity: inMath("<lambda><bvar><ci>x</ci></bvar><ci>x</ci></lambda>"),
  });
  return { xml, diagnostics: omissionsOf(model) };
}
