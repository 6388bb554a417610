import { sub } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, num, ZERO } from "../algebra/expression.js";
import { Precise } from "../algebra/precise.js";
import { Rational } from "../algebra/rational.js";
import { namesIn } from "../algebra/traverse.js";
import { shortest } from "../algebra/writer.js";
import type { Analysis } from "../derive/analysis.js";
import { sampleValues } from "../derive/context.js";
import { Canonical } from "./canonical.js";
import { type Cause, CauseFinder, tidier } from "./causes.js";
import type { Relation, SubjectClaim } from "./claims.js";
import {
  atSpecValues,
  compareAtValues,
  DIGITS,
  judgeCloseness,
  type Tolerance,
} from "./closeness.js";
import { type Finding, type Judgement, undecided } from "./finding.js";
import { decideIdentity, valueAt } from "./identity.js";
import type { Point } from "./points.js";
import type { SecondOpinion } from "./second-opinion.js";
import { isOfSeries, type Meaning } from "./subjects.js";

export const asNumber = (value: number): Expr | undefined =>
  Number.isFinite(value) ? num(Rational.fromNumber(value)) : undefined;

/** Holds one claim against one meaning of its subject. */
export class Comparer {
  private readonly canonical: Canonical;

  constructor(
    private readonly secondOpinion: SecondOpinion,
    private readonly analysis: Analysis,
    private readonly claim: SubjectClaim | Relation,
    private readonly claimed: Expr,
  ) {
    this.canonical = new Canonical(analysis.context);
  }

  /** The difference from a derived formula, and its causes. */
  explained(derived: Expr): Pick<Finding, "difference" | "causes"> {
    const { claimed, canonical, analysis } = this;
    const tidy = tidier(analysis.context.field(0, { isOpaque: () => false }), derived);
    const finder = new CauseFinder(canonical, tidy);
    return {
      difference: shortest(tidy(sub(claimed, derived)), finder.difference(claimed, derived)),
      causes: finder.find(claimed, derived),
    };
  }

  identity(derived: Expr): Judgement {
    const { claimed, claim } = this;
    const { verdict, method, point, digits } = decideIdentity(
      this.analysis.context,
      this.canonical,
      claimed,
      derived,
    );
    if (verdict === "undecided") {
      const why = "the algebra cannot settle it, and too few sample points give real values";
      return { ...undecided(why), derived };
    }
    const valueOf = point && valueAt(Precise.to(digits), point);
    const isConfirmed =
      !!valueOf &&
      this.secondOpinion.confirm(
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
      ...this.explained(derived),
    };
  }

  /** The spec's values for seed 0, and otherwise short decimals a little below them. */
  private pointNear(seed: number): Point {
    const { context, symbolic } = this.analysis;
    const { exact, parameters } = context.system;
    // A point of a large model names only what the claim uses.
    const others = symbolic ? [...exact.keys(), ...parameters.map(({ name }) => name)] : [];
    const values = context.valuesOrSamples();
    const valueOf = (name: string): number =>
      seed === 0
        ? values(name)!
        : Number((values(name)! * (0.7 + 0.3 * sampleValues(seed)(name))).toPrecision(3));
    return new Map([...others, ...namesIn([this.claimed])].map((name) => [name, valueOf(name)]));
  }

  /** Without a formula, numbers can refute an identity but never prove it. */
  refutation({ value, at }: Meaning, noise: number): Judgement {
    for (const seed of at ? [0, 1, 2, 3] : [0]) {
      const point = this.pointNear(seed);
      const claimed = evaluator((name) => point.get(name))(this.claimed);
      const derived = seed ? at!(point) : value;
      if (!(Math.abs(claimed - derived) > 1e3 * noise * Math.abs(derived))) continue;
      const evidence = { counterexample: point, values: { claimed, derived } };
      return { verdict: "fails", method: "sampled", derived: asNumber(derived), ...evidence };
    }
    return undecided(
      "there is no formula to compare it with, and numbers cannot prove an identity; " +
        "write `~=` to compare numbers",
    );
  }

  closeness({ formula, value }: Meaning, tolerance: Tolerance, noise: number): Judgement {
    const { claimed, claim } = this;
    const { context } = this.analysis;
    const derived = formula ?? asNumber(value);
    if (!derived) return undecided("the spec lacks values");
    const precise = Precise.to(DIGITS);
    const values = compareAtValues(context, claimed, derived, tolerance, isOfSeries(claim));
    const valueOf = atSpecValues(context, precise, values.free);
    const mine = valueOf(claimed);
    const ours = valueOf(derived);
    const verdict = formula
      ? values.verdict
      : judgeCloseness(precise, mine, ours, tolerance, noise);
    if (verdict === "undecided") {
      const why = Number.isFinite(values.claimed + values.derived)
        ? "it lies within rounding of the edge of its tolerance"
        : "one side has no real value at the spec's values";
      return { ...undecided(why), derived };
    }
    const sides = [claimed, derived] as const;
    const isConfirmed = this.secondOpinion.confirm(claim.subjectText, sides, valueOf, DIGITS);
    const difference = sub(claimed, derived);
    const method = "at the values";
    const judgement: Judgement = { verdict, method, derived, values, isConfirmed, difference };
    if (verdict === "holds") return judgement;

    const given = (name: string): number => values.free.get(name) ?? context.system.values(name)!;
    const counterexample = new Map([...namesIn(sides)].map((name) => [name, given(name)]));
    const agree = (a: typeof mine, b: typeof mine): boolean =>
      judgeCloseness(precise, a, b, tolerance, 0) === "holds";
    const causes: Cause[] = [];
    const isR0 = claim.shape === "subject" && claim.subject.kind === "R0";
    if (isR0 && agree(mine, ours.pow(2))) causes.push({ kind: "square" });
    else if (agree(mine.neg(), ours)) causes.push({ kind: "sign", within: undefined });
    return { ...judgement, counterexample, causes };
  }
}
