import { Abbreviator, Names } from "../algebra/abbreviate.js";
import { evaluator, type Values } from "../algebra/evaluate.js";
import {
  asPower,
  type Expr,
  isZero,
  named,
  symbol,
  UNDEFINED,
  ZERO,
} from "../algebra/expression.js";
import { Field, type FieldOptions } from "../algebra/field.js";
import { hashOf } from "../algebra/hash.js";
import { initialName } from "../algebra/indices.js";
import { factored, simplifier } from "../algebra/simplify.js";
import { dependence, memoisedFold, namesIn, substituter, withArgs } from "../algebra/traverse.js";
import { stemOfElement, timeHolder } from "../model/model.js";
import { stateNames, symbolOrder, type System } from "../model/system.js";
import { systemAtRest } from "./delays/at-rest.js";
import { branchPicker, harmlessGuardRemover } from "./guards.js";
import { lazy } from "./lazy.js";
import { proposeFactors } from "./propose-factors.js";
import { Ranges } from "./ranges.js";

const NOISE = 1e-12;

export interface DeriveOptions {
  /** Keeps X(0) as a symbol where the initial value is 0, as generated code must. */
  readonly keepZeros?: boolean;
  /** Shares the names of abbreviations with another context. */
  readonly abbreviator?: Abbreviator;
}

/** How the rates are read for equilibria and R0, where the general reading does not serve. */
export interface Reading {
  /** Special values: what stands in the place of each of some parameters or constants. */
  readonly special?: readonly (readonly [constant: Expr, value: Expr])[];
  /** A point, of which each guard keeps the branch. */
  readonly branchesAt?: Values | undefined;
  readonly keepsTime?: boolean;
}

/**
 * A fixed, ordinary-looking value for each name, for questions that must be settled without the
 * user's values.
 */
export const sampleValues =
  (seed: number) =>
  (name: string): number =>
    0.1 + (0.8 * hashOf(`${seed} ${name}`, []).charCodeAt(0)) / 65536;

/** An element's name as part of a longer name: `S_1` for `S[1]`. */
export const plainName = (name: string): string => name.replace(/\W+/g, "_").replace(/_$/, "");

/**
 * What the derivations of one system share: its right sides at rest and with time held, its names,
 * and one
 * simplifier.
 */
export class Context {
  readonly system: System;
  /** The states and flows with their delays. */
  readonly written: Pick<System, "states" | "flows">;
  readonly hasDelays: boolean;
  readonly states: readonly string[];
  readonly rhs: readonly Expr[];
  /** The states that some right side depends on, and the infected ones. The rest are counters. */
  readonly active: readonly number[];
  readonly infected: readonly number[];
  readonly hasValues: boolean;
  readonly names: Names;
  readonly abbreviator: Abbreviator;
  readonly holdsState: (expr: Expr) => boolean;
  /** Whether it holds a state, time or an input. */
  readonly varies: (expr: Expr) => boolean;
  readonly holdTime: (expr: Expr) => Expr;
  /** A rate without its harmless guards, and as the reading has it. */
  readonly read: (rate: Expr) => Expr;
  readonly simplify: (expr: Expr) => Expr;
  readonly valueOf: (expr: Expr) => number;

  private readonly coordinates = new Map<string, Expr>();
  private readonly fieldOptions: FieldOptions;

  constructor(
    given: System,
    readonly options: DeriveOptions = {},
    readonly reading: Reading = {},
  ) {
    const system = systemAtRest(given);
    const { model } = system;
    this.system = system;
    this.written = system.withDelays ?? system;
    this.hasDelays = !!system.withDelays;
    this.states = stateNames(system);
    this.holdTime = timeHolder({ ...model, start: system.start });
    this.holdsState = dependence(this.states);
    this.valueOf = evaluator(system.values);
    this.read = this.reader();
    const held = system.states.map(({ rhs }) => this.holdTime(rhs));
    const rates = reading.keepsTime ? system.states.map(({ rhs }) => rhs) : held;
    this.rhs = rates.map(this.read);
    const positions = new Map(this.states.map((name, at) => [name, at]));
    this.infected = system.infected.map((name) => positions.get(name)!);
    const read = namesIn(this.written.states.map(({ rhs }) => rhs));
    const used = new Set([...read, ...system.infected]);
    this.active = this.states.flatMap((name, at) => (used.has(name) ? [at] : []));
    this.abbreviator =
      options.abbreviator ??
      new Abbreviator(
        new Names([...model.scope.declarations.keys(), ...model.scope.axes.keys(), "t"]),
      );
    this.names = this.abbreviator.names;
    this.varies = dependence([...this.states, "t", ...model.inputs.map(({ name }) => name)]);
    this.fieldOptions = {
      readingOrder: symbolOrder(system),
      propose: proposeFactors,
      isOpaque: (name) => this.isDerived(name),
    };
    this.simplify = simplifier(this.fieldOptions);
    this.hasValues = [...namesIn(held)].every(
      (name) => positions.has(name) || Number.isFinite(system.values(name)),
    );
  }

  readonly ranges: () => Ranges = lazy(
    () => new Ranges(this.system.model, this.rhs, this.system.values),
  );

  private reader(): (rate: Expr) => Expr {
    const { special = [], branchesAt } = this.reading;
    const values = new Map(special.map(([constant, value]) => [constant.key, value]));
    const isNegative = (name: Expr): boolean => this.valueOf(name) < 0;
    const steps = [
      values.size > 0 &&
        memoisedFold<Expr>((expr, args) => values.get(expr.key) ?? withArgs(expr, args)),
      // Only an epidemic model is known to stay non-negative.
      this.system.infected.length > 0 && harmlessGuardRemover(this.states, isNegative),
      branchesAt && branchPicker(this.holdsState, branchesAt),
    ];
    return (rate) => steps.reduce((read, step) => (step ? step(read) : read), rate);
  }

  /** The same system, read otherwise. No abbreviation's name will mean two things. */
  reread(reading: Reading, values: Values = this.system.values): Context {
    const options = { ...this.options, abbreviator: this.abbreviator };
    return new Context({ ...this.system, values }, options, { ...this.reading, ...reading });
  }

  /** Abbreviations of our own stay whole in all later algebra. */
  private isDerived(name: string): boolean {
    return !this.system.model.scope.declarations.has(stemOfElement(name));
  }

  field(work: number, options: FieldOptions = {}): Field {
    return new Field(work, { ...this.fieldOptions, ...options });
  }

  /** A value in which what may be rounding noise, as in 1 - 0.9 - 0.1, is worked out exactly. */
  cleanValueOf(expr: Expr): number {
    const value = this.valueOf(expr);
    const isNoise = value !== 0 && Math.abs(value) < NOISE;
    return isNoise ? this.valueOf(substituter(this.system.exact)(expr)) : value;
  }

  /** As one factored fraction, if that takes little work. */
  factored(expr: Expr, work?: number): Expr | undefined {
    return factored(expr, this.fieldOptions, work);
  }

  /** A name for a state's coordinate at an equilibrium, such as `S_0` or `I_star`. */
  coordinate(state: number, mark: string, formula: Expr): Expr {
    const stem = plainName(this.states[state]!);
    const key = `${state} ${formula.key}`;
    const fresh = (): string =>
      this.names.has(`${stem}_${mark}`)
        ? this.names.claim(`${stem}_${mark}${mark}`)
        : this.names.claim(`${stem}_${mark}`);
    return (
      this.coordinates.get(key) ?? this.coordinates.set(key, named(fresh(), formula)).get(key)!
    );
  }

  initial(state: number): Expr {
    const { name, value } = this.system.states[state]!;
    return value && isZero(value) && !this.options.keepZeros ? ZERO : symbol(initialName(name));
  }

  /** The spec's values, with a sample in the place of each that is missing. */
  valuesOrSamples(seed = 0): Values {
    return (name) => {
      const value = this.system.values(name);
      return Number.isFinite(value) ? value : sampleValues(seed)(name);
    };
  }

  /** Makes a function that sets the infected states to 0. */
  withoutDisease(): (expr: Expr) => Expr {
    return this.at(this.infected.map((state) => [state, ZERO]));
  }

  /** Makes a function that puts values in the place of states. 0^p is decided by the value of p. */
  at(coordinates: Iterable<readonly [state: number, value: Expr]>): (expr: Expr) => Expr {
    const values = new Map(
      Array.from(coordinates, ([state, value]) => [this.states[state]!, value]),
    );
    const exponentOf = evaluator(this.valuesOrSamples());
    return memoisedFold((expr, args) => {
      const result =
        expr.kind === "symbol" ? (values.get(expr.name) ?? expr) : withArgs(expr, args);
      const [base, exponent] = asPower(result);
      if (result.kind !== "power" || !isZero(base) || exponentOf(exponent) === 0) return result;
      return exponentOf(exponent) > 0 ? ZERO : UNDEFINED;
    });
  }
}
