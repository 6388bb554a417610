import { evaluator } from "../../algebra/evaluate.js";
import type { Axis, Expr } from "../../algebra/expression.js";
import { elementName, instantiator, sizeOfAxes, tuplesOver } from "../../algebra/indices.js";
import { namesIn } from "../../algebra/traverse.js";
import { type Model, type Quantity, stemOfElement } from "../model.js";
import { expandSetting } from "../settings.js";

/** A larger array that a formula gives is not written out for a check. */
const MAX_ELEMENTS = 10_000;
/** Values whose ratios to the populations lie within this factor stand for them. */
const PROPORTIONAL = 1.1;
const POPULATION_NAME = /^(?:[Nn]_?0?|[Pp]op\w*)$/;

export interface Populations {
  readonly sizes: readonly number[];
  /** Where they come from, in words. */
  readonly origin: string;
  /** Whether states are shares of their own group. */
  readonly areShares: boolean;
  /** Whether a parameter stands for the populations. */
  readonly isSize: (name: string) => boolean;
}

const arePositive = (values: readonly number[]): boolean =>
  values.every((value) => value > 0 && value < Infinity);

const areAlike = (values: readonly number[]): boolean =>
  arePositive(values) &&
  values.reduce((a, b) => Math.max(a, b)) <= PROPORTIONAL * values.reduce((a, b) => Math.min(a, b));

/** The defaults and initial values that are asked for, without writing the whole model out. */
export class GroupValues {
  private readonly instantiate = instantiator();
  private readonly expanded = new Map<string, Map<string, Expr>>();
  private readonly evaluate = evaluator((name) => this.valueOf(name.replace("(0)", "")));

  constructor(private readonly model: Model) {}

  private quantity(name: string): Quantity | undefined {
    return [...this.model.parameters, ...this.model.states].find((own) => own.name === name);
  }

  /** NaN if it is not known. */
  private valueOf(element: string): number {
    const name = stemOfElement(element);
    if (!this.expanded.has(name)) {
      const { axes = [], settings = [] } = this.quantity(name) ?? {};
      const small = sizeOfAxes(axes) <= MAX_ELEMENTS ? settings : [];
      this.expanded.set(
        name,
        new Map(small.flatMap((one) => expandSetting(one, this.instantiate))),
      );
    }
    const value = this.expanded.get(name)!.get(element);
    return value ? this.evaluate(value) : NaN;
  }

  /** The entries of a square array by position. */
  matrix(name: string): (i: number, j: number) => number {
    const { axes, settings } = this.quantity(name)!;
    const [rows, columns] = axes as [Axis, Axis];
    const [setting, ...later] = settings;
    if (!setting || !("table" in setting) || later.length > 0)
      return (i, j) => this.valueOf(elementName(name, axes, [rows.first + i, columns.first + j]));
    return (i, j) => {
      const cell = setting.table[i * columns.size + j]!;
      return cell.kind === "number"
        ? cell.value.toNumber()
        : this.evaluate(this.instantiate(cell, new Map()));
    };
  }

  /** For each group, the sum of all elements of these quantities that belong to it. */
  private totals(quantities: readonly Quantity[], axis: Axis): number[] {
    const totals = Array.from({ length: axis.size }, () => 0);
    for (const { name, axes } of quantities) {
      const place = axes.findIndex((own) => own.name === axis.name);
      if (place < 0) continue;
      if (sizeOfAxes(axes) > MAX_ELEMENTS) return totals.fill(NaN);
      for (const tuple of tuplesOver(axes))
        totals[tuple[place]! - axis.first]! += this.valueOf(elementName(name, axes, tuple));
    }
    return totals;
  }

  /**
   * The sizes of the groups. A parameter such as `N` gives them where the rate uses it, or where
   * the states are shares. Otherwise the initial values do.
   */
  populations(axis: Axis, cofactors: readonly Expr[]): Populations | undefined {
    const { parameters, states } = this.model;
    const initial = this.totals(states, axis);
    const isEven = areAlike(initial);
    const used = namesIn(cofactors);
    const named = parameters.find(
      ({ name, axes }) =>
        POPULATION_NAME.test(name) &&
        axes.some((own) => own.name === axis.name) &&
        (isEven || used.has(name)),
    );
    const sizes = named ? this.totals([named], axis) : initial;
    if (!arePositive(sizes)) return undefined;
    const isSize = (name: string): boolean =>
      areAlike(this.totals([this.quantity(name)!], axis).map((value, at) => value / sizes[at]!));
    const origin = named ? `\`${named.name}\`` : "the initial values";
    return { sizes, origin, areShares: isEven && !areAlike(sizes), isSize };
  }
}
