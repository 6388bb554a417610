import { symbol } from "../../algebra/expression.js";
import type { Coordinates, Counterexample } from "../../derive/global/refute/counterexample.js";
import type { FunctionCounterexample } from "../../derive/global/refute/claimed-function.js";
import { code, type Document, joined, numeral, prose, type Prose, R0 } from "../document.js";
import { complexNumeral } from "./equilibria.js";

/** A shell would read the brackets of a subscript, and whatever a label holds. */
const quoted = (setting: string): string =>
  /^[\w=.+-]+$/.test(setting) ? setting : `'${setting.replaceAll("'", "'\\''")}'`;

/** Settings as the options of a command. */
export const setOptions = (settings: readonly string[]): string =>
  settings.map((setting) => `--set ${quoted(setting)}`).join(" ");

export const coordinatesProse = (document: Document, point: Coordinates): Prose =>
  joined(
    Object.entries(point).map(([name, value]) =>
      document.relation(symbol(name), "=", numeral(value, 4)),
    ),
  );

function causeProse(document: Document, counterexample: Counterexample): Prose {
  const { cause, kind, equilibrium, other, eigenvalue } = counterexample;
  const at = (point: Coordinates): Prose => coordinatesProse(document, point);
  switch (cause) {
    case "second equilibrium": {
      const first = kind === "endemic" ? prose`one at ${at(equilibrium!)}` : "disease-free one";
      const fate = other!.isStable
        ? "It is stable, so a run that starts near it stays there."
        : "It is not stable, but a run that starts exactly on it stays there.";
      return prose`there is an endemic equilibrium at ${at(other!.state)}, beside the ${first}.
        ${fate}`;
    }
    case "unstable":
      return prose`the ${kind} equilibrium at ${at(equilibrium!)} is unstable, with the eigenvalue
        ${complexNumeral(eigenvalue!)}.`;
    case "continuum":
      return prose`the disease-free state at ${at(equilibrium!)} lies on a continuum of equilibria.
        An outbreak ends on another of them.`;
    case "no endemic equilibrium":
      return prose`there is no endemic equilibrium.`;
  }
}

/** Says why the theorem fails at some values, and how to run the model there. */
export function describeCounterexample(document: Document, counterexample: Counterexample): void {
  const { settings, isAtSpec, leavesOutChanges, r0, duration } = counterexample;
  const where = isAtSpec ? "At the spec's own parameters" : "At the values below";
  const threshold = document.relation(R0, "=", numeral(r0, 4));
  document.paragraph(prose`${where}, ${threshold} and ${causeProse(document, counterexample)}`);
  const without = leavesOutChanges ? " without the scheduled changes" : "";
  const options = settings.length > 0 ? prose`: ${code(setOptions(settings))}` : ["."];
  document.paragraph(prose`To see it, simulate${without} for a time of ${duration}${options}`);
}

/** Says where a claimed Lyapunov function fails. */
export function describeFunctionCounterexample(
  document: Document,
  { cause, settings, r0, state, value, rate }: FunctionCounterexample,
): void {
  const threshold = document.relation(R0, "=", numeral(r0, 4));
  const fault =
    cause === "rises"
      ? prose`rises, at the rate ${numeral(rate, 4)}`
      : prose`is ${numeral(value, 4)}, which is negative and below its value at the equilibrium`;
  const where = settings.length > 0 ? prose`With ${code(setOptions(settings))}, ` : ["Here "];
  document.paragraph(
    prose`${where}${threshold}. At ${coordinatesProse(document, state)}, which lies in the region,
      the function ${fault}.`,
  );
}
