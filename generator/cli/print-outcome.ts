import type { Outcome } from "../api/outcome.js";
import { toTerminal } from "../document/writers/terminal.js";
import { print, printJson, show } from "./streams.js";

/** Prints a result as JSON or as text, and then its warnings. */
export function printOutcome(outcome: Outcome<object>, asJson: boolean | undefined): void {
  if (asJson) printJson(outcome.json());
  else print(toTerminal(outcome.document()));
  show(outcome.diagnostics);
}
