// L = Σ c (x − x* − x* ln(x/x*)). Its derivative is a sum of products of the ratios x/x*, whose
// coefficients are linear in the weights c. Those that could be positive are made to vanish.
import { type Expr, symbol } from "../../../algebra/expression.js";
import { Fraction } from "../../../algebra/fraction.js";
import { linearParts } from "../../../algebra/linear-parts.js";
import { nullSpace, rowReduce } from "../../../algebra/matrix.js";
import { substitute } from "../../../algebra/traverse.js";
import type { EndemicCertificate } from "../certificate.js";
import type { Dynamics } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";

export type Decomposition = Pick<EndemicCertificate, "pieces" | "cycles" | "squares">;

const NO_WEIGHTS = "no weights of a Volterra function were found that make every term fall";

/** A term of a rate: its value at the equilibrium, times `amount` over that amount there. */
interface Flux {
  readonly amount: Fraction;
  readonly size: Fraction;
}

/** A term of L', with its coefficient for each weight. */
interface Term {
  readonly amount: Fraction;
  readonly row: Fraction[];
}

export class VolterraSearch {
  private readonly terms = new Map<string, Term>();
  /** Terms that are not negative by their shape, and that L' loses. */
  private readonly squares: Term[] = [];
  /** What each weight is multiplied by in L. */
  private readonly scales: Fraction[] = [];
  private readonly core: readonly string[];

  /** `rates` are those of the states that feed back. */
  constructor(
    private readonly dynamics: Dynamics,
    private readonly exact: Exact,
    rates: ReadonlyMap<string, Expr>,
  ) {
    this.core = [...rates.keys()];
    const { functions, rows } = linearParts(exact.field, [...rates.values()], dynamics.holdsState);
    rows.forEach((row, state) => {
      const fluxes = functions.map((amount, k) => ({
        amount,
        size: row[k]!.times(this.atStar(amount)),
      }));
      this.addState(
        state,
        fluxes.filter(({ size }) => !size.isZero),
      );
    });
    for (const term of [...this.terms.values()]) this.useConcavity(term);
  }

  private atStar(amount: Fraction): Fraction {
    const { field } = this.exact;
    return field.from(this.dynamics.atStar(field.write(amount)));
  }

  private ratioOf(amount: Fraction): Fraction {
    return amount.over(this.atStar(amount));
  }

  private statesIn(amount: Fraction): string[] {
    return this.dynamics.statesIn(this.exact.field.write(amount));
  }

  private rowWith(state: number, size: Fraction): Fraction[] {
    return this.core.map((_, at) => (at === state ? size : Fraction.ZERO));
  }

  private add(whole: Fraction, row: readonly Fraction[]): void {
    const amount = whole.part((factor) => this.statesIn(Fraction.of(factor)).length > 0);
    if (amount.isNumber) return;
    const key = [...amount.powers]
      .map(([{ polynomial }, k]) => `${polynomial.key}^${k}`)
      .sort()
      .join();
    const earlier = this.terms.get(key)?.row;
    this.terms.set(key, {
      amount,
      row: row.map((one, at) => this.exact.field.sum([one, earlier?.[at] ?? Fraction.ZERO])),
    });
  }

  private addState(state: number, given: readonly Flux[]): void {
    const { field } = this.exact;
    const name = this.core[state]!;
    const own = field.from(symbol(name));
    const linear = given.find(({ amount }) => amount.over(own).isNumber);
    const others = given.filter((flux) => flux !== linear);
    const saturating = others.find(
      ({ amount, size }) =>
        this.exact.isPositive(size.negated()) &&
        this.statesIn(amount.part((_, k) => k < 0)).includes(name),
    );
    let level = own;
    let fluxes = given;
    if (saturating && linear) {
      // Where the loss saturates in the state itself, that loss takes the state's place in L.
      const rest = this.core.filter((other) => other !== name);
      level = field.from(
        substitute(
          field.write(saturating.amount),
          rest.map((one) => [one, this.dynamics.atStar(symbol(one))]),
        ),
      );
      const varying = others.filter(({ amount }) => !amount.isNumber);
      const inflow = field.sum(varying.map(({ size }) => size)).negated();
      fluxes = [...varying, { amount: Fraction.ONE, size: inflow }];
      const excess = field.difference(this.ratioOf(own), Fraction.ONE);
      this.squares.push({
        amount: this.slopeOf(level).times(excess),
        row: this.rowWith(state, linear.size.negated()),
      });
    } else if (
      linear &&
      this.dynamics.infected.includes(name) &&
      others.every(({ size }) => this.exact.isPositive(size))
    ) {
      // What leaves at the equilibrium is what arrives.
      fluxes = [
        ...others,
        { amount: own, size: field.sum(others.map(({ size }) => size)).negated() },
      ];
    }
    this.scales.push(this.slopeOf(level).over(this.slopeOf(own)));
    for (const { amount, size } of fluxes) {
      this.add(amount, this.rowWith(state, size));
      this.add(amount.over(level), this.rowWith(state, size.negated()));
    }
  }

  /** 1 − level* over level. */
  private slopeOf(level: Fraction): Fraction {
    return this.exact.field.difference(Fraction.ONE, this.ratioOf(level).power(-1));
  }

  /** A saturating p lies between 1 and its state's q: p = q − q/p + 1 − (p − 1)(q − p)/p. */
  private useConcavity({ amount, row }: Term): void {
    const { field } = this.exact;
    const state = amount.part(({ polynomial }, k) => k === 1 && polynomial.terms.length === 1);
    const isSaturating =
      amount.below.length > 0 &&
      amount.below.every(({ polynomial }) => polynomial.terms.length > 1);
    if (
      !isSaturating ||
      state.powers.size !== 1 ||
      !row.every((one) => this.exact.isAtLeastZero(one))
    )
      return;
    const p = this.ratioOf(amount);
    const square = field
      .difference(p, Fraction.ONE)
      .times(field.difference(this.ratioOf(state), p))
      .over(p);
    if (!this.exact.isAtLeastZero(square)) return;
    const opposite = row.map((one) => one.negated());
    this.add(amount, opposite);
    this.add(state, row);
    this.add(state.over(amount), opposite);
    this.squares.push({ amount: square, row });
  }

  /** Makes as many doubtful terms vanish as leaves a solution, those with infection first. */
  weights(): Fraction[] {
    const { exact, dynamics, core } = this;
    const isDoubtful = ({ row }: Term): boolean => !row.every((one) => exact.isAtMostZero(one));
    const isInfectable = (name: string): boolean =>
      [...this.terms.values()].some(
        ({ amount }) =>
          amount.below.length === 0 &&
          this.statesIn(amount).length > 1 &&
          this.statesIn(amount).includes(name),
      );
    const rankOf = ({ amount }: Term): number => {
      const [name, another] = this.statesIn(amount);
      if (another) return 0;
      if (dynamics.infected.includes(name!)) return 1;
      return isInfectable(name!) ? 3 : 2;
    };
    const rows = [...this.terms.values()]
      .filter(isDoubtful)
      .sort((a, b) => rankOf(a) - rankOf(b))
      .map(({ row }) => row);
    const columns = core.map((_, at) => rows.map((row) => row[at]!));
    const independent = rowReduce(exact.field, columns).pivots.slice(0, core.length - 1);
    const basis = nullSpace(
      exact.field,
      independent.map((at) => rows[at]!),
      core.length,
    );
    const weights = core.map((_, at) => exact.field.sum(basis.map((vector) => vector[at]!)));
    demand(
      weights.every((one) => exact.isPositive(one)),
      NO_WEIGHTS,
    );
    const first = weights[0]!;
    return weights.map((weight) => weight.over(first));
  }

  /** `written` may give a form of a coefficient whose sign shows. */
  decomposition(
    weights: readonly Fraction[],
    written = (own: Fraction): Fraction => own,
  ): Decomposition {
    const { field } = this.exact;
    const totalOf = ({ row }: Term): Fraction =>
      written(field.sum(row.map((one, at) => one.times(weights[at]!))));
    const cycles = [...this.terms.values()]
      .map((term) => ({ weight: totalOf(term).negated(), ratio: this.ratioOf(term.amount) }))
      .filter(({ weight }) => !weight.isZero);
    demand(
      cycles.every(({ weight }) => this.exact.isPositive(weight)),
      NO_WEIGHTS,
    );
    return {
      pieces: this.core.map((name, at) => ({
        shape: "volterra",
        form: symbol(name),
        weight: field.write(weights[at]!.times(this.scales[at]!)),
      })),
      cycles: cycles.map(({ weight, ratio }) => ({
        weight: field.write(weight),
        ratio: field.write(ratio),
      })),
      squares: this.squares.map((term) => field.write(totalOf(term).times(term.amount))),
    };
  }

  /** The weights that give L these coefficients. */
  weightsFor(coefficients: readonly Fraction[]): Fraction[] {
    return coefficients.map((one, at) => one.over(this.scales[at]!));
  }
}
