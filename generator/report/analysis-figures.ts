import type { Found } from "../../runtime/equilibria/equilibria.js";
import { MAX_DENSE_STATES, type NumericSystem } from "../../runtime/equilibria/numeric-system.js";
import { hasInstantPart } from "../../runtime/equilibria/operator-stability.js";
import { complex, conjugate, over, plus, scaled } from "../../runtime/numerics/complex.js";
import { ONE, symbol } from "../algebra/expression.js";
import { range } from "../algebra/matrix.js";
import { Analysis } from "../derive/analysis.js";
import type { Bifurcation } from "../derive/bifurcation/details.js";
import { withParameter } from "../derive/stability/bifurcation.js";
import { type Document, prose, R0 } from "../document/document.js";
import { byInfluence } from "../document/sections/thresholds.js";
import { OPERATOR_NAMES } from "../model/derivative.js";
import { COLOURS, drawChart, type Series } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { rectangle } from "../plot/scene.js";
import { focusOf } from "./figure-context.js";

const MAX_BARS = 24;
/** Shares of the way from a fold to R0 = 1. */
const NEAR_FOLD = [1e-5, 0.002, 0.01, 0.03, 0.07, 0.15, 0.3, 0.6];

const LENS_POINTS = 200;

/** With a bounded kernel the unstable set is the sector's image under z/(1 + a·z), cut to size. */
function lensOf(
  { operator, active }: NumericSystem,
  reach: number,
  height: number,
): Pick<Series, "x" | "y"> {
  const a = operator!.a[active[0]!]!;
  const angle = (operator!.powers[active[0]!]! * Math.PI) / 2;
  const upper = range(LENS_POINTS).map((k) => {
    const size = height * Math.tan((Math.PI / 2) * (k / LENS_POINTS)) ** 2;
    const z = complex(size * Math.cos(angle), size * Math.sin(angle));
    return over(z, plus(complex(1), scaled(z, a)));
  });
  const outline = [...upper, ...upper.toReversed().map(conjugate)];
  return {
    x: outline.map(({ re }) => Math.min(reach, re)),
    y: outline.map(({ im }) => Math.max(-height, Math.min(height, im))),
  };
}

export function eigenvalueFigure(document: Document, analysis: Analysis): void {
  const feasible = analysis
    .equilibria()
    .list.flatMap(({ found }) => (found?.feasible && found.eigenvalues.length ? [found] : []))
    .slice(0, 6);
  if (feasible.length === 0) return;
  const system = analysis.numbers().systemAt();
  const orders = new Set(system.active.map((state) => system.orders[state]!));
  const reach =
    1.15 *
      Math.max(
        ...feasible.flatMap(({ eigenvalues }) =>
          eigenvalues.map(({ re, im }) => Math.max(Math.abs(re), 1.7 * Math.abs(im))),
        ),
      ) || 1;
  const [order = 1] = orders;
  const height = reach / 1.7;
  const corner = Math.min(reach, height / Math.tan((order * Math.PI) / 2));
  const rise = Math.min(height, reach * Math.tan((order * Math.PI) / 2));
  const sector: Series = {
    label: "unstable",
    style: "area",
    colour: "#fbe3d1",
    x: [0, corner, reach, reach, corner],
    y: [0, rise, rise, -rise, -rise],
  };
  const unstable = hasInstantPart(system)
    ? { ...sector, ...lensOf(system, reach, height) }
    : sector;
  const points = feasible.map(({ kind, stability, eigenvalues }, at): Series => {
    const label = `${kind === "other" ? `equilibrium ${at + 1}` : kind}, ${stability}`;
    return {
      label,
      style: at % 2 ? "rings" : "dots",
      colour: at,
      x: eigenvalues.map(({ re }) => re),
      y: eigenvalues.map(({ im }) => im),
    };
  });
  const chart = {
    x: { label: "real part", range: [-reach, reach] as const },
    y: { label: "imaginary part", range: [-height, height] as const },
    series: [...points, ...(orders.size === 1 ? [unstable] : [])],
  };
  const { operator } = system;
  const shape = hasInstantPart(system) ? "region" : "sector";
  const source = operator ? `the ${OPERATOR_NAMES[operator.name]} criterion` : "Matignon";
  const test = operator?.name === "fractal_fractional" ? "only a linear test" : source;
  const caption =
    orders.size === 1
      ? prose` One in the shaded ${shape} makes its equilibrium unstable at order ${order}
        (${test}).`
      : prose` With different orders, no single ${shape} decides stability.`;
  document.figure(
    "eigenvalues",
    drawChart(chart),
    analysis.hasDelays
      ? prose`The rightmost characteristic roots at each feasible equilibrium. One in the shaded
          half makes it unstable.`
      : prose`The eigenvalues at each feasible equilibrium.${caption}`,
  );
}

export function sensitivityFigure(document: Document, analysis: Analysis): void {
  const shown = byInfluence(analysis.sensitivity().elasticities)
    .filter(({ value }) => Number.isFinite(value))
    .slice(0, MAX_BARS)
    .reverse();
  if (shown.length === 0) return;
  const bars = shown.map(({ value }, at): Series => {
    const corners = rectangle(0, at - 0.33, value, 0.66);
    const label =
      shown.findIndex((other) => other.value > 0 === value > 0) === at
        ? `${value > 0 ? "raises" : "lowers"} R₀`
        : undefined;
    return {
      label,
      style: "area",
      colour: COLOURS[value > 0 ? 1 : 0]!,
      x: corners.map(([x]) => x),
      y: corners.map(([, y]) => y),
    };
  });
  const y = {
    label: "parameter",
    categories: shown.map(({ name }) => pretty(name)),
    range: [-0.7, shown.length - 0.3] as const,
  };
  document.figure(
    "sensitivity",
    drawChart({ x: { label: "elasticity of R₀" }, y, series: bars }),
    prose`The elasticities of ${R0} at the spec's values.`,
  );
}

/** Joins points of one kind and stability across neighbouring values, by their rank. */
function branchesOf(
  columns: readonly { value: number; found: readonly Found[] }[],
  state: number,
  isStable: boolean,
): Series[] {
  const heights = (kind: string): number[][] =>
    columns.map(({ found }) =>
      found
        .filter(
          (one) => one.feasible && one.kind === kind && (one.stability === "stable") === isStable,
        )
        .map(({ point }) => point[state]!)
        .sort((a, b) => b - a),
    );
  const curves = ["disease-free", "endemic"]
    .map(heights)
    .flatMap((all) =>
      range(Math.max(...all.map(({ length }) => length))).map((rank) =>
        all.map((own) => own[rank] ?? NaN),
      ),
    );
  const x = columns.map(({ value }) => value);
  const label = isStable ? "stable" : "not stable";
  return curves.map((y, at) => ({
    x,
    y,
    label: at ? undefined : label,
    style: isStable ? "line" : "dashed",
    colour: isStable ? 0 : 1,
  }));
}

export function bifurcationFigure(
  document: Document,
  analysis: Analysis,
  { parameter, at, details }: Bifurcation,
): void {
  const { states } = analysis.layout();
  if (!(at > 0) || !analysis.numbers().hasValues || states.length > MAX_DENSE_STATES) return;
  // Equilibria with time held do not branch where the periodic R0 is 1.
  if (analysis.isPeriodic()) return;
  const { operator } = analysis.numbers().systemAt();
  // There are no verdicts to draw.
  if (operator && analysis.hasDelays) return;
  const focus = focusOf(analysis);
  // A numerical search takes far longer than a formula.
  const count = analysis.symbolic?.withBranches().branches ? 120 : 20;
  const { fold } = details();
  const folds = typeof fold === "object" ? [fold] : [];
  const reach = Math.max(2.5 * at, ...folds.map((one) => 1.25 * one.at));
  const spread = range(count).map((k) => (reach * (k + 0.7)) / count);
  // Next to a fold the branch is steep, so the values crowd towards it.
  const crowded = folds.flatMap((one) => NEAR_FOLD.map((share) => one.at + share * (at - one.at)));
  const values = [...spread, ...crowded, at * 0.9995, at * 1.0005].sort((a, b) => a - b);
  const columns = values.map((value) => ({
    value,
    found: analysis.equilibriaAt(withParameter(parameter, value)),
  }));
  if (
    !columns.some(({ found }) => found.some(({ kind, feasible }) => kind === "endemic" && feasible))
  )
    return;
  const series = [true, false].flatMap((isStable) =>
    branchesOf(columns, states.indexOf(focus), isStable),
  );
  const chart = {
    x: { label: pretty(parameter) },
    y: { label: `${pretty(focus)} at equilibrium` },
    series: [
      ...series,
      { label: "R₀ = 1", x: [at], y: [0], style: "rings", colour: "#000000" } as const,
      ...folds.map(({ at: value, point }): Series => {
        const y = [point[states.indexOf(focus)]!];
        return { label: "fold", x: [value], y, style: "dots", colour: "#000000" };
      }),
    ],
  };
  const caveats = columns.flatMap(({ found }) =>
    found.flatMap((one) => (one.feasible && one.caveat) || []),
  );
  const remarks = [...new Set(caveats)].map((caveat) => ` ${caveat}`);
  document.figure(
    "bifurcation",
    drawChart(chart),
    prose`The feasible equilibria as ${symbol(parameter)} passes the value at which
      ${document.relation(R0, "=", ONE)}.${remarks}`,
  );
}
