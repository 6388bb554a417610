import { symbol } from "../algebra/expression.js";
import { range } from "../algebra/matrix.js";
import { isCaputo } from "../derive/operator.js";
import { notation, numeral, prose } from "../document/document.js";
import type { Series } from "../plot/chart.js";
import { pretty, tickText } from "../plot/labels.js";
import type { FigureContext } from "./figure-context.js";

const HBAR = notation("hbar", "\\hbar");

function around(values: ArrayLike<number>, margin: number): [number, number] {
  const low = Math.min(...Array.from(values));
  const high = Math.max(...Array.from(values));
  const room = margin * (high - low || Math.abs(high) || 1);
  return [low - room, high + room];
}

/** HAM's sum at one time against ħ. It is flat where the series converges. */
function describeHbar(
  figures: FigureContext,
  orders: readonly number[],
  time: number,
  reach: readonly [number, number],
): void {
  const { focus } = figures;
  const hbars = range(56).map((k) => -2.2 + 0.04 * k);
  const exact = figures.run({ at: [time] })?.states[focus]![0];
  if (exact === undefined || Number.isNaN(figures.sumsOf([orders[0]!], -1, time)[0])) return;
  const sums = hbars.map((hbar) => figures.sumsOf(orders, hbar, time));
  const series: Series[] = [
    ...orders.map((order, k) => ({
      label: `order ${order}`,
      x: hbars,
      y: sums.map((ofHbar) => ofHbar[k]!),
    })),
    { label: "accurate", x: [-2.2, 0], y: [exact, exact], style: "dashed", colour: "#000000" },
  ];
  const best = figures.run({ method: "ham", order: orders.at(-1), hbar: "auto", at: [time] })?.hbar;
  const room = Math.max(
    Math.abs(exact - figures.base!.states[focus]![0]!),
    0.1 * (reach[1] - reach[0]),
  );
  const chart = {
    x: { label: "ħ", range: [-2.2, 0] as const },
    y: {
      label: `${pretty(focus)} at t = ${tickText(time)}`,
      range: [exact - room, exact + room] as const,
    },
    series,
  };
  const least =
    best === undefined
      ? ""
      : prose` Up to this time, the residual of order ${orders.at(-1)!} is least at ${HBAR} =
        ${numeral(best, 3)}.`;
  figures.chart(
    "hbar-curve",
    chart,
    prose`The ${HBAR} curve of HAM: the series converges where it is flat.${least}`,
  );
}

/** HPM's sums against the accurate solution, a little past where they can be trusted. */
export function describeSeriesAccuracy(figures: FigureContext, order: number): void {
  const { base, focus, document } = figures;
  const trial = base && figures.run({ method: "hpm", order });
  if (!trial) return;
  const start = base.t[0]!;
  const trusted = trial.trustedUntil!;
  const span = Number(
    Math.min(base.t.at(-1)! - start, 2.5 * (trusted - start) || figures.every).toPrecision(2),
  );
  const end = Math.min(start + span, base.t.at(-1)!);
  const orders = [...new Set([Math.ceil(order / 3), Math.ceil((2 * order) / 3), order])];
  const at = range(201).map((k) => (k === 200 ? end : start + ((end - start) * k) / 200));
  const [exact, ...sums] = [
    figures.run({ at, rtol: 1e-12 }),
    ...orders.map((own) => figures.run({ method: "hpm", order: own, at })),
  ].map((run) => run?.states[focus] ?? at.map(() => NaN));
  document.heading("Accuracy", 2);
  const shorter =
    trusted > start || isCaputo(figures.instance.model)
      ? prose`only up to ${document.relation(symbol("t"), "=", numeral(trusted, 3))}`
      : prose`at no time after the start`;
  const verdict = trusted >= base.t.at(-1)! ? prose`over the whole run` : shorter;
  document.paragraph(
    prose`At the spec's values, the HPM sum of order ${order} keeps every state within 0.01% of the
      accurate solution ${verdict}.`,
  );
  const series: Series[] = [
    { label: "accurate", x: at, y: exact!, colour: "#000000" },
    ...orders.map((own, k): Series => ({
      label: `order ${own}`,
      x: at,
      y: sums[k]!,
      style: "dashed",
      colour: k,
    })),
  ];
  figures.chart(
    "series",
    { x: { label: "t" }, y: { label: pretty(focus), range: around(exact!, 0.2) }, series },
    prose`HPM sums for ${symbol(focus)} against the accurate solution.`,
  );
  const rows = [25, 50, 75, 100, 150, 200].map((k) => [
    numeral(at[k], 4),
    numeral(exact![k], 10),
    numeral(sums.at(-1)![k], 10),
    numeral(Math.abs(sums.at(-1)![k]! / exact![k]! - 1), 2),
  ]);
  document.table(
    [symbol("t"), prose`Accurate ${symbol(focus)}`, `Order ${order}`, "Relative error"],
    rows,
  );
  describeHbar(
    figures,
    orders,
    Number(at[100]!.toPrecision(3)) > start ? Number(at[100]!.toPrecision(3)) : at[100]!,
    around(exact!, 0),
  );
}
