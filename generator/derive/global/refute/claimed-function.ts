import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { randomSource } from "../../../../runtime/numerics/random.js";
import { jacobianOf } from "../../../algebra/differentiate.js";
import type { Expr, Node } from "../../../algebra/expression.js";
import { dependence } from "../../../algebra/traverse.js";
import type { SymbolicAnalysis } from "../../symbolic-analysis.js";
import type { Bound } from "../region.js";
import { starOf } from "../stars.js";
import { isInRegion } from "./boundary.js";
import { keepsTo, projected, roundedWithin, type Side, sidesOf } from "./bounds.js";
import {
  type Accepts,
  type Coordinates,
  type EquilibriumKind,
  usualHypothesis,
} from "./counterexample.js";
import { Family, isSearchable, type Member } from "./family.js";
import { Moves } from "./moves.js";
import { ABOVE, BELOW, Search } from "./search.js";
import { coordinatesOf, polished, settingAt, withStart } from "./setting.js";
import { settingsOf } from "./space.js";

/** A point of the region at which a claimed Lyapunov function fails. */
export interface FunctionCounterexample {
  readonly cause: "rises" | "negative";
  /**
   * As `--set` takes them. They start a run at the point, unless that would move the equilibrium.
   */
  readonly settings: readonly string[];
  readonly r0: number;
  readonly equilibrium: Coordinates;
  readonly state: Coordinates;
  /** The function and its derivative along the solution there. */
  readonly value: number;
  readonly rate: number;
}

/** One choice of the parameters, with the equilibrium and the region that they give. */
interface Site {
  readonly member: Member;
  readonly equilibrium: Point;
  readonly sides: readonly Side[];
}

interface Reading {
  readonly value: number;
  readonly rate: number;
  /** The rate as a share of its terms, from −1 to 1. */
  readonly rise: number;
  /** How far the value is below both 0 and that at the equilibrium, as a share of its terms. */
  readonly dip: number;
}

const WORK = 10_000_000;
const MAX_SAMPLES = 60;
const POINTS = 25;
const ASCENT_STEPS = 50;
/** A rise or a dip below this may be rounding. */
const MARGIN = 1e-6;

class FunctionSearch {
  private readonly random = randomSource(1927);
  private readonly valueAndGradient: (numbers: Point) => number[];
  private readonly sidesAt: (member: Member, equilibrium: Point) => Side[];

  constructor(
    private readonly family: Family,
    private readonly accepts: Accepts,
    claimed: Expr,
    region: readonly Bound[],
  ) {
    const { context, space } = family;
    const { states } = context;
    const stars = states.map((_, state) => (starOf(context, state) as Node<"symbol">).name);
    const formulas = [claimed, ...jacobianOf([claimed], states)[0]!];
    this.valueAndGradient = space.compile(formulas, [...states, ...stars]);
    this.sidesAt = sidesOf(family, region, stars);
  }

  private read({ member, equilibrium }: Site, x: Point): Reading {
    const at = (point: Point): number[] =>
      this.valueAndGradient(member.numbers.concat(point, equilibrium));
    const [value = NaN, ...gradient] = at(x);
    const { rates, jacobian } = this.family.linearAt(member, x);
    let rate = 0;
    let terms = 0;
    let size = Math.abs(value);
    for (const i of this.family.context.active) {
      const flows = jacobian[i]!.reduce((sum, slope, j) => sum + Math.abs(slope * x[j]!), 0);
      rate += gradient[i]! * rates[i]!;
      terms += Math.abs(gradient[i]!) * (Math.abs(rates[i]!) + 0.01 * flows);
      size += Math.abs(gradient[i]! * x[i]!);
    }
    const floor = value < 0 ? Math.min(0, at(equilibrium)[0]!) : 0;
    return { value, rate, rise: rate / terms, dip: (floor - value) / size };
  }

  /** Rounding noise does not survive a nudge of the point. */
  private faultAt(site: Site, x: Point): FunctionCounterexample["cause"] | undefined {
    const nudged = (by: number): Point => x.map((value, i) => value * (1 + by * Math.cos(i)));
    const readings = [0, 1e-5, -1e-5].map((by) => this.read(site, nudged(by)));
    const isClear = (measure: "rise" | "dip", amount: "rate" | "value"): boolean =>
      readings.every(
        (one) => one[measure] > MARGIN && Math.abs(one[amount] / readings[0]![amount] - 1) < 0.3,
      );
    if (isClear("dip", "value")) return "negative";
    return isClear("rise", "rate") ? "rises" : undefined;
  }

  private holds({ member, sides }: Site, x: Point): boolean {
    return keepsTo(sides, x) && isInRegion(this.family, member, x);
  }

  /** The worst point that random ones and an ascent from the worst of them lead to. */
  private worstPoint(site: Site): Point | undefined {
    const { random, family } = this;
    const { equilibrium, sides } = site;
    const size = Math.max(...equilibrium) || 1;
    const spread = (value: number, decades: number): number =>
      value * 10 ** (decades * (2 * random() - 1));
    const anywhere = (value: number, state: number): number => {
      if (!family.context.active.includes(state)) return 0;
      return value ? spread(value, 2 * random() ** 2) : size * 10 ** (-5 * random());
    };
    let worst: { x: Point; height: number } | undefined;
    for (let step = 0; step < POINTS + ASCENT_STEPS; step++) {
      const drawn =
        worst && step >= POINTS
          ? worst.x.map((value) => (random() < 0.4 ? spread(value, random() ** 2) : value))
          : equilibrium.map(anywhere);
      const x = roundedWithin(sides, projected(sides, drawn), 6);
      if (!this.holds(site, x)) continue;
      const { rise, dip } = this.read(site, x);
      const height = dip > MARGIN ? 1 + dip : rise;
      if (height > (worst?.height ?? -Infinity)) worst = { x, height };
    }
    return worst && worst.height > MARGIN ? worst.x : undefined;
  }

  /** Judges a point anew, at the equilibrium that the numerical core finds. */
  private confirmed(
    { member, equilibrium: proposed }: Site,
    x: Point,
  ): FunctionCounterexample | undefined {
    const { family, accepts } = this;
    for (const changes of [withStart(family, member.changes, x), member.changes]) {
      const setting = settingAt(family, changes, accepts);
      const equilibrium = setting && polished(setting, proposed);
      const isSame = setting && Math.abs(setting.r0 - member.r0) <= 1e-9 * member.r0;
      if (!equilibrium || !isSame) continue;
      const site = { member, equilibrium, sides: this.sidesAt(member, equilibrium) };
      const cause = this.holds(site, x) && this.faultAt(site, x);
      if (!cause) continue;
      const { value, rate } = this.read(site, x);
      return {
        cause,
        settings: settingsOf(family.space.tidied(changes)),
        r0: setting.r0,
        equilibrium: coordinatesOf(family, equilibrium),
        state: coordinatesOf(family, x),
        value,
        rate,
      };
    }
    return undefined;
  }

  refuteAt(member: Member, equilibrium: Point): FunctionCounterexample | undefined {
    const site = { member, equilibrium, sides: this.sidesAt(member, equilibrium) };
    const worst = this.worstPoint(site);
    for (let digits = 1; worst && digits <= 6; digits++) {
      const x = roundedWithin(site.sides, worst, digits);
      if (this.holds(site, x) && this.faultAt(site, x)) return this.confirmed(site, x);
    }
    return undefined;
  }
}

/**
 * A point of the region, with parameter values, at which a function rises or is negative. It is in
 * the states, the parameters and the symbols of `starOf`. Finding none proves nothing.
 */
export function refuteFunction(
  symbolic: SymbolicAnalysis,
  kind: EquilibriumKind,
  claimed: Expr,
  region: readonly Bound[],
  accepts: Accepts = usualHypothesis(kind),
): FunctionCounterexample | undefined {
  const { states, active } = symbolic.context;
  const counters = [...states.keys()].filter((state) => !active.includes(state));
  const ofCounters = counters.flatMap((state) => [
    states[state]!,
    (starOf(symbolic.context, state) as Node<"symbol">).name,
  ]);
  if (!isSearchable(symbolic) || dependence(ofCounters)(claimed)) return undefined;
  const family = new Family(symbolic, [claimed]);
  const { space } = family;
  const search = new Search(family, kind, accepts, true);
  const functionSearch = new FunctionSearch(family, accepts, claimed, region);
  const moves = new Moves(space);
  // With different orders, the sign of the ordinary derivative says nothing.
  const hasOneOrder = ({ numbers }: Member): boolean => new Set(family.ordersAt(numbers)).size <= 1;
  const own = family.member(space.missing);
  const orders = own && hasOneOrder(own) ? [] : space.orders.map((name) => [name, 1] as const);
  const base = new Map([...space.missing, ...orders]);
  const targets = kind === "endemic" ? [...ABOVE, BELOW[0]!] : [...BELOW, ABOVE[0]!];
  for (let sample = 0; sample < MAX_SAMPLES && family.work < WORK; sample++) {
    const changes = sample === 0 ? base : moves.roundlyScattered(base, 1 + (sample % 3));
    const some = sample === 0 ? targets : [targets[sample % targets.length]!];
    for (const member of search.around(changes, some)) {
      const [point, other] =
        kind === "endemic" ? search.endemicPoints(member) : [member.diseaseFree];
      const found =
        point && !other && hasOneOrder(member) && functionSearch.refuteAt(member, point);
      if (found) return found;
    }
  }
  return undefined;
}
