import type { SeriesMethod } from "../../runtime/core/methods.js";
import { MAX_SERIES_ORDER } from "../../runtime/core/options.js";
import { didYouMean } from "../../runtime/core/suggest.js";
import { constantValue } from "../algebra/evaluate.js";
import { type Expr, integerOf, symbol } from "../algebra/expression.js";
import { instantiator } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import { type Source, type Span, textOf } from "../diagnostics/source.js";
import { resolveLets } from "../model/build.js";
import type { Model } from "../model/model.js";
import { Resolver } from "../model/resolve.js";
import { Scope } from "../model/scope.js";
import { elementsOf, scenarioSettings } from "../model/settings.js";
import { unmarker } from "../model/system.js";
import { parse } from "../syntax/parse.js";
import { type ClaimSyntax, statementsOf, type Syntax } from "../syntax/tree.js";
import { lastDigitOf } from "./last-digit.js";

export type Subject =
  | { readonly kind: "R0" }
  | { readonly kind: "dfe" | "endemic" | "sensitivity"; readonly name: string }
  | { readonly kind: "jacobian"; readonly name: string; readonly by: string }
  | {
      readonly kind: "series";
      readonly method: SeriesMethod;
      readonly name: string;
      readonly term: number;
      readonly hbar: Expr;
    }
  | { readonly kind: "value"; readonly of: Expr; readonly time: Expr };

export interface Claim {
  readonly subject: Subject;
  readonly subjectText: string;
  /** It may hold the symbols `#R0` and `#M1`, `#M2`, … for what is derived. */
  readonly value: Expr;
  /** Undefined for `=`. */
  readonly tolerance: { readonly relative: number } | { readonly absolute: Rational } | undefined;
  readonly scenario: string | undefined;
  readonly label: string;
  readonly span: Span;
}

const USAGE: ReadonlyMap<string, string> = new Map(
  [
    "R0",
    "dfe(S)",
    "endemic(S)",
    "jacobian(S, I)",
    "sensitivity(beta)",
    "hpm(S, 2)",
    "ladm(S, 2)",
    "ham(S, 2)",
    "value(I, 60)",
  ].map((usage) => [usage.split("(")[0]!, usage]),
);
/** `M1`, `M2`, … name the states' first rates. */
const MAX_NAMED_RATES = 200;
const USUAL_TOLERANCE = 1e-6;

function subjectOf(
  scope: Scope,
  { subject }: ClaimSyntax,
  resolve: (syntax: Syntax) => Expr,
): Subject {
  const { args, span } = subject;
  const kind = subject.name.replace(/^R_0$/, "R0");
  const usage =
    USAGE.get(kind) ??
    fail(
      "unknown-name",
      span,
      `unknown subject \`${kind}\``,
      didYouMean(kind, USAGE.keys()) ?? `There are: ${[...USAGE.values()].join(", ")}.`,
    );
  const wanted = kind === "R0" ? 0 : usage.split(",").length;
  if (args.length !== wanted && !(kind === "ham" && args.length === 3))
    fail("syntax", span, `\`${kind}\` takes ${wanted} arguments`, `Write it as \`${usage}\`.`);
  const nameAt = (at: number, role: "state" | "param"): string => {
    const syntax = args[at]!;
    const resolver = new Resolver(scope);
    const target = syntax.kind === "reference" ? resolver.target(syntax, role) : undefined;
    if (!target || resolver.variables.size > 0)
      fail(
        "wrong-kind",
        syntax.span,
        `one ${role === "state" ? "state" : "parameter"} must stand here`,
        `Write it as \`${usage}\`.`,
      );
    return elementsOf({ target, variables: [] })[0]!;
  };
  if (kind === "R0") return { kind };
  if (kind === "dfe" || kind === "endemic" || kind === "sensitivity")
    return { kind, name: nameAt(0, kind === "sensitivity" ? "param" : "state") };
  if (kind === "jacobian") return { kind, name: nameAt(0, "state"), by: nameAt(1, "state") };
  if (kind === "value")
    return {
      kind,
      of: new Resolver(scope).observed(args[0]!),
      time: instantiator()(new Resolver(scope).constant(args[1]!), new Map()),
    };
  const term = integerOf(resolve(args[1]!)) ?? -1;
  if (term < 0 || term > MAX_SERIES_ORDER)
    fail(
      term < 0 ? "bad-value" : "limit",
      args[1]!.span,
      `a term's number is a whole number from 0 to ${MAX_SERIES_ORDER}`,
    );
  return {
    kind: "series",
    method: kind as SeriesMethod,
    name: nameAt(0, "state"),
    term,
    hbar: args[2] ? resolve(args[2]) : symbol("hbar"),
  };
}

function toleranceOf(
  { exact, tolerance, value }: ClaimSyntax,
  resolve: (syntax: Syntax) => Expr,
): Claim["tolerance"] {
  if (tolerance) {
    const relative = constantValue(resolve(tolerance));
    if (!exact && relative >= 0) return { relative };
    const message = "`within` takes a positive number, and goes with `~=`";
    fail("bad-value", tolerance.span, message, "Write `claim R0 ~= 1.5 within 1e-3`.");
  }
  if (exact) return undefined;
  const absolute = lastDigitOf(value);
  return absolute ? { absolute } : { relative: USUAL_TOLERANCE };
}

function claimsIn(
  model: Model,
  scope: Scope,
  implicit: Resolver["implicit"],
  reporter: Reporter,
): Claim[] {
  // The lets of a claims file lose their names, which could mean something else in another file or
  // in our own formulas.
  const unnamed = memoisedFold<Expr>((expr, args) =>
    expr.kind === "named" && !model.scope.lets.has(expr.name.replace(/\[.*/, ""))
      ? args[0]!
      : withEqualArgs(expr, args),
  );
  const instantiate = instantiator();
  const unmarked = unmarker();
  const resolve = (syntax: Syntax): Expr => {
    const written = Object.assign(new Resolver(scope), { implicit }).value(syntax);
    return unnamed(unmarked(instantiate(written, new Map())));
  };
  return reporter.each(statementsOf(scope.tree.statements, "claim"), (syntax): Claim => {
    const { scenario, span, label } = syntax;
    if (scenario) scenarioSettings(model, scenario.name, scenario.span);
    const tolerance = toleranceOf(syntax, resolve);
    return {
      span,
      label,
      scenario: scenario?.name,
      subjectText: textOf(syntax.subject.span),
      subject: subjectOf(scope, syntax, resolve),
      value: resolve(syntax.value),
      tolerance,
    };
  });
}

/** The claims of a spec, and then those of each further file. */
export function readClaims(model: Model, files: readonly Source[], reporter: Reporter): Claim[] {
  const rates = model.states.slice(0, MAX_NAMED_RATES).map((_, at) => `M${at + 1}`);
  const derived = ["R0", ...rates];
  const implicit = new Map([
    ["hbar", symbol("hbar")],
    ...derived.map((name) => [name, symbol(`#${name}`)] as const),
  ]);

  const inFiles = files.flatMap((source) => {
    const scope = new Scope(
      parse(source, reporter, model.scope.tree.vocabulary),
      model.scope.readTable,
      model.scope,
    );
    for (const statement of scope.tree.statements) {
      const isLet = statement.kind === "declaration" && statement.role === "let";
      if (isLet || statement.kind === "claim") continue;
      reporter.report(
        "syntax",
        statement.span,
        "a file of claims holds only `let` and `claim` lines",
        "Move this statement into the spec.",
      );
    }
    scope.declareAll(reporter);
    resolveLets(scope, reporter, implicit);
    return claimsIn(model, scope, implicit, reporter);
  });
  const claims = [...claimsIn(model, model.scope, implicit, reporter), ...inFiles];
  reporter.throwIfErrors();
  return claims;
}
