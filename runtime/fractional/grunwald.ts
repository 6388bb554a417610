import type { Modes } from "../numerics/exponential-sums.js";
import { gamma } from "../numerics/special.js";
import { FractionalGrid } from "./fractional-grid.js";
import { History, LAGS, NEAR } from "./history.js";

/**
 * The explicit Grünwald-Letnikov scheme (Scherer et al. 2011): Σ c_j x_(m−j) = h^q f(x_(m−1)) +
 * m^(−q) x_0/Γ(1 − q). It is solved for x_m with the inverse weights Γ(k + q)/(Γ(q) k!), which are
 * positive and so do not cancel.
 */
export class Grunwald extends FractionalGrid {
  private readonly scales = new Float64Array(this.current.length);
  private readonly startTerms = new Float64Array(this.current.length);
  private readonly initial = new Float64Array(this.current.length);

  override begin(): void {
    super.begin();
    const { problem } = this;
    this.initial.set(problem.y);
    problem.values.orders.forEach((q, i) => {
      this.scales[i] = this.h ** q;
      this.startTerms[i] = q === 1 ? 0 : problem.y[i]! / gamma(1 - q);
      this.histories[i]!.push(problem.y[i]!);
    });
    if (this.startTerms.every((term) => term === 0)) return;
    problem.warn(
      "accuracy",
      "`gl` converges only as step^(1 - order) from a non-zero start: " +
        "use it to reproduce published runs",
    );
  }

  protected historyFor(q: number, modes: Modes): History {
    const far = modes.rates.map(
      (rate, i) =>
        modes.weights[i]! *
        Math.exp(-rate * (NEAR + q)) *
        (rate ? -rate / Math.expm1(-rate) : 1) ** q,
    );
    const weights = { near: LAGS.map((k) => gamma(k + q) / (gamma(q) * gamma(k + 1))), far };
    return new History(modes, weights, weights);
  }

  protected step(): void {
    const { current, rates, histories, scales, startTerms, origin, initial } = this;
    const { orders } = this.problem.values;
    this.evaluate(this.index, current);
    for (let i = 0, fading = 0; i < current.length; i++) {
      if (i === 0 || orders[i] !== orders[i - 1]) fading = (this.index + 1) ** -orders[i]!;
      histories[i]!.push(scales[i]! * rates[i]! + fading * startTerms[i]!);
      current[i] = histories[i]!.first + (origin[i]! - initial[i]!);
    }
  }
}
