import { Clock } from "./clock.js";
import { OptionError } from "./errors.js";
import { elementNames, type Kernel, type Slot } from "./kernel.js";
import {
  faultOfDerivative,
  type KernelDerivative,
  type Operator,
  operatorOf,
} from "./operators.js";
import { type Setup, unknownName, type Value } from "./options.js";
import { listed } from "./suggest.js";

const MAX_SHOWN_LENGTH = 60;
/** For fewer, a loop is quicker than `fill`. */
const MANY_NUMBERS = 100;

interface Place {
  readonly at: number;
  readonly count: number;
}

function placesOf(slots: readonly Slot[], offset: number): Map<string, Place> {
  const places = new Map<string, Place>();
  for (const slot of slots) {
    const names = elementNames(slot);
    places.set(slot.name, { at: offset + slot.at, count: names.length });
    names.forEach((name, k) => places.set(name, { at: offset + slot.at + k, count: 1 }));
    if (slot.alias === undefined) continue;
    for (const [name, place] of placesOf([{ ...slot, name: slot.alias, alias: undefined }], offset))
      places.set(name, place);
  }
  return places;
}

const flattened = (value: Value): unknown[] =>
  typeof value === "object" && value !== null
    ? Array.from(value as ArrayLike<Value>).flatMap(flattened)
    : [value];

/** The numbers of one run: the parameters and initial values, and what follows from them. */
export class Values {
  readonly p: Float64Array;
  readonly orders: Float64Array;
  /** For each state, x = x(0) + a·f + b·J^power f, and the normalisation M in a and b. */
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly powers: Float64Array;
  readonly normalisations: Float64Array;
  /** The fractal dimension τ. */
  dimension = 1;
  readonly stateNames: readonly string[];
  readonly clock: Clock = new Clock();
  readonly parameters: ReadonlyMap<string, Place>;
  readonly states: ReadonlyMap<string, Place>;

  constructor(readonly kernel: Kernel) {
    this.p = new Float64Array(kernel.length);
    this.orders = new Float64Array(kernel.size);
    this.a = new Float64Array(kernel.size);
    this.b = new Float64Array(kernel.size).fill(1);
    this.powers = kernel.derivative ? new Float64Array(kernel.size) : this.orders;
    this.normalisations = new Float64Array(kernel.size).fill(1);
    this.stateNames = kernel.states.flatMap(elementNames);
    this.parameters = placesOf(kernel.parameters, 0);
    this.states = placesOf(kernel.states, kernel.initialAt);
  }

  /** Takes the overrides. What they leave open is NaN. */
  override({ params, initial }: Setup): void {
    const { p, kernel } = this;
    if (kernel.slackAt > MANY_NUMBERS) p.fill(NaN, 0, kernel.slackAt);
    else for (let i = 0; i < kernel.slackAt; i++) p[i] = NaN;
    if (params) this.assign(params, this.parameters, "parameter");
    if (initial) this.assign(initial, this.states, "state");
  }

  /** Gives the scenario's value, or else the default, to whatever is still open. */
  complete(scenario: string | undefined): void {
    const { p, kernel } = this;
    const fill = scenario === undefined ? kernel.defaults : kernel.scenarios.get(scenario);
    if (!fill) throw unknownName("scenario", String(scenario), [...kernel.scenarios.keys()]);
    fill(p);
    kernel.orders(p, this.orders);
    if (kernel.derivative) this.weigh(kernel.derivative);
  }

  private weigh(derivative: KernelDerivative): void {
    const { p, orders, a, b, powers, normalisations } = this;
    derivative.a(p, a);
    derivative.b(p, b);
    derivative.powers(p, powers);
    derivative.normalisations(p, normalisations);
    this.dimension = derivative.dimension(p);
    // Order 1 is the ordinary derivative, whatever M is there.
    for (let i = 0; i < orders.length; i++) {
      if (orders[i] !== 1) continue;
      a[i] = 0;
      b[i] = 1;
    }
  }

  private checkDerivative(): void {
    const { orders, normalisations, dimension, stateNames } = this;
    for (let i = 0; i < orders.length; i++) {
      const fault = faultOfDerivative(orders[i]!, normalisations[i]!, dimension, stateNames[i]!);
      if (fault) throw new OptionError(fault.problem, fault.remedy, "bad-order");
    }
  }

  /** The derivative at these values. At order 1, or with τ = 1, it may be a simpler one. */
  operator(): Operator {
    const { derivative } = this.kernel;
    const plain = operatorOf(this.lowestOrder());
    if (!derivative) return plain;
    this.checkDerivative();
    const isPlain =
      derivative.operator === "fractal_fractional" ? this.dimension === 1 : plain === "ordinary";
    return isPlain ? plain : derivative.operator;
  }

  /**
   * Sets the switches and constants for the stretch that starts at t, and returns where it ends.
   */
  enter(t: number, end: number): number {
    const { p, kernel, clock } = this;
    if (kernel.timeSwitches) kernel.timeSwitches(clock.from(t, end), p);
    kernel.hoist(p);
    return kernel.timeSwitches ? clock.next : end;
  }

  /** Sorts values by whether their name is a state's. */
  separate(values: object): { params: object; initial: object } {
    const entries = Object.entries(values);
    return {
      params: Object.fromEntries(entries.filter(([name]) => !this.states.has(name))),
      initial: Object.fromEntries(entries.filter(([name]) => this.states.has(name))),
    };
  }

  /** Takes parameters and initial values from one object, as `r0` and `equilibria` do. */
  setMixed(values: object, scenario?: string): void {
    this.override(this.separate(values));
    this.complete(scenario);
    this.holdAtStart();
  }

  /** Sets the switches and constants as they are at the start, for the analysis. */
  holdAtStart(): void {
    this.holdAt(this.kernel.start(this.p));
  }

  holdAt(t: number): void {
    this.p[this.kernel.slackAt] = 0;
    this.enter(t, t);
  }

  private assign(overrides: object, places: ReadonlyMap<string, Place>, what: string): void {
    for (const name in overrides) {
      const value = (overrides as Record<string, Value | undefined>)[name];
      const place = places.get(name);
      if (!place) throw unknownName(what, name, [...places.keys()]);
      if (value === undefined) continue;
      if (place.count === 1 && Number.isFinite(value)) {
        this.p[place.at] = value as number;
        continue;
      }
      this.assignAll(place, value, `the ${what} \`${name}\``);
    }
  }

  /** Gives every element of an array the one number, or each its own. */
  private assignAll({ at, count }: Place, value: Value, subject: string): void {
    const numbers = flattened(value);
    const fits = typeof value !== "object" || numbers.length === count;
    if (!fits || !numbers.every(Number.isFinite)) {
      const shown = numbers.join(", ").slice(0, MAX_SHOWN_LENGTH);
      const wanted = count > 1 ? `one number or ${count}` : "a finite number";
      throw new OptionError(`${subject} cannot be ${shown}`, `Give ${wanted}.`, "bad-value");
    }
    for (let k = 0; k < count; k++) this.p[at + k] = numbers[k % numbers.length] as number;
  }

  /** Throws unless the first `count` entries of p are numbers. */
  require(count: number): void {
    const { p } = this;
    let finite = 0;
    while (finite < count && p[finite]! * 0 === 0) finite++;
    if (finite === count) return;
    const names = [...this.kernel.parameters.flatMap(elementNames), ...this.stateNames];
    const missing = names.filter((_, at) => at < count && !Number.isFinite(p[at]));
    throw new OptionError(
      `no finite value for ${listed(missing)}`,
      "Give each a value in the spec, or override it.",
      "missing-value",
    );
  }

  /** The lowest order, after checking that all are in (0, 1]. */
  lowestOrder(): number {
    const { orders } = this;
    let lowest = 1;
    for (let i = 0; i < orders.length; i++) {
      const order = orders[i]!;
      if (order < lowest) lowest = order;
      if (order > 0 && order <= 1) continue;
      throw new OptionError(
        `the order of ${this.stateNames[i]} is ${order}`,
        "Use an order in (0, 1].",
        "bad-order",
      );
    }
    return lowest;
  }
}
