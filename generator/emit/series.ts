import { type Expr, isCall } from "../algebra/expression.js";
import type { Index } from "../algebra/indices.js";
import { isVariable } from "../algebra/traverse.js";
import { forcingFinder } from "../derive/series/forcing.js";
import { recurrenceOf, roughnessFinder } from "../derive/series/recurrence.js";
import { initialOf, type Target } from "../model/model.js";
import type { Change } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";
import { referenceTo } from "./shapes.js";

export const isSmooth = (
  unit: ModuleContext,
  rules: readonly { value: Expr }[] = unit.derivative,
): boolean => !rules.map(({ value }) => value).some(roughnessFinder(unit.varies));

/** Prints what varies as operations on power series. */
class SeriesRoutine extends Routine {
  usesWork = false;

  protected override print(value: Expr): string {
    return this.unit.varies(value) ? this.series(value) : super.print(value);
  }

  series(value: Expr): string {
    const { varies } = this.unit;
    if (!varies(value)) return `s.constant(${this.printer.print(value)})`;
    if (isVariable(value)) return value.name === "t" ? "s.time" : this.read(value);
    if (isCall(value, "if"))
      return `(${this.printer.print(value.args[0]!)} ? ${this.series(value.args[1]!)} : ${this.series(value.args[2]!)})`;
    const step = recurrenceOf(value, varies);
    const operands = step.operands.map((operand) => this.series(operand)).join(", ");
    if (step.rule === "apply") return `s.apply("${step.name}", ${operands})`;
    return step.rule === "power"
      ? `s.power(${operands}, ${this.printer.print(step.exponent)})`
      : `s.${step.rule}(${operands})`;
  }

  protected override summation(name: string, over: Index, term: Expr): string {
    if (!this.unit.varies(term)) return super.summation(name, over, term);
    return `let ${name} = s.constant(0);\n${this.loopHead(over)} ${name} = s.sum(${name}, ${this.series(term)});`;
  }

  protected override arrayOf(target: Target): string {
    if (!this.unit.varies(target) || this.unit.storage.place(target.name)!.array === "y")
      return super.arrayOf(target);
    this.usesWork = true;
    return "w";
  }

  changes(changes: readonly Change[]): string[] {
    const { stages, values } = this.plan(changes);
    const staged = this.render({ stages, values: [] }, []);
    const lines = changes.map(({ target, variables, adds }, at) => {
      const entry = this.entry("into", target);
      const code = this.series(values[at]!);
      return {
        variables,
        target,
        code: `${entry} = ${adds ? `s.sum(${entry}!, ${code})` : code};`,
      };
    });
    return [
      ...(this.usesWork ? ["const w: (typeof into)[number][] = [];"] : []),
      ...this.takeLoads(),
      ...staged,
      ...this.inLoops(lines),
    ];
  }
}

export function seriesCode(
  unit: ModuleContext,
  helpers: Set<string>,
): { rates: string[]; forcing: string[]; guesses: string[] } {
  const { model, hoister } = unit;
  const code = (changes: readonly Change[]): string[] =>
    new SeriesRoutine(unit, helpers, "x").changes(
      changes.map((change) => ({ ...change, value: hoister.apply(change.value) })),
    );
  const forcingOf = forcingFinder(unit.holdsState);
  const starts = model.states.map(({ name }) => {
    const variables = model.scope.headOf(name);
    return {
      target: referenceTo(name, variables),
      variables,
      value: initialOf(referenceTo(name, variables)),
      adds: false,
    };
  });
  const guesses = model.guesses.map((guess) => ({
    ...guess,
    value: unit.plain(guess.value),
    adds: false,
  }));
  return {
    rates: code(unit.derivative),
    forcing: code(unit.derivative.map((change) => ({ ...change, value: forcingOf(change.value) }))),
    guesses: code([...starts, ...guesses]),
  };
}
