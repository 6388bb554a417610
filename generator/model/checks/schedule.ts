import { namesIn } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Model } from "../model.js";

/** A change leaves the orders alone, and sets each name once. */
export function checkSchedule(model: Model, reporter: Reporter): void {
  const inOrders = namesIn(model.states.map(({ order }) => order));
  // One statement may stand for several changes.
  for (const { rules } of new Map(model.changes.map((change) => [change.span, change])).values()) {
    rules.forEach(({ target, span }, at) => {
      if (inOrders.has(target.name)) {
        reporter.report(
          "bad-order",
          span,
          `\`${target.name}\` is an order, which cannot change during a run`,
          "Run each order as its own scenario.",
        );
      }
      if (rules.findIndex((rule) => rule.target.key === target.key) < at)
        reporter.report("duplicate", span, `\`${target.name}\` is set twice at this time`);
    });
  }
}
