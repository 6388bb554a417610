import { host } from "#host";
import type { AuditedModel } from "../audit/audited-model.js";
import { SecondOpinion } from "../audit/second-opinion.js";
import { warningsOf } from "./failures.js";
import { Instance } from "./instance.js";

/** The rougher run tells how far the other can be trusted. */
const TOLERANCES = [1e-11, 1e-13];

/** Gives an audit the analyses and runs that its claims ask for. */
export function auditedModelOf(instance: Instance): AuditedModel {
  return {
    secondOpinion: new SecondOpinion(host.mathjs()),
    analysis: (scenario) => instance.inScenario(scenario).analysis,
    solve(scenario, of, time) {
      const at = [this.analysis(scenario).context.valueOf(time)];
      const observer = instance.inScenario(scenario).observing([of]);
      const runs = TOLERANCES.map((rtol) => observer.simulate({ rtol, at }));
      const [rough, value] = runs.map((run) => Object.values(run.outputs)[0]![0]!);
      const noise = Math.max(1e-13, Math.abs(rough! / value! - 1) || 0);
      return { value: value!, noise, warnings: warningsOf(runs.at(-1)!) };
    },
  };
}
