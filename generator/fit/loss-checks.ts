import { rounded } from "../../runtime/core/errors.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { isForCounts, type Loss } from "./losses.js";
import type { Observations, Point } from "./observations.js";
import { membersOf, type Pool } from "./pools.js";

/** A mean may dip this far below 0 by the solver's error alone, as a share of the largest. */
const SOLVER_ERROR = 1e-6;
/** A formula of columns may miss a whole number by this share. */
const ROUNDING = 1e-9;

export const doubtful = (message: string, help: string): Diagnostic =>
  diagnostic("doubtful-fit", undefined, message, help);

export const isWhole = (value: number): boolean =>
  Math.abs(value - Math.round(value)) <= ROUNDING * Math.abs(value);

const cellOf = ({ series }: Observations, point: Point): string =>
  `\`${series[point.series]!.column}\` is ${point.value} at time ${point.written}`;

function expectationOf({ series, points, times }: Observations, at: number, mean: number): string {
  const point = points[at]!;
  const formula = series[point.series]!.formula;
  return `the fitted \`${formula}\` is ${rounded(mean, 4)} at t = ${times[point.at]}`;
}

/** Refuses data that the loss cannot score. */
export function checkData(data: Observations, loss: Loss, unknowns: number): void {
  const { points } = data;
  const negative = isForCounts(loss) && points.find(({ value }) => value < 0);
  if (negative) {
    const message = `${cellOf(data, negative)}, but a count cannot be negative`;
    const help =
      `Observe \`max(0, ${data.series[negative.series]!.column})\`, ` + `or use --loss squares.`;
    fail("bad-table", undefined, message, help);
  }
  const withoutLogarithm = loss === "lognormal" && points.find(({ value }) => value <= 0);
  if (withoutLogarithm) {
    const message = `${cellOf(data, withoutLogarithm)}, but --loss lognormal needs values above 0`;
    const help = "Use --loss negbin for counts with zeros, or choose rows with --from and --until.";
    fail("bad-table", undefined, message, help);
  }
  if (points.length < unknowns) {
    const message = `${points.length} observations cannot settle ${unknowns} unknowns`;
    fail("usage", undefined, message, "Estimate fewer, or add data.");
  }
}

/** Refuses a fit whose values have no logarithm. */
export function checkExpected(data: Observations, loss: Loss, expected: readonly number[]): void {
  const at = loss === "lognormal" ? expected.findIndex((mean) => mean <= 0) : -1;
  if (at < 0) return;
  const finding = expectationOf(data, at, expected[at]!);
  const help = "Check the sign of --observe and the initial values, or leave out that row.";
  fail("run-failed", undefined, `${finding}, but --loss lognormal needs values above 0`, help);
}

function fractionWarnings(data: Observations, series: number): Diagnostic[] {
  const fractions = data.points.filter((own) => own.series === series && !isWhole(own.value));
  if (fractions.length === 0) return [];
  const message = `${cellOf(data, fractions[0]!)}, but counts are whole numbers`;
  const thousands = (value: number): number => Math.round(1000 * value);
  const mayBeThousands = fractions.every(
    ({ value }) => value >= 1 && value < 1000 && isWhole(1000 * value),
  );
  const { value } = fractions[0]!;
  const remedy = "For rates, shares and averages, use --loss lognormal or squares.";
  const doubt = `If ${value.toFixed(3)} has a mark for thousands and means ${thousands(value)}`;
  return [doubtful(message, mayBeThousands ? `${doubt}, set --decimal. ${remedy}` : remedy)];
}

function meanWarnings(
  data: Observations,
  series: number,
  expected: readonly number[],
): Diagnostic[] {
  const members = membersOf(data.points, series);
  const largest = members.reduce((most, at) => Math.max(most, Math.abs(expected[at]!)), 0);
  const negative = members.find((at) => expected[at]! < -SOLVER_ERROR * largest);
  if (negative !== undefined) {
    const finding = expectationOf(data, negative, expected[negative]!);
    const help = "Check the sign of --observe: what leaves a falling S is change(-S).";
    return [doubtful(`${finding}, but an expected count cannot be negative`, help)];
  }
  const impossible = members.find((at) => expected[at]! <= 0 && data.points[at]!.value > 0);
  if (impossible === undefined) return [];
  const message = `${cellOf(data, data.points[impossible]!)}, where the model expects none`;
  return [doubtful(message, "Check --observe and the initial values, or leave out that row.")];
}

export function countLossWarnings(
  data: Observations,
  loss: Loss,
  expected: readonly number[],
): Diagnostic[] {
  if (!isForCounts(loss)) return [];
  return data.series.flatMap((_, own) => [
    ...fractionWarnings(data, own),
    ...meanWarnings(data, own, expected),
  ]);
}

export function borrowingWarnings(
  { series }: Observations,
  loss: Loss,
  pools: readonly Pool[],
): Diagnostic[] {
  if (loss === "poisson") return [];
  return pools.flatMap((pool) => {
    const [lender, ...borrowers] = pool.series.map((own) => `\`${series[own]!.column}\``);
    return borrowers.map((name) =>
      doubtful(
        `${name} has too few values other than 0 for ` +
          `its own scatter, and borrows that of ${lender}`,
        "Add data, or say with --weight how much it counts.",
      ),
    );
  });
}
