// What a model has beside its rates: the history before the start, and the changes on the way.
import { hasKind } from "../../model/kinds.js";
import type { Model } from "../../model/model.js";
import { code, type Document, joined, notation, prose } from "../document.js";

const MAX_LISTED = 30;

export function describeHistory(document: Document, model: Model): void {
  if (!hasKind(model, "delays")) return;
  const { histories } = model;
  if (histories.length === 0)
    return document.paragraph("Before the start, each state has its initial value.");
  document.paragraph("Before the start, each state has its initial value, except for");
  document.formulas(
    histories.map(({ target, value }) => {
      const { text, latex } = document.math(target);
      return [notation(`${text}(t)`, `${latex}(t)`), value];
    }),
  );
}

export function describeChanges(document: Document, { changes }: Model): void {
  if (changes.length === 0) return;
  document.paragraph("These changes come on top, and the analysis below leaves them out:");
  const items = changes.slice(0, MAX_LISTED).map(({ label, rules }) => {
    const assignments = rules.map(({ target, value }) => document.relation(target, "=", value));
    return prose`${code(label)}: ${joined(assignments)}`;
  });
  const more = changes.length - items.length;
  document.list(more > 0 ? [...items, [`and ${more} more`]] : items);
  document.define(
    changes.slice(0, MAX_LISTED).flatMap(({ rules }) => rules.map(({ value }) => value)),
  );
}
