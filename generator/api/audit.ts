import { audit as auditClaims } from "../audit/audit.js";
import { readClaims } from "../audit/claims.js";
import { auditJson, type AuditResult, describeAudit } from "../audit/describe.js";
import type { Verdict } from "../audit/identity.js";
import { Reporter } from "../diagnostics/diagnostic.js";
import type { Source } from "../diagnostics/source.js";
import { documentFor } from "../document/sections/model.js";
import { auditedModelOf } from "../instance/audited-model.js";
import { Instance } from "../instance/instance.js";
import type { Outcome } from "./outcome.js";

/** Checks the spec's claims, and those in further files. */
export function audit(
  instance: Instance,
  files: readonly Source[],
): Outcome<AuditResult> & { readonly verdicts: readonly Verdict[] } {
  const { model } = instance;
  const reporter = new Reporter();
  const claims = readClaims(model, files, reporter);
  const findings = claims.length > 0 ? auditClaims(auditedModelOf(instance), claims) : [];
  reporter.add(findings.flatMap(({ warnings }) => warnings));
  return {
    json: () => auditJson(model, findings),
    document() {
      const document = documentFor(model);
      describeAudit(document, model, findings);
      return document;
    },
    verdicts: findings.map(({ verdict }) => verdict),
    diagnostics: reporter.diagnostics,
  };
}
