// General formulas take the parameters to be unrelated and not 0. At a rate of 0, or at births that
// equal deaths, a model may conserve more, and its disease-free state is then another.
import { sampledLaws } from "../../runtime/equilibria/conservation.js";
import { movingStates } from "../../runtime/equilibria/numeric-system.js";
import { constantValue, evaluator, type Values } from "../algebra/evaluate.js";
import { type Expr, num, symbol } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { Rational } from "../algebra/rational.js";
import { memoisedFold, withArgs } from "../algebra/traverse.js";
import type { System } from "../model/system.js";
import { Context, sampleValues } from "./context.js";
import {
  numericSystemOf,
  type SymbolicSystem,
  unsolvedSystem,
} from "./equilibria/symbolic-system.js";
import { vanishingExponents, zeroer } from "./guards.js";

export interface SpecialValues {
  /** What stands in the place of each constant that makes the model special. */
  readonly replacements: readonly (readonly [constant: Expr, value: Expr])[];
  /** The same system with those constants moved a little, where the general formulas hold. */
  readonly nearby: System;
}

/** A value near to this one, and in no relation to any other. */
const moved = (value: number, name: string): number =>
  value === 0 ? 0.01 * sampleValues(7)(name) : value * (1 - 0.1 * sampleValues(7)(name));

/** The structure of a model as a function of its constants. */
class Structure {
  /** The parameters, and the calls such as if(0 > t0, v, 0) that the algebra takes for symbols. */
  readonly constants = new Map<string, Expr>();
  private readonly context: Context;
  private readonly system: SymbolicSystem;
  private readonly exponents: readonly Expr[];
  /** They stay as given while the constants move. */
  private readonly orders: readonly number[];
  private readonly given: (expr: Expr) => number;

  constructor(original: Context) {
    const { system, holdsState } = original;
    const isConstant = (expr: Expr): boolean =>
      !holdsState(expr) && (expr.kind === "symbol" || (expr.kind === "call" && !isTest(expr)));
    const withSymbols = memoisedFold<Expr>(
      (expr, args) => (isConstant(expr) ? this.symbolFor(expr) : withArgs(expr, args)),
      (expr) => (isConstant(expr) ? [] : expr.args),
    );
    const states = system.states.map((state, at) => ({
      ...state,
      rhs: withSymbols(original.rhs[at]!),
    }));
    this.context = new Context({ ...system, states });
    this.system = { ...unsolvedSystem(this.context, []), seasons: undefined };
    this.exponents = vanishingExponents(this.context.rhs, zeroer(system.infected));
    this.given = evaluator(original.valuesOrSamples());
    this.orders = system.states.map(({ order }) => this.given(order));
  }

  private symbolFor(constant: Expr): Expr {
    const name = constant.kind === "symbol" ? constant.name : `#${constant.key}`;
    this.constants.set(name, constant);
    return symbol(name);
  }

  valueOf(name: string): number {
    return this.given(this.constants.get(name) ?? symbol(name));
  }

  /** What is conserved, whether infection is imported, and which powers of it are linear. */
  at(changed: ReadonlyMap<string, number>): string {
    const values = (name: string): number => changed.get(name) ?? this.valueOf(name);
    const system = { ...numericSystemOf(this.context, this.system, values), orders: this.orders };
    const { active, infected, initial, stated } = system;
    const healthy = initial.map(
      (value, i) => stated.get(i) ?? (infected.includes(i) ? 0 : value || 1),
    );
    const rates = system.rhs(healthy);
    return [
      sampledLaws(system, active, initial).length,
      infected.length > 0 && sampledLaws(system, movingStates(system), healthy).length,
      infected.some((state) => rates[state] !== 0),
      ...this.exponents.map((exponent) => evaluator(values)(exponent) === 1),
    ].join();
  }
}

/** Those of the constants that cannot move without changing the structure, found by halving. */
function essential(structure: Structure, own: string, released: Map<string, number>): string[] {
  const release = (names: string[]): string[] => {
    const trial = names.map((name) => [name, moved(structure.valueOf(name), name)] as const);
    if (structure.at(new Map([...released, ...trial])) === own) {
      for (const [name, value] of trial) released.set(name, value);
      return [];
    }
    const half = names.length >> 1;
    return half === 0 ? names : [...release(names.slice(0, half)), ...release(names.slice(half))];
  };
  return release([...structure.constants.keys()]);
}

/** Undefined where the spec's values are ordinary ones. */
export function specialValuesOf(context: Context): SpecialValues | undefined {
  const structure = new Structure(context);
  if (structure.constants.size === 0) return undefined;
  const own = structure.at(new Map());
  const released = new Map<string, number>();
  const names = essential(structure, own, released);
  if (names.length === 0) return undefined;
  const { system } = context;
  const valueOf = (name: string): number => structure.valueOf(name);
  const constant = (name: string): Expr => structure.constants.get(name)!;
  const order = system.parameters.map(({ name }) => name);
  names.sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const replacements = names.flatMap((name): SpecialValues["replacements"] => {
    const value = valueOf(name);
    const alike = value === 0 ? [] : names.filter((other) => valueOf(other) === value);
    const [first = name] = alike;
    const together = alike.map((other) => [other, moved(value, first)] as const);
    if (alike.length > 1 && structure.at(new Map([...released, ...together])) === own)
      return name === first ? [] : [[constant(name), constant(first)]];
    return [[constant(name), system.exact.get(name) ?? num(Rational.fromNumber(value))]];
  });
  const nearby = new Map(names.map((name) => [name, moved(valueOf(name), name)]));
  const exact = [...nearby]
    .filter(([name]) => system.exact.has(name))
    .map(
      ([name, value]) => [name, num(Rational.fromNumber(Number(value.toPrecision(4))))] as const,
    );
  const all = new Map([...system.exact, ...exact]);
  const values: Values = (name) => (all.has(name) ? constantValue(all.get(name)!) : undefined);
  return { replacements, nearby: { ...system, exact: all, values } };
}
