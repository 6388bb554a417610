import { solveVector } from "../numerics/dense.js";
import type { Problem } from "./problem.js";
import type { SwitchSettings } from "./switch-settings.js";

/** A switch, with its settings before and after the threshold that the states have run into. */
export interface Member {
  readonly which: number;
  readonly before: number;
  readonly after: number;
}

/** A threshold that the rates on both sides push towards. Several switches may share it. */
type Surface = readonly Member[];

/** How far rounding may take a share outside 0 to 1, and two equal numbers apart. */
const SHARE_ROUNDING = 1e-12;
const ALIKE = 1e-7;

function areProportional(a: readonly number[], b: readonly number[]): boolean {
  const [sizeOfA, sizeOfB] = [a, b].map((row) => Math.sign(row[0]!) * Math.hypot(...row));
  return a.every((entry, at) => Math.abs(entry / sizeOfA! - b[at]! / sizeOfB!) <= ALIKE);
}

/**
 * Motion along thresholds, after Filippov: each switch spends the share of time on either side
 * that keeps its argument constant.
 */
export class Sliding {
  private surfaces: Surface[] = [];
  private members = new Set<number>();
  /** Copies of p: with every surface at `before`, and then with each in turn at `after`. */
  private variants: Float64Array[] = [];
  private fields: Float64Array[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly settings: SwitchSettings,
  ) {}

  get isActive(): boolean {
    return this.surfaces.length > 0;
  }

  holds(which: number): boolean {
    return this.members.has(which);
  }

  clear(): void {
    this.surfaces = [];
    this.members.clear();
  }

  rates(t: number, y: Float64Array, into: Float64Array): void {
    this.mix(this.sharesAt(t, y), into);
  }

  hasEnded(t: number, y: Float64Array): boolean {
    return this.isActive && this.worstAt(t, y) >= 0;
  }

  /** Takes in switches that have just run into their thresholds. */
  add(members: readonly Member[]): void {
    const { t, y } = this.problem;
    const rates = new Float64Array(y.length);
    const behind = [...this.surfaces.flat(), ...members];
    const responses = [[], members, ...members.map((member) => [member])].map((passed) => {
      this.settings.rates(t, y, this.variant(behind, passed), rates);
      return this.settings.slopesAt(t, y, rates);
    });
    const rowOf = ({ which }: Member): number[] => responses.map((slopes) => slopes[which]!);
    const added: Member[][] = [];
    for (const member of members) {
      const shared = added.find(([first]) => areProportional(rowOf(first!), rowOf(member)));
      if (shared) shared.push(member);
      else added.push([member]);
    }
    this.surfaces.push(...added);
  }

  /** Follows a change of p or of the surfaces. */
  refresh(): void {
    const all = this.surfaces.flat();
    this.members = new Set(all.map(({ which }) => which));
    if (!this.isActive) return;
    this.variants = [[], ...this.surfaces].map((passed) => this.variant(all, passed));
    this.fields = this.variants.map(() => new Float64Array(this.problem.y.length));
  }

  /** Lets go of the surfaces that no longer hold the states. */
  release(): void {
    const { t, y } = this.problem;
    for (this.refresh(); this.hasEnded(t, y); this.refresh())
      this.surfaces.splice(this.worstAt(t, y), 1);
  }

  /** Whether the motion is unique: the switches' effects add up, and move no other switch. */
  isDetermined(): boolean {
    const { problem, settings, surfaces } = this;
    const { t, y } = problem;
    if (!this.isActive) return true;
    const movesOther = (p: Float64Array): boolean =>
      settings
        .argumentsAt(t, y, p)
        .some((value, which) => !this.holds(which) && !settings.allows(which, value));
    if (this.variants.some(movesOther)) return false;
    const added = new Float64Array(y.length);
    const joint = new Float64Array(y.length);
    this.sharesAt(t, y);
    this.mix(Array<number>(surfaces.length).fill(1), added);
    settings.rates(t, y, this.variant([], surfaces.flat()), joint);
    return joint.every((rate, i) => {
      const size = this.fields.reduce((sum, field) => sum + Math.abs(field[i]!), 0);
      return Math.abs(rate - added[i]!) <= ALIKE * size;
    });
  }

  private variant(behind: readonly Member[], passed: readonly Member[]): Float64Array {
    const { places } = this.settings;
    const p = this.problem.p.slice();
    for (const { which, before } of behind) p[places[which]!] = before;
    for (const { which, after } of passed) p[places[which]!] = after;
    this.problem.kernel.hoist(p);
    return p;
  }

  /** For each surface, the share of time that is spent past it. This fills `fields`. */
  private sharesAt(t: number, y: Float64Array): number[] {
    const { settings, fields } = this;
    const [base, ...others] = this.variants.map((p, at) => {
      settings.rates(t, y, p, fields[at]!);
      return settings.slopesAt(t, y, fields[at]!);
    });
    const leaders = this.surfaces.map(([first]) => first!.which);
    const effects = leaders.map((which) => others.map((slopes) => slopes[which]! - base![which]!));
    const needed = leaders.map((which) => -base![which]!);
    return solveVector(effects, needed);
  }

  private mix(shares: readonly number[], into: Float64Array): void {
    const [base, ...others] = this.fields;
    into.set(base!);
    for (const [at, field] of others.entries())
      for (let i = 0; i < into.length; i++) into[i]! += shares[at]! * (field[i]! - base![i]!);
  }

  /** The surface whose share is furthest outside 0 to 1, or −1 if none is outside. */
  private worstAt(t: number, y: Float64Array): number {
    const excesses = this.sharesAt(t, y).map((share) =>
      Number.isNaN(share) ? Infinity : Math.max(-share, share - 1),
    );
    const worst = Math.max(...excesses);
    return worst > SHARE_ROUNDING ? excesses.lastIndexOf(worst) : -1;
  }
}
