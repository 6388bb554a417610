import { didYouMean } from "../../runtime/core/suggest.js";
import { constantValue } from "../algebra/evaluate.js";
import type { Expr } from "../algebra/expression.js";
import { FUNCTIONS } from "../algebra/functions.js";
import { namesIn } from "../algebra/traverse.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import { type Source, type Span, textOf } from "../diagnostics/source.js";
import { resolveLets } from "../model/build.js";
import { type Model, stemOfElement } from "../model/model.js";
import { Scope } from "../model/scope.js";
import { scenarioSettings } from "../model/settings.js";
import { THEOREMS } from "../syntax/claims.js";
import { parse } from "../syntax/parse.js";
import {
  type Assertion,
  type ClaimSyntax,
  statementsOf,
  type Syntax,
  type TheoremSyntax,
} from "../syntax/tree.js";
import { SUBJECTS } from "../syntax/vocabulary.js";
import { ClaimScope, isSubject, R0, type Subject } from "./claim-resolver.js";
import { isOfControl, withoutStars } from "./control-subjects.js";
import type { Tolerance } from "./closeness.js";
import { lastDigitOf } from "./last-digit.js";

export type Sides = readonly [left: Expr, right: Expr];

export interface Stated {
  /** The left side, or the whole of an inequality. */
  readonly subjectText: string;
  readonly scenario: string | undefined;
  readonly label: string;
  readonly span: Span;
}

/** One subject on the left, and a formula on the right. */
export interface SubjectClaim extends Stated {
  readonly shape: "subject";
  readonly subject: Subject;
  /** It may hold the symbols `#R0` and `#M1`, `#M2`, … for what is derived. */
  readonly value: Expr;
  /** Undefined for `=`. */
  readonly tolerance: Tolerance | undefined;
}

/** A claim whose formulas hold a symbol in the place of each subject. */
export interface Formulas extends Stated {
  readonly subjects: ReadonlyMap<string, Subject>;
  /** The formulas behind the endemic subjects that are lets and no states. */
  readonly starredLets: ReadonlyMap<string, Expr>;
}

export interface Relation extends Formulas {
  readonly shape: "relation";
  readonly left: Expr;
  readonly right: Expr;
  readonly tolerance: Tolerance | undefined;
}

export interface Inequality extends Formulas {
  readonly shape: "inequality";
  readonly test: Expr;
}

export type EquilibriumKind = "disease-free" | "endemic";

export type Proposition =
  | { readonly kind: "stable" | "unstable" | "global"; readonly of: EquilibriumKind }
  | { readonly kind: "lyapunov"; readonly of: EquilibriumKind; readonly value: Expr }
  | {
      readonly kind: "bifurcation";
      readonly parameter: string;
      readonly direction: "forward" | "backward";
    };

export interface TheoremClaim extends Formulas {
  readonly shape: "theorem";
  readonly proposition: Proposition;
  readonly condition: Expr | undefined;
  /** All that it says but a Lyapunov function, such as `global(dfe) when R0 < 1`. */
  readonly summary: string;
}

export type Claim = SubjectClaim | Relation | Inequality | TheoremClaim;

type Equation = Extract<Assertion, { kind: "equation" }>;

export const USUAL_TOLERANCE = 1e-6;

function toleranceOf(
  claims: ClaimScope,
  { assertion, tolerance }: ClaimSyntax,
): Tolerance | undefined {
  const isRough = assertion.kind === "equation" && !assertion.exact;
  if (tolerance) {
    const relative = constantValue(claims.resolve(tolerance));
    if (isRough && relative >= 0) return { relative };
    const message = "`within` takes a positive number, and goes with `~=`";
    fail("bad-value", tolerance.span, message, "Write `claim R0 ~= 1.5 within 1e-3`.");
  }
  if (!isRough) return undefined;
  const absolute = lastDigitOf(assertion.right) ?? lastDigitOf(assertion.left);
  return absolute ? { absolute } : { relative: USUAL_TOLERANCE };
}

function refuseUnknownSubject(left: Syntax): void {
  if (
    left.kind !== "apply" ||
    SUBJECTS.has(left.name) ||
    !textOf(left.span).startsWith(`${left.name}(`)
  )
    return;
  if (FUNCTIONS.has(left.name) || /^(R0|sqrt|gammafn|ln|not)$/.test(left.name)) return;
  const help =
    didYouMean(left.name, [...SUBJECTS.keys(), ...THEOREMS]) ??
    `There are: R0, ${[...SUBJECTS.values()].join(", ")}.`;
  fail("unknown-name", left.span, `unknown subject \`${left.name}\``, help);
}

/** The subject that is the whole of a side. `dfe(S + V)` and `dfe(N)` of a let are formulas. */
function soleSubject(claims: ClaimScope, side: Syntax): Subject | undefined {
  if (!isSubject(side)) return undefined;
  const [first] = side.args;
  const isOfState = first?.kind === "reference" && claims.scope.roleOf(first.name) === "state";
  const isFormula = ["dfe", "endemic"].includes(side.name) && !isOfState;
  return isFormula || claims.seriesAtTime(side) ? undefined : claims.subjectOf(side);
}

function formulasOf(claims: ClaimScope, formulas: readonly Expr[]): Omit<Formulas, keyof Stated> {
  return { subjects: claims.subjectsIn(formulas), starredLets: claims.starredLets };
}

function equationOf(
  claims: ClaimScope,
  stated: Omit<Stated, "subjectText"> & Pick<Relation, "tolerance">,
  equation: Equation,
): SubjectClaim | Relation {
  refuseUnknownSubject(equation.left);
  const subjectText = textOf(equation.left.span);
  const subject = soleSubject(claims, equation.left);
  const isAlongOptimum = subject && isOfControl(subject);
  const right = claims.resolve(
    isAlongOptimum ? withoutStars(claims.scope, equation.right) : equation.right,
  );
  const isPlain = [...claims.subjectsIn([right]).keys()].every((name) => name === R0);
  if (subject && isPlain)
    return { ...stated, subjectText, shape: "subject", subject, value: right };
  const left = claims.resolve(equation.left);
  return {
    ...stated,
    subjectText,
    shape: "relation",
    left,
    right,
    ...formulasOf(claims, [left, right]),
  };
}

function propositionOf(claims: ClaimScope, theorem: TheoremSyntax): Proposition {
  if (theorem.kind === "bifurcation") {
    const parameter = claims.elementOf(theorem.parameter, "param", "bifurcation(beta) = forward");
    return { kind: theorem.kind, parameter, direction: theorem.direction };
  }
  const of = theorem.of === "dfe" ? "disease-free" : "endemic";
  if (theorem.kind !== "lyapunov") return { kind: theorem.kind, of };
  const value = claims.resolve(theorem.value);
  const allowed = ["R0", "dfe", "endemic"];
  if ([...claims.subjectsIn([value]).values()].some(({ kind }) => !allowed.includes(kind))) {
    const message = "a Lyapunov function holds only states, parameters, R0 and starred names";
    fail("wrong-kind", theorem.value.span, message, "Write the rest out as a formula.");
  }
  return { kind: theorem.kind, of, value };
}

function conditionOf(claims: ClaimScope, syntax: Syntax): Expr {
  const condition = claims.test(syntax);
  const isAllowed = (name: string): boolean =>
    name === R0 || claims.scope.roleOf(stemOfElement(name)) === "param";
  if (![...namesIn([condition])].every(isAllowed)) {
    const message = "a condition holds only parameters and R0";
    fail("wrong-kind", syntax.span, message, "Write it as `when R0 > 1 and d < mu`.");
  }
  return condition;
}

function claimOf(claims: ClaimScope, syntax: ClaimSyntax & { readonly span: Span }): Claim {
  const { assertion, scenario, span, label } = syntax;
  if (scenario) scenarioSettings(claims.model, scenario.name, scenario.span);
  const tolerance = toleranceOf(claims, syntax);
  const stated = { span, label, scenario: scenario?.name };
  if (assertion.kind === "equation") return equationOf(claims, { ...stated, tolerance }, assertion);
  if (assertion.kind === "inequality") {
    const test = claims.test(assertion.test);
    const subjectText = textOf(assertion.test.span);
    return { ...stated, subjectText, shape: "inequality", test, ...formulasOf(claims, [test]) };
  }
  const proposition = propositionOf(claims, assertion);
  const clauses = [
    textOf(assertion.span),
    assertion.kind === "bifurcation" && `= ${assertion.direction}`,
    syntax.condition && `when ${textOf(syntax.condition.span)}`,
    scenario && `in ${scenario.name}`,
  ];
  return {
    ...stated,
    subjectText: textOf(assertion.span),
    summary: clauses.filter(Boolean).join(" "),
    shape: "theorem",
    proposition,
    condition: syntax.condition && conditionOf(claims, syntax.condition),
    ...formulasOf(claims, proposition.kind === "lyapunov" ? [proposition.value] : []),
  };
}

const claimsIn = (claims: ClaimScope, reporter: Reporter): Claim[] =>
  reporter.each(statementsOf(claims.scope.tree.statements, "claim"), (one) => claimOf(claims, one));

function claimsOfFile(model: Model, source: Source, reporter: Reporter): Claim[] {
  const tree = parse(source, reporter, model.scope.tree.vocabulary);
  for (const statement of tree.statements) {
    const isLet = statement.kind === "declaration" && statement.role === "let";
    if (isLet || statement.kind === "claim") continue;
    reporter.report(
      "syntax",
      statement.span,
      "a file of claims holds only `let` and `claim` lines",
      "Move this statement into the spec.",
    );
  }
  const claims = new ClaimScope(model, new Scope(tree, model.scope.readTable, model.scope));
  claims.scope.declareAll(reporter);
  resolveLets(claims.scope, reporter, (head) => claims.resolver(head));
  return claimsIn(claims, reporter);
}

/** The claims of a spec, and then those of each further file. */
export function readClaims(model: Model, files: readonly Source[], reporter: Reporter): Claim[] {
  const inFiles = files.flatMap((source) => claimsOfFile(model, source, reporter));
  const claims = [...claimsIn(new ClaimScope(model, model.scope), reporter), ...inFiles];
  reporter.throwIfErrors();
  return claims;
}
