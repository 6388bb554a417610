import { host } from "#host";
import { Solver } from "../../runtime/solve/solver.js";
import { audit, type AuditHost, type Finding } from "../audit/audit.js";
import type { Claim } from "../audit/claims.js";
import { SecondOpinion } from "../audit/second-opinion.js";
import type { Analysis } from "../derive/analysis.js";
import { isLarge } from "../derive/strata/groups.js";
import { analysisOf } from "./analyse.js";
import { Overview } from "./overview.js";
import { kernelOf, simulate } from "./simulate.js";
import type { Model } from "../model/model.js";
import { withOutputs } from "../model/outputs.js";
import { scenarioSettings, withSettings } from "../model/settings.js";

/** `base` is an analysis of the model that has been started already. */
export function auditClaims(
  model: Model,
  claims: readonly Claim[],
  base: Analysis = analysisOf(model),
): Finding[] {
  const analyses = new Map<string | undefined, Analysis>([[undefined, base]]);
  const overviews = new Map<Analysis, Overview>();
  const overviewOf = (analysis: Analysis): Overview =>
    overviews.get(analysis) ??
    overviews.set(analysis, new Overview(analysis.context.system.model)).get(analysis)!;
  const auditHost: AuditHost = {
    secondOpinion: new SecondOpinion(host.mathjs()),
    numerically:
      isLarge(model) && model.infected.length > 0
        ? (claim) => overviewOf(auditHost.analysis(claim.scenario)).meaningOf(claim)
        : undefined,
    analysis(scenario) {
      if (!analyses.has(scenario))
        analyses.set(
          scenario,
          base.withModel(withSettings(model, scenarioSettings(model, scenario!))),
        );
      return analyses.get(scenario)!;
    },
    solve(scenario, of, time) {
      const { system, valueOf } = this.analysis(scenario).context;
      const observed = withOutputs(system.model, [of]);
      const solver = new Solver(kernelOf(observed));
      const [rough, value] = [1e-11, 1e-13].map(
        (rtol) =>
          Object.values(simulate(observed, { rtol, at: [valueOf(time)] }, solver).outputs)[0]![0]!,
      );
      return { value: value!, noise: Math.max(1e-13, Math.abs(rough! / value! - 1) || 0) };
    },
  };
  return audit(auditHost, claims);
}
