import type { Expr } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { fileSpan, type Model, ratesOf, valuesOf } from "../model.js";

/** Nothing that is fixed before the run follows a control. */
export function checkFixedValues(model: Model, reporter: Reporter): void {
  const { controls, parameters, states, inputs } = model;
  if (controls.length === 0) return;
  const settings = [...parameters, ...states].flatMap((quantity) => quantity.settings);
  const constants: { values: readonly Expr[]; span: Span }[] = [
    ...[...settings, ...controls.map(({ upper }) => upper)].map((setting) => ({
      values: valuesOf(setting),
      span: setting.span,
    })),
    ...inputs.map(({ times, values, span }) => ({ values: [...times, ...values], span })),
    ...states.map(({ order, span }) => ({ values: [order], span })),
    { values: [model.start, model.end ?? model.start], span: fileSpan(model) },
  ];
  for (const { values, span } of constants) {
    const used = namesIn(values.filter(({ kind }) => kind !== "number"));
    const control = controls.find(({ name }) => used.has(name));
    if (!control) continue;
    const message =
      `the control \`${control.name}\` changes during a run, ` +
      `but this value is fixed before it`;
    reporter.report("wrong-kind", span, message, "Use `let` for what follows a control.");
  }
}

/** A control acts on some rate. */
export function checkControls(model: Model, reporter: Reporter): void {
  const { controls, scope } = model;
  if (controls.length === 0) return;
  const acting = namesIn(ratesOf(model));
  for (const { name } of controls.filter(({ name }) => !acting.has(name)))
    reporter.report(
      "idle-control",
      scope.declarations.get(name)!.span,
      `no rate holds the control \`${name}\``,
    );
}
