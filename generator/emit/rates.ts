import { asPower, type Expr, factorsOf, integerOf, isNegated } from "../algebra/expression.js";
import { sizeOfAxes } from "../algebra/indices.js";
import { memoisedFold } from "../algebra/traverse.js";
import type { Let, Target } from "../model/model.js";
import type { Change } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";

/** The right sides with their constants hoisted. */
const hoistedDerivative = (unit: ModuleContext): Change[] =>
  unit.derivative.map((change) => ({ ...change, value: unit.hoister.apply(change.value) }));

export function rhsCode(unit: ModuleContext, helpers: Set<string>): string[] {
  const routine = new Routine(unit, helpers);
  return routine.write(
    hoistedDerivative(unit).map((change) => {
      const statement = (code: string): string =>
        `${routine.entry("dy", change.target)}${change.adds ? "! +=" : " ="} ${code};`;
      return { ...change, statement };
    }),
  );
}

export function outputsOf({ model }: ModuleContext): (Let & { at: number })[] {
  let next = 0;
  return model.lets
    .filter(({ isOutput }) => isOutput)
    .map((output) => ({
      ...output,
      at: (next += sizeOfAxes(output.value.axes)) - sizeOfAxes(output.value.axes),
    }));
}

export function observeCode(unit: ModuleContext, helpers: Set<string>): string[] {
  const routine = new Routine(unit, helpers);
  return routine.write(
    outputsOf(unit).map(({ value, variables, at }) => ({
      value: unit.hoister.apply(unit.plain(value)),
      variables,
      statement: (code) => `into[${routine.offset(String(at), value.axes, variables)}] = ${code};`,
    })),
  );
}

export function changesCode(
  unit: ModuleContext,
  helpers: Set<string>,
): { time: string[]; apply: string[] }[] {
  return unit.model.changes.map(({ time, rules }) => {
    const routine = new Routine(unit, helpers);
    const arrayOf = ({ name }: Target): string =>
      unit.storage.place(name)!.array === "y" ? "nextY" : "nextP";
    const uses = rules.map(({ target, variables, value }) => ({
      value: unit.plain(value),
      variables,
      target,
      statement: (code: string) => `${routine.entry(arrayOf(target), target)} = ${code};`,
    }));
    return {
      time: new Routine(unit, helpers).returning(unit.plain(time)),
      apply: routine.write(uses),
    };
  });
}

/** The states whose every term is either proportional to them or plainly a gain. */
export function proportionalStates(unit: ModuleContext): string[] {
  const isGain = memoisedFold<boolean>(
    (expr, inner) =>
      !isNegated(expr) &&
      (!unit.holdsState(expr) || expr.kind === "power" || !inner.includes(false)),
  );
  const isMultiple = (expr: Expr, state: Target, depth: number): boolean => {
    const [base, exponent] = asPower(expr);
    if (base.key === state.key) return integerOf(exponent)! >= 1;
    if (depth === 0 || expr.kind === "power" || expr.kind === "call") return false;
    const inner = (arg: Expr): boolean => isMultiple(arg, state, depth - 1);
    return expr.kind === "sum"
      ? expr.args.every(inner)
      : factorsOf(expr).length > 1 || expr.kind === "named"
        ? expr.args.some(inner)
        : false;
  };
  const isSafe = ({ target, value }: Change): boolean =>
    (value.kind === "sum" ? value.args : [value]).every(
      (term) => isGain(term) || isMultiple(term, target, 8),
    );
  const unsafe = new Set(
    unit.derivative.filter((change) => !isSafe(change)).map(({ target }) => target.name),
  );
  return unit.model.states.map(({ name }) => name).filter((name) => !unsafe.has(name));
}
