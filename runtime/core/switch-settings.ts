import { between, exactly } from "../numerics/intervals.js";
import { AtTime, type Enclosure, Enclosing } from "./enclosures.js";
import type { SolverKernel, StateSwitches } from "./kernel.js";
import { allFinite } from "./problem.js";

/** The share of a state, or of the time, that rounding may have changed. */
const ROUNDING = 1e-14;

/** The switches on states, numbered through all strata: how each is set, and how it should be. */
export class SwitchSettings {
  readonly count: number;
  /** For each, how far its argument may pass a threshold by rounding alone. */
  noise: number[] = [];
  /** Where p holds each. */
  readonly places: number[] = [];
  readonly isInOutput: boolean[] = [];
  readonly isInTrigger: boolean[] = [];
  readonly isTestedLater: boolean[] = [];
  readonly isFloor: boolean[] = [];

  constructor(
    private readonly kernel: SolverKernel,
    private readonly switches: StateSwitches,
    private readonly p: Float64Array,
  ) {
    for (const { kind, at, count, isInOutput, isInTrigger, isTestedLater } of switches.settings) {
      for (let k = 0; k < count; k++) {
        this.places.push(at + k);
        this.isInOutput.push(isInOutput);
        this.isInTrigger.push(isInTrigger);
        this.isTestedLater.push(isTestedLater);
        this.isFloor.push(kind === "floor");
      }
    }
    this.count = this.places.length;
  }

  get(which: number): number {
    return this.p[this.places[which]!]!;
  }

  /** The setting that belongs to a value of the argument. */
  settingFor(which: number, value: number): number {
    return this.isFloor[which] ? Math.floor(value) : Math.sign(value);
  }

  /** The nearest value of the argument at which the setting changes. */
  thresholdNear(which: number, value: number): number {
    return this.isFloor[which] ? Math.round(value) : 0;
  }

  /** Whether the present setting is right for a value of the argument, but for rounding. */
  allows(which: number, value: number, margin: number = 1): boolean {
    const setting = this.get(which);
    if (Number.isNaN(setting)) return Number.isNaN(value);
    const noise = margin * this.noise[which]!;
    return (
      this.settingFor(which, value - noise) <= setting &&
      setting <= this.settingFor(which, value + noise)
    );
  }

  /** The argument that is some times its noise past the present setting, towards a value. */
  justPast(which: number, value: number, margin: number): number {
    const setting = this.get(which);
    const isUp = this.settingFor(which, value) > setting;
    const threshold = this.isFloor[which] ? setting + Number(isUp) : 0;
    return threshold + (isUp ? margin : -margin) * this.noise[which]!;
  }

  /** The right sides at the settings in p. Where a branch is not defined, the other one serves. */
  rates(t: number, y: Float64Array, p: Float64Array, into: Float64Array): void {
    this.switches.rhs(t, y, p, into);
    if (!allFinite(into)) this.kernel.rhs(t, y, p, into);
  }

  argumentsAt(t: number, y: Float64Array, p: Float64Array = this.p): number[] {
    const values: number[] = [];
    // Plain numbers are only read by their position.
    this.switches.arguments(new AtTime(t), p, y as unknown as number[], values);
    return values;
  }

  argumentsOver(from: number, to: number, states: readonly Enclosure[]): Enclosure[] {
    const bounds: Enclosure[] = [];
    this.switches.arguments(new Enclosing(from, to), this.p, states, bounds);
    return bounds;
  }

  /** How fast each argument changes if the states change at these rates. */
  slopesAt(t: number, y: Float64Array, rates: Float64Array): number[] {
    const states: Enclosure[] = [];
    for (let i = 0; i < y.length; i++)
      states.push({ value: exactly(y[i]!), slope: exactly(rates[i]!) });
    return this.argumentsOver(t, t, states).map(({ slope }) => slope.low);
  }

  measureNoise(t: number, y: Float64Array): void {
    const states: Enclosure[] = [];
    for (let i = 0; i < y.length; i++) {
      const value = between(y[i]! * (1 - ROUNDING), y[i]! * (1 + ROUNDING));
      states.push({ value, slope: exactly(0) });
    }
    const bounds = this.argumentsOver(t, t + ROUNDING * Math.abs(t), states);
    this.noise = bounds.map(({ value: { low, high } }) =>
      Number.isFinite(high - low) ? (high - low) / 2 : 0,
    );
  }

  /** Sets each switch that is due. An argument may hold earlier switches, so this takes rounds. */
  update(t: number, y: Float64Array, isDue: (which: number, value: number) => boolean): void {
    const { p, places } = this;
    for (let round = 0, hasChanged = true; hasChanged && round <= this.count; round++) {
      hasChanged = false;
      for (const [which, value] of this.argumentsAt(t, y).entries()) {
        const setting = this.settingFor(which, value);
        if (Object.is(setting, this.get(which)) || !isDue(which, value)) continue;
        p[places[which]!] = setting;
        hasChanged = true;
      }
      if (hasChanged) this.kernel.hoist(p);
    }
  }
}
