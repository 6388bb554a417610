import type { GivenSettings } from "../../runtime/core/options.js";
import type { Band } from "../fit/bands.js";
import type { Fit } from "../fit/fit.js";
import { type Chart, COLOURS, type Series } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { Comparison } from "./data-figures.js";

/** The share of its series' colour that a band keeps. The rest is white. */
const TINT = 0.2;

const tinted = (colour: string): string =>
  colour.replace(/\w\w/g, (channel) =>
    Math.round(255 - TINT * (255 - parseInt(channel, 16))).toString(16),
  );

function areasOf({ times, lower, upper }: Band, own: number): Series[] {
  if (times.length === 0) return [];
  return [
    {
      label: "95% prediction band",
      style: "area",
      colour: tinted(COLOURS[own % COLOURS.length]!),
      x: [...times, ...times.toReversed()],
      y: [...upper, ...lower.toReversed()],
    },
  ];
}

/** A chart for each series, since their scales may differ widely, and one of all residuals. */
export function fitCharts(fit: Fit, settings: GivenSettings): Chart[] {
  const comparison = new Comparison(fit.instance, fit.data);
  const options = { ...settings, ...fit.setup };
  const charts = fit.data.series.map(({ column, formula }, own) => ({
    x: { label: "t" },
    y: { label: column, isLog: fit.loss === "lognormal" },
    series: [
      { label: pretty(formula), colour: own, ...comparison.curve(own, options) },
      comparison.dots(own),
      ...areasOf(fit.bandOf(own), own),
    ],
  }));
  return [...charts, comparison.residuals(fit.residuals)];
}
