import { dependence } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Model } from "../model.js";

/** An initial guess is a function of time alone. */
export function checkGuesses(model: Model, reporter: Reporter): void {
  const holdsState = dependence([...model.states, ...model.inputs].map(({ name }) => name));
  for (const { value, span } of model.guesses) {
    if (holdsState(value))
      reporter.report(
        "wrong-kind",
        span,
        "a guess cannot use a state or an input",
        "Use `t`, parameters and `X(0)`.",
      );
  }
}
