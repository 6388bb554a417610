import { readClaims } from "../audit/claims.js";
import { type Diagnostic, Reporter } from "../diagnostics/diagnostic.js";
import { Instance } from "../instance/instance.js";

/** The problems in a spec's claims, and those that show only when something is derived. */
export function check({ model, analysis }: Instance): Diagnostic[] {
  const reporter = new Reporter();
  reporter.attempt(() => readClaims(model, [], reporter));
  reporter.add(analysis.diagnostics());
  return reporter.diagnostics;
}
