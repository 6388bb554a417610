import { symbol } from "../algebra/expression.js";
import { lineOf, originOf, textOf } from "../diagnostics/source.js";
import {
  code,
  type Document,
  joined,
  type Notation,
  notation,
  numeral,
  prose,
  type Prose,
  unbrokenCode,
} from "../document/document.js";
import {
  describeCounterexample,
  describeFunctionCounterexample,
  setOptions,
} from "../document/sections/counterexample.js";
import { documentFor } from "../document/sections/model.js";
import { type Definitions, type Formula, FormulaWriter } from "../document/writers/json.js";
import { plainText } from "../document/writers/terminal.js";
import type { Model } from "../model/model.js";
import { causeProse } from "./cause-prose.js";
import { correctionsOf } from "./corrections.js";
import type { Finding } from "./finding.js";
import type { Verdict } from "./identity.js";
import type { Point } from "./points.js";
import { isOfSeries } from "./subjects.js";

export interface ClaimResult {
  /** The claim's description, or else its subject. */
  readonly label: string;
  readonly file: string;
  readonly line: number;
  readonly statement: string;
  readonly verdict: Verdict;
  readonly method: "exact" | "sampled" | "at the values" | null;
  readonly derived: Formula | null;
  readonly difference: Formula | null;
  /** For a manuscript's failing claim, the right formula in the author's notation. */
  readonly latex: string | null;
  readonly counterexample: Record<string, number> | null;
  /** The coordinates that go with the counterexample. */
  readonly point: Record<string, number> | null;
  /** A theorem's counterexample, each NAME=VALUE as `--set` takes it. */
  readonly settings: readonly string[] | null;
  readonly causes: readonly string[];
  readonly confirmedByMathjs: boolean;
  readonly notes: readonly string[];
}

export interface AuditResult {
  readonly definitions: Definitions;
  readonly claims: readonly ClaimResult[];
}

const METHODS = {
  exact: "exact algebra",
  sampled: "evaluation at seeded random points",
  "at the values": "the spec's values",
};

const labelOf = ({ claim }: Finding): string => claim.label || claim.subjectText;

const MAX_HEAD_LENGTH = 32;

/** A long left side is cut short where it only names the claim. */
const clipped = (text: string): string =>
  text.length > MAX_HEAD_LENGTH ? `${text.slice(0, MAX_HEAD_LENGTH - 1).trimEnd()}…` : text;

const headOf = ({ claim }: Finding): string => claim.label || clipped(claim.subjectText);

function describeRefutation(document: Document, { refutation, settings, claim }: Finding): void {
  if (!settings) return;
  if (refutation && "kind" in refutation) describeCounterexample(document, refutation);
  else if (refutation) describeFunctionCounterexample(document, refutation);
  else if (settings.length > 0) document.paragraph(prose`They are ${code(setOptions(settings))}.`);
  else
    document.paragraph(
      claim.scenario ? "They are the scenario's own." : "They are the spec's own.",
    );
  if (claim.scenario && settings.length > 0)
    document.paragraph(prose`The other values are those of ${code(claim.scenario)}.`);
}

/** What a search found, in the words of the text. */
function refutationProse(model: Model, finding: Finding): Prose[] {
  const document = documentFor(model);
  if (finding.refutation) describeRefutation(document, finding);
  return document.blocks
    .flatMap((block) => (block.kind === "paragraph" ? [block.prose] : []))
    .slice(0, 1);
}

export function auditJson(model: Model, findings: readonly Finding[]): AuditResult {
  const writer = new FormulaWriter(model);
  const document = documentFor(model);
  const corrections = correctionsOf(model, findings);
  const claims = findings.map((finding): ClaimResult => {
    const {
      claim,
      verdict,
      method,
      derived,
      difference,
      counterexample,
      causes,
      isConfirmed,
      notes,
    } = finding;
    return {
      label: labelOf(finding),
      file: originOf(claim.span).source.name,
      line: lineOf(claim.span),
      statement: textOf(claim.span),
      verdict,
      method: method ?? null,
      derived: writer.optional(derived),
      difference: writer.optional(difference),
      latex: corrections.get(finding) ?? null,
      counterexample: counterexample ? Object.fromEntries(counterexample) : null,
      point: finding.point ? Object.fromEntries(finding.point) : null,
      settings: finding.settings ?? null,
      causes: [...causes.map((cause) => causeProse(cause)), ...refutationProse(model, finding)].map(
        (one) => plainText(document, one),
      ),
      confirmedByMathjs: isConfirmed,
      notes,
    };
  });
  return { definitions: writer.definitions(), claims };
}

/** A manuscript has several files, and its claims may be named after their lines. */
function placeOf({ claim: { span } }: Finding): string {
  const { source } = originOf(span);
  return source === span.source ? `line ${lineOf(span)}` : `${source.name}:${lineOf(span)}`;
}

function describeFinding(document: Document, finding: Finding): void {
  const { claim, claimed, derived, difference, counterexample, values, causes, notes, verdict } =
    finding;
  const word = (text: string): ReturnType<typeof notation> => notation(text, `\\text{${text}}`);
  const state = verdict === "fails" ? "fails" : "is undecided";
  document.heading(`${headOf(finding)} ${state} (${placeOf(finding)})`, 2);
  document.list([...causes.map((cause) => causeProse(cause)), ...notes.map((note) => [note])]);
  const tolerance = "tolerance" in claim ? claim.tolerance : undefined;
  const isNumeric = tolerance && !isOfSeries(claim);
  const valueOf = (side: "claimed" | "derived"): number | undefined =>
    isNumeric ? values?.[side] : undefined;
  document.formulas([
    ...(claimed ? [[word("claimed"), claimed, valueOf("claimed")] as const] : []),
    ...(derived ? [[word("derived"), derived, valueOf("derived")] as const] : []),
    ...(difference && !tolerance ? [[word("difference"), difference] as const] : []),
  ]);
  describeRefutation(document, finding);
  if (!values) return;
  const listOf = (numbers: Point | undefined, digits: number): Notation[] =>
    [...(numbers ?? [])].map(([name, value]) =>
      document.relation(symbol(name), "=", numeral(value, digits)),
    );
  const point = listOf(counterexample, 12);
  const gap = values.claimed - values.derived;
  const digits = gap
    ? Math.min(16, Math.max(6, 3 - Math.log10(Math.abs(gap / values.derived)))) | 0
    : 6;
  if (finding.point) {
    const place = point.length > 0 ? prose`At ${joined(point)}` : prose`At the spec's values`;
    const coordinates = joined(listOf(finding.point, digits + 2));
    const sides = joined(
      [numeral(values.derived, digits), numeral(values.claimed, digits)],
      " and ",
    );
    document.paragraph(
      prose`${place}, an endemic equilibrium has ${coordinates}. There the two sides are ${sides}.`,
    );
    return;
  }
  const outcome = gap
    ? prose`the claim gives ${numeral(values.claimed, digits)}, and the model
      ${numeral(values.derived, digits)}`
    : prose`the two differ past the 16th digit`;
  document.paragraph(
    isNumeric || point.length === 0
      ? prose`At the values of ${claim.scenario ? code(claim.scenario) : "the spec"}, ${outcome}.`
      : prose`At ${joined(point)}, ${outcome}.`,
  );
}

function methodOf({ claim, method }: Finding): string {
  if (claim.shape === "theorem" && method === "exact") return "a proof";
  if (claim.shape === "theorem" && method === "sampled") return "a counterexample";
  return method ? METHODS[method] : "";
}

export function describeAudit(
  document: Document,
  model: Model,
  findings: readonly Finding[],
): void {
  const count = (verdict: Verdict): number =>
    findings.filter((finding) => finding.verdict === verdict).length;
  const confirmed = findings.filter(({ isConfirmed }) => isConfirmed).length;
  document.paragraph(
    `Claims: ${findings.length}. Holding: ${count("holds")}. Failing: ${count("fails")}. `,
    `Undecided: ${count("undecided")}. Confirmed by mathjs: ${confirmed}.`,
  );
  const row = (finding: Finding): (string | Prose)[] => [
    headOf(finding),
    [
      code(
        finding.claim.shape === "theorem"
          ? finding.claim.summary
          : clipped(finding.claim.subjectText),
      ),
    ],
    finding.verdict === "holds" ? "holds" : finding.verdict.toUpperCase(),
    methodOf(finding),
  ];
  document.table(["Claim", "Subject", "Verdict", "Decided by"], findings.map(row));
  const holding = findings.filter(({ verdict }) => verdict === "holds");
  const caveats = new Set(holding.flatMap(({ notes }) => notes));
  document.list([...caveats].map((note) => [note]));
  const corrections = correctionsOf(model, findings);
  const others = findings.filter(({ verdict }) => verdict !== "holds");
  for (const [at, finding] of others.entries()) {
    describeFinding(document, finding);
    const latex = corrections.get(finding);
    // The entries of a matrix share one correction.
    const isLast = !others[at + 1] || corrections.get(others[at + 1]!) !== latex;
    if (latex && isLast) document.paragraph(prose`Corrected: ${unbrokenCode(latex)}`);
  }
}
