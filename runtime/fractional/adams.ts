import type { Modes } from "../numerics/exponential-sums.js";
import { gamma } from "../numerics/special.js";
import { FractionalGrid } from "./fractional-grid.js";
import { History, LAGS, meanOverStep, NEAR } from "./history.js";

/**
 * Diethelm, Ford and Freed's predictor-corrector, with one correction. The right side is split into
 * its jumps (at the start and at switches), which are integrated exactly, and a continuous rest,
 * which goes into the history.
 */
export class Adams extends FractionalGrid {
  private readonly predicted = new Float64Array(this.current.length);
  private readonly known = new Float64Array(this.current.length);
  private readonly jumped = new Float64Array(this.current.length);
  /** For each state, h^q/Γ(q + 2): the weight of the newest value. */
  private readonly newest = new Float64Array(this.current.length);
  private jumps: { index: number; sizes: Float64Array }[] = [];

  override begin(): void {
    super.begin();
    this.problem.values.orders.forEach((q, i) => (this.newest[i] = this.h ** q / gamma(q + 2)));
    this.rates.fill(0);
    this.jumped.fill(0);
    this.jumps = [];
  }

  override restart(): void {
    super.restart();
    const before = this.rates.slice();
    this.evaluate(this.index, this.current);
    const sizes = this.rates.map((rate, i) => rate - before[i]!);
    sizes.forEach((size, i) => (this.jumped[i] = this.jumped[i]! + size));
    this.jumps.push({ index: this.index, sizes });
  }

  protected historyFor(q: number, modes: Modes): History {
    const scale = this.h ** q;
    const far = modes.rates.map(
      (rate, i) => scale * modes.weights[i]! * Math.exp(-rate * NEAR) * meanOverStep(rate) ** 2,
    );
    const trapezoid = (k: number): number =>
      (scale * ((k + 2) ** (q + 1) - 2 * (k + 1) ** (q + 1) + k ** (q + 1))) / gamma(q + 2);
    return new History(modes, this.rectangles(q, modes), { near: LAGS.map(trapezoid), far });
  }

  protected step(): void {
    const { current, predicted, known, rates, jumped, newest, origin, histories } = this;
    const { orders } = this.problem.values;
    for (let i = 0; i < current.length; i++) known[i] = origin[i]!;
    for (const { index, sizes } of this.jumps) {
      for (let i = 0, response = 0; i < current.length; i++) {
        const q = orders[i]!;
        if (i === 0 || q !== orders[i - 1])
          response = newest[i]! * (q + 1) * (this.index + 1 - index) ** q;
        known[i] = known[i]! + response * sizes[i]!;
      }
    }
    for (let i = 0; i < current.length; i++) {
      const history = histories[i]!;
      history.push(rates[i]! - jumped[i]!);
      predicted[i] = known[i]! + history.first;
    }
    this.evaluate(this.index + 1, predicted);
    for (let i = 0; i < current.length; i++)
      current[i] = known[i]! + histories[i]!.second + newest[i]! * (rates[i]! - jumped[i]!);
    this.evaluate(this.index + 1, current);
  }
}
