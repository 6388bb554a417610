import { sub } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, num, ZERO } from "../algebra/expression.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import { Precise } from "../algebra/precise.js";
import { Rational } from "../algebra/rational.js";
import { definitionsIn, memoisedFold, namesIn, withEqualArgs } from "../algebra/traverse.js";
import { shortest } from "../algebra/writer.js";
import type { Analysis } from "../derive/analysis.js";
import { sampleValues } from "../derive/context.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { Canonical } from "./canonical.js";
import { type Cause, CauseFinder, tidier } from "./causes.js";
import type { Claim } from "./claims.js";
import {
  atSpecValues,
  compareAtValues,
  DIGITS,
  judgeCloseness,
  type Tolerance,
} from "./closeness.js";
import { decideIdentity, valueAt, type Verdict } from "./identity.js";
import type { Point } from "./points.js";
import type { SecondOpinion } from "./second-opinion.js";
import { type Derivation, derive, type Meaning, resolved } from "./subjects.js";

export interface Finding {
  readonly claim: Claim;
  readonly verdict: Verdict;
  readonly method: "exact" | "sampled" | "at the values" | undefined;
  readonly claimed: Expr;
  readonly derived: Expr | undefined;
  /** The claim less the derived formula. */
  readonly difference: Expr | undefined;
  readonly counterexample: Point | undefined;
  /** Both sides at the counterexample, or at the spec's values. */
  readonly values: { readonly claimed: number; readonly derived: number } | undefined;
  readonly causes: readonly Cause[];
  /** Whether mathjs could check the verdict. */
  readonly isConfirmed: boolean;
  readonly notes: readonly string[];
}

/** What an audit needs from the later phases. */
export interface AuditHost {
  readonly secondOpinion: SecondOpinion;
  analysis(scenario: string | undefined): Analysis;
  /** Stands in for the derivations of a model that is too large for them. */
  readonly numerically: ((claim: Claim) => Derivation | undefined) | undefined;
  /** An expression on the solution at a time, and the relative error of that. */
  solve(scenario: string | undefined, of: Expr, time: Expr): { value: number; noise: number };
}

type Outcome = Partial<Finding> & Pick<Finding, "verdict">;

const FLOAT_NOISE = 1e-11;
const asNumber = (value: number): Expr | undefined =>
  Number.isFinite(value) ? num(Rational.fromNumber(value)) : undefined;
const undecided = (why: string): Outcome => ({
  verdict: "undecided",
  notes: [`Undecided, because ${why}.`],
});

class Auditor {
  private readonly canonical: Canonical;

  constructor(
    private readonly host: AuditHost,
    private readonly analysis: Analysis,
    private readonly claim: Claim,
    private readonly claimed: Expr,
  ) {
    this.canonical = new Canonical(analysis.context);
  }

  private explained(derived: Expr, withCauses: boolean): Partial<Finding> {
    const { claimed, canonical, analysis } = this;
    const tidy = tidier(analysis.context.field(0, { isOpaque: () => false }), derived);
    const finder = new CauseFinder(canonical, tidy);
    return {
      difference: shortest(tidy(sub(claimed, derived)), finder.difference(claimed, derived)),
      causes: withCauses ? finder.find(claimed, derived) : [],
    };
  }

  identity(derived: Expr): Outcome {
    const { claimed, claim } = this;
    const { verdict, method, point, digits } = decideIdentity(
      this.analysis.context,
      this.canonical,
      claimed,
      derived,
    );
    if (verdict === "undecided")
      return {
        ...undecided(
          "the algebra cannot settle it, and too few sample points give both sides a real value",
        ),
        derived,
      };
    const valueOf = point && valueAt(new Precise(digits), point);
    const isConfirmed =
      !!valueOf &&
      this.host.secondOpinion.confirm(
        claim.subjectText,
        [claimed, derived],
        valueOf,
        digits,
        verdict === "holds",
      );
    if (verdict === "holds") return { verdict, method, derived, difference: ZERO, isConfirmed };
    const values = valueOf && {
      claimed: valueOf(claimed).toNumber(),
      derived: valueOf(derived).toNumber(),
    };
    return {
      verdict,
      method,
      derived,
      counterexample: point,
      values,
      isConfirmed,
      ...this.explained(derived, true),
    };
  }

  /** Without a formula, numbers can refute an identity but never prove it. */
  refutation({ value, at }: Meaning, noise: number): Outcome {
    const { context } = this.analysis;
    const names = [
      ...new Set([
        ...(this.host.numerically
          ? []
          : [...context.system.exact.keys(), ...context.system.parameters.map(({ name }) => name)]),
        ...namesIn([this.claimed]),
      ]),
    ];
    const nudged = (seed: number): Point =>
      new Map(
        names.map((name) => [
          name,
          Number(
            (
              context.valuesOrSamples()(name)! * (seed ? 0.7 + 0.3 * sampleValues(seed)(name) : 1)
            ).toPrecision(seed ? 3 : 17),
          ),
        ]),
      );
    for (const [seed, point] of (at ? [0, 1, 2, 3] : [0]).map(nudged).entries()) {
      const values = {
        claimed: evaluator((name) => point.get(name))(this.claimed),
        derived: seed ? at!((name) => point.get(name)) : value,
      };
      if (!(Math.abs(values.claimed - values.derived) > 1e3 * noise * Math.abs(values.derived)))
        continue;
      return {
        verdict: "fails",
        method: "sampled",
        counterexample: point,
        values,
        derived: asNumber(values.derived),
      };
    }
    return undecided(
      "there is no formula to compare it with, and numbers cannot prove an identity; write `~=` to compare numbers",
    );
  }

  closeness({ formula, value }: Meaning, tolerance: Tolerance, noise: number): Outcome {
    const { claimed, claim } = this;
    const { context } = this.analysis;
    const derived = formula ?? asNumber(value);
    const precise = new Precise(DIGITS);
    if (!derived) return undecided("the spec lacks values");
    const result = compareAtValues(
      context,
      claimed,
      derived,
      tolerance,
      claim.subject.kind === "series",
    );
    const valueOf = atSpecValues(context, precise, result.free);
    const verdict = formula
      ? result.verdict
      : judgeCloseness(precise, valueOf(claimed), valueOf(derived), tolerance, noise);
    if (verdict === "undecided") {
      return {
        ...undecided(
          Number.isFinite(result.claimed + result.derived)
            ? "it lies within rounding of the edge of its tolerance"
            : "one side has no real value at the spec's values",
        ),
        derived,
      };
    }
    const isConfirmed = this.host.secondOpinion.confirm(
      claim.subjectText,
      [claimed, derived],
      valueOf,
      DIGITS,
    );
    const common = {
      verdict,
      method: "at the values",
      derived,
      values: result,
      isConfirmed,
      difference: sub(claimed, derived),
    } as const;
    if (verdict === "holds") return common;
    const counterexample = new Map(
      [...namesIn([claimed, derived])].map((name) => [
        name,
        result.free.get(name) ?? context.system.values(name)!,
      ]),
    );
    const isSquare =
      claim.subject.kind === "R0" &&
      judgeCloseness(precise, valueOf(claimed), valueOf(derived).pow(2), tolerance, 0) === "holds";
    const isOpposite =
      judgeCloseness(precise, valueOf(claimed).neg(), valueOf(derived), tolerance, 0) === "holds";
    return {
      ...common,
      counterexample,
      causes: isSquare
        ? [{ kind: "square" }]
        : isOpposite
          ? [{ kind: "sign", within: undefined }]
          : [],
    };
  }
}

function derivationFor(
  host: AuditHost,
  analysis: Analysis,
  claim: Claim,
): Derivation & { noise?: number } {
  const { subject } = claim;
  try {
    if (subject.kind !== "value")
      return host.numerically?.(claim) ?? derive(analysis, { ...claim, subject });
    const { value, noise } = host.solve(claim.scenario, subject.of, subject.time);
    return { meanings: [{ formula: undefined, value }], noise };
  } catch (error) {
    const [problem] = error instanceof KermackError ? error.diagnostics : [];
    if (!problem || !["no-series", "run-failed", "missing-value"].includes(problem.code))
      throw error;
    return { meanings: [], doubt: problem.message };
  }
}

/** The same formula, with the abbreviations of another wherever a sum equals one. */
function inAbbreviationsOf(other: Expr | undefined, expr: Expr): Expr {
  const fingerprint = fingerprinter();
  const known = new Map(
    definitionsIn(other ? [other] : []).map((name) => [fingerprint(name), name]),
  );
  return memoisedFold<Expr>(
    (part, args) =>
      (part.kind === "sum" ? known.get(fingerprint(part)) : undefined) ?? withEqualArgs(part, args),
  )(expr);
}

function auditClaim(host: AuditHost, claim: Claim): Finding {
  const analysis = host.analysis(claim.scenario);
  const claimed = resolved(analysis, claim);
  const auditor = new Auditor(host, analysis, claim, claimed);
  const { meanings, doubt, noise = FLOAT_NOISE } = derivationFor(host, analysis, claim);
  const outcomes = meanings.map((meaning) =>
    claim.tolerance
      ? auditor.closeness(meaning, claim.tolerance, noise)
      : meaning.formula
        ? auditor.identity(meaning.formula)
        : auditor.refutation(meaning, noise),
  );
  const miss = ({ values, difference }: Outcome): number =>
    claim.tolerance && values
      ? Math.abs(values.claimed - values.derived)
      : (difference?.size ?? Infinity);
  const [nearest] = outcomes.sort(
    (a, b) =>
      Number(b.verdict === "undecided") - Number(a.verdict === "undecided") || miss(a) - miss(b),
  );
  const isDoubted =
    doubt &&
    (claim.subject.kind === "series" || !outcomes.some(({ verdict }) => verdict === "holds"));
  const none: Outcome = {
    verdict: "fails",
    notes: ["No endemic equilibrium was found that is non-negative for any positive parameters."],
  };
  const outcome = isDoubted
    ? undecided(doubt)
    : (outcomes.find(({ verdict }) => verdict === "holds") ?? nearest ?? none);
  const kept =
    claim.subject.kind === "R0" && outcome.verdict === "fails" && !host.numerically
      ? analysis.reproduction()!.diseaseFree.chosen?.kept[0]
      : undefined;
  const hint =
    kept === undefined
      ? []
      : [
          `The disease-free state keeps the initial values. If the claim is for a wholly susceptible population, add dfe ${analysis.context.states[kept]} = N to the spec.`,
        ];
  const blank = {
    method: undefined,
    derived: undefined,
    difference: undefined,
    counterexample: undefined,
    values: undefined,
    causes: [],
    isConfirmed: false,
  };
  return {
    ...blank,
    claim,
    claimed: inAbbreviationsOf(outcome.derived, claimed),
    ...outcome,
    notes: [...(outcome.notes ?? []), ...hint],
  };
}

export function audit(host: AuditHost, claims: readonly Claim[]): Finding[] {
  if (!host.numerically) host.secondOpinion.checkJacobian(host.analysis(undefined));
  return claims.map((claim) => auditClaim(host, claim));
}
