import { checkSeriesOrder } from "../../runtime/core/options.js";
import { readClaims } from "../audit/claims.js";
import { type Diagnostic, fail, Reporter } from "../diagnostics/diagnostic.js";
import { type Source, stemOf } from "../diagnostics/source.js";
import { toGithubMarkdown } from "../document/writers/github.js";
import { toHtml } from "../document/writers/html.js";
import { toTex } from "../document/writers/tex.js";
import type { Files } from "../host/host.js";
import { reporting } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { compose, type ReportRequest } from "../report/report.js";
import { bifurcationBy } from "./analyze.js";

export interface ReportOptions extends Omit<ReportRequest, "claims" | "bifurcation"> {
  /** Files of further claims. */
  readonly claims: readonly Source[];
  readonly bifurcation?: string | undefined;
}

/** The report's files, by their path from its folder. The ending of `name` picks the format. */
export function report(
  instance: Instance,
  name: string,
  options: ReportOptions,
): { files: Files; diagnostics: Diagnostic[] } {
  const { model, analysis } = instance;
  const format = /\.(html?|tex|md)$/i.exec(name)?.[1]!.toLowerCase();
  if (!format)
    fail("usage", undefined, `${name} does not name a format`, "End it in .html, .tex or .md.");
  reporting(model, () => checkSeriesOrder(options.order));
  // A model that the method refuses is refused before the rest is worked out.
  if (options.chance) {
    const { method, seed } = options.chance;
    instance.simulate({ method, seed });
  }
  const reporter = new Reporter();
  const claims = readClaims(model, options.claims, reporter);
  analysis.requireUnambiguous();
  const bifurcation = bifurcationBy(instance, options.bifurcation);
  const { document, script, warnings } = compose(instance, { ...options, claims, bifurcation });
  reporter.add(warnings);
  const { diagnostics } = reporter;
  if (format === "md") {
    const { page, figures } = toGithubMarkdown(document, `${stemOf(name)}-figures`);
    return { files: new Map([[name, page], ...figures]), diagnostics };
  }
  const text = format === "tex" ? toTex(document) : toHtml(document, script());
  return { files: new Map([[name, text]]), diagnostics };
}
