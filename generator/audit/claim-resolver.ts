import type { SeriesMethod } from "../../runtime/core/methods.js";
import { type Expr, symbol } from "../algebra/expression.js";
import { type Index, instantiator } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import {
  isVariable,
  memoisedFold,
  namesIn,
  substitute,
  withArgs,
  withEqualArgs,
} from "../algebra/traverse.js";
import { adjointOf } from "../derive/control/terms.js";
import { fail } from "../diagnostics/diagnostic.js";
import { textOf } from "../diagnostics/source.js";
import { unstarred } from "../model/build.js";
import { type Model, stemOfElement, type Target, targetOf } from "../model/model.js";
import { R0_NAME, refuseOutsideOutputs, RT_NAME } from "../model/reproduction-numbers.js";
import { Resolver } from "../model/resolve.js";
import type { Scope } from "../model/scope.js";
import { elementsOf } from "../model/settings.js";
import { unmarker } from "../model/system.js";
import { adjointNames } from "../syntax/adjoints.js";
import type { Reference, Syntax } from "../syntax/tree.js";
import { SUBJECTS } from "../syntax/vocabulary.js";
import { type SeriesSubject, termsNamedBy } from "./series-subject.js";

export type Subject =
  | { readonly kind: "R0" }
  | { readonly kind: "dfe" | "endemic" | "sensitivity"; readonly name: string }
  | {
      readonly kind: "jacobian";
      readonly name: string;
      readonly by: string;
      readonly at?: "dfe" | "endemic";
    }
  | SeriesSubject
  | { readonly kind: "adjoint" | "transversality" | "optimal"; readonly name: string }
  | { readonly kind: "value"; readonly of: Expr; readonly time: Expr };

type Application = Extract<Syntax, { kind: "apply" }>;

/** The symbol of the derived R0. */
export const R0 = "#R0";
/** `M1`, `M2`, … name the states' first rates. */
const MAX_NAMED_RATES = 200;
const COORDINATE = /^#(dfe|endemic) (.*)$/s;

/** The name of the symbol for a state or let at an equilibrium. */
export const coordinateName = (kind: "dfe" | "endemic", name: string): string => `#${kind} ${name}`;

export const isSubject = (syntax: Syntax): syntax is Application =>
  syntax.kind === "apply" && (syntax.name === "R0" || SUBJECTS.has(syntax.name));

const isJacobian = (syntax: Syntax | undefined): syntax is Application =>
  syntax?.kind === "apply" && syntax.name === "jacobian";

/** Resolves the formulas of one file's claims. Each subject in them becomes a symbol. */
export class ClaimScope {
  readonly implicit: Resolver["implicit"];
  /** The formula in the states behind each let that has stood with a star. */
  readonly starredLets: Map<string, Expr> = new Map();
  readonly stateOfAdjoint: ReadonlyMap<string, string>;
  private readonly subjects = new Map<string, Subject>([[R0, { kind: "R0" }]]);
  private readonly instantiate = instantiator();
  private readonly unmarked = unmarker();
  // The lets of a claims file lose their names, which could mean something else in another file or
  // in our own formulas.
  private readonly plain = memoisedFold<Expr>((expr, args) => {
    if (expr.kind === "symbol" && expr.name === R0_NAME) return symbol(R0);
    const isOwnLet = expr.kind === "named" && !this.model.scope.lets.has(stemOfElement(expr.name));
    return isOwnLet ? args[0]! : withEqualArgs(expr, args);
  });

  constructor(
    readonly model: Model,
    readonly scope: Scope,
  ) {
    const adjoints = [...adjointNames(model.scope.tree.vocabulary)];
    this.stateOfAdjoint = new Map(adjoints.map(([state, name]) => [name, state]));
    const rates = model.states.slice(0, MAX_NAMED_RATES).map((_, at) => `M${at + 1}`);
    this.implicit = new Map([
      ["hbar", symbol("hbar")],
      ...["R0", ...rates].map((name) => [name, symbol(`#${name}`)] as const),
    ]);
  }

  resolver(head: readonly Index[] = []): Resolver {
    return new ClaimResolver(this, head);
  }

  writtenOut(expr: Expr): Expr {
    return this.plain(this.unmarked(this.instantiate(expr, new Map())));
  }

  resolve(syntax: Syntax): Expr {
    const formula = this.writtenOut(this.resolver().observed(syntax));
    if (namesIn([formula]).has(RT_NAME))
      refuseOutsideOutputs(textOf(syntax.span), "Rt", syntax.span);
    return formula;
  }

  /** A test is no number, so it is resolved as that of an `if`. */
  test(syntax: Syntax): Expr {
    const { span } = syntax;
    const cases = [Rational.ONE, Rational.ZERO].map((value): Syntax => ({
      kind: "number",
      value,
      text: value.toString(),
      span,
    }));
    const choice = this.resolve({ kind: "apply", name: "if", args: [syntax, ...cases], span });
    return choice.args[0] ?? choice;
  }

  /** The subjects in some formulas, by the names of their symbols. */
  subjectsIn(formulas: readonly Expr[]): Map<string, Subject> {
    const found = new Map<string, Subject>();
    for (const own of namesIn(formulas)) {
      const [, kind, name] = COORDINATE.exec(own) ?? [];
      const subject = name ? { kind: kind as "dfe" | "endemic", name } : this.subjects.get(own);
      if (subject) found.set(own, subject);
    }
    return found;
  }

  symbolOf(syntax: Application): Expr {
    return this.seriesAtTime(syntax) ?? this.standIn(this.subjectOf(syntax));
  }

  private standIn(subject: Subject): Expr {
    const name = `#subject ${this.subjects.size}`;
    this.subjects.set(name, subject);
    return symbol(name);
  }

  /** One state or parameter. `usage` shows how the whole is written. */
  elementOf(syntax: Syntax, role: "state" | "param", usage: string): string {
    const resolver = new Resolver(this.scope);
    const target = syntax.kind === "reference" ? resolver.target(syntax, role) : undefined;
    if (!target || resolver.variables.size > 0) {
      const message = `one ${role === "state" ? "state" : "parameter"} must stand here`;
      fail("wrong-kind", syntax.span, message, `Write it as \`${usage}\`.`);
    }
    return elementsOf({ target, variables: [] })[0]!;
  }

  subjectOf({ name: kind, args, span }: Application): Subject {
    if (kind === "R0") return { kind };
    const usage = SUBJECTS.get(kind)!;
    const wanted = usage.split(",").length;
    if (args.length !== wanted && !(kind === "ham" && args.length === 3))
      fail("syntax", span, `\`${kind}\` takes ${wanted} arguments`, `Write it as \`${usage}\`.`);
    const nameAt = (at: number, role: "state" | "param"): string =>
      this.elementOf(args[at]!, role, usage);
    if ((kind === "dfe" || kind === "endemic") && isJacobian(args[0]))
      return { ...(this.subjectOf(args[0]) as Subject & { kind: "jacobian" }), at: kind };
    if (kind === "dfe" || kind === "endemic" || kind === "sensitivity")
      return { kind, name: nameAt(0, kind === "sensitivity" ? "param" : "state") };
    if (kind === "adjoint" || kind === "transversality") return { kind, name: nameAt(0, "state") };
    if (kind === "optimal") {
      const name = nameAt(0, "param");
      if (this.model.controls.some((control) => control.name === stemOfElement(name)))
        return { kind, name };
      fail(
        "wrong-kind",
        args[0]!.span,
        `\`${name}\` is not a control`,
        "Declare it with `control`.",
      );
    }
    if (kind === "jacobian") return { kind, name: nameAt(0, "state"), by: nameAt(1, "state") };
    if (kind === "value") {
      const of = new Resolver(this.scope).observed(args[0]!);
      if (
        [...namesIn([of])].some(
          (name) => name.startsWith("#") && name !== R0_NAME && name !== RT_NAME,
        )
      )
        fail(
          "wrong-kind",
          args[0]!.span,
          "`value` takes a formula that a run can evaluate",
          "Take what is derived out of its brackets.",
        );
      return { kind, of, time: this.timeOf(args[1]!) };
    }
    const hbar = args[2] ? this.resolve(args[2]) : symbol("hbar");
    const method = kind as SeriesMethod;
    const terms = termsNamedBy(method, args[1]!, (syntax) => this.resolve(syntax));
    return { kind: "series", method, name: nameAt(0, "state"), hbar, ...terms };
  }

  private timeOf(syntax: Syntax): Expr {
    return this.instantiate(new Resolver(this.scope).constant(syntax), new Map());
  }

  /** For `value(hpm(S, 0..3), 0.5)`: the formula with the time put in, if it is of a series. */
  seriesAtTime({ name, args }: Application): Expr | undefined {
    if (name !== "value" || args.length !== 2) return undefined;
    const formula = this.writtenOut(this.resolver().observed(args[0]!));
    const series = [...this.subjectsIn([formula])].filter(
      (entry): entry is [string, SeriesSubject] => entry[1].kind === "series",
    );
    if (series.length === 0) return undefined;
    const time = this.timeOf(args[1]!);
    const atTime = series.map(
      ([own, subject]) => [own, this.standIn({ time, ...subject })] as const,
    );
    const result = substitute(formula, [...atTime, ["t", time]]);
    if (!this.scope.varies(result)) return result;
    const message = "`value` takes a series or the solution, but not both";
    const help = "Write it as `value(S, 1) - value(hpm(S, 0..3), 1)`.";
    return fail("wrong-kind", args[0]!.span, message, help);
  }
}

class ClaimResolver extends Resolver {
  constructor(
    private readonly claims: ClaimScope,
    head: readonly Index[],
  ) {
    super(claims.scope, head);
    this.implicit = claims.implicit;
  }

  override value(syntax: Syntax): Expr {
    if (isSubject(syntax)) return this.subject(syntax);
    if (syntax.kind !== "reference") return super.value(syntax);
    const state = this.scope.roleOf(syntax.name)
      ? undefined
      : this.claims.stateOfAdjoint.get(syntax.name);
    if (state)
      return adjointOf(this.claims.model)(
        super.value({ ...syntax, name: state, atStart: false }) as Target,
      );
    const name = unstarred(this.scope, syntax.name);
    return name ? this.starred({ ...syntax, name }) : super.value(syntax);
  }

  private subject(syntax: Application): Expr {
    const { name, args, span } = syntax;
    if (name === "R0") {
      const typed = ["R0", "R_0"].find((own) => this.scope.roleOf(own));
      if (!typed || this.scope.hasInfected) return symbol(R0);
      return super.value({ kind: "reference", name: typed, span, subscripts: [], atStart: false });
    }
    const isCoordinate = (name === "dfe" || name === "endemic") && args.length === 1;
    if (!isCoordinate || isJacobian(args[0])) return this.claims.symbolOf(syntax);
    const formula = this.value(args[0]!);
    if (!this.scope.varies(formula))
      fail(
        "wrong-kind",
        args[0]!.span,
        "a state or a formula of states must stand here",
        `Write it as \`${name}(S)\`.`,
      );
    return this.atEquilibrium(name, formula);
  }

  /** A let without strata stays whole, since a polynomial may be in it. */
  private starred(reference: Reference): Expr {
    const { name, subscripts } = reference;
    const formula = super.value(reference);
    if (this.scope.roleOf(name) === "state" || subscripts.length > 0)
      return this.atEquilibrium("endemic", formula);
    const written = this.claims.writtenOut(formula);
    const isOfStates = this.scope.varies(formula) && this.claims.subjectsIn([written]).size === 0;
    if (!isOfStates) return this.atEquilibrium("endemic", formula);
    this.claims.starredLets.set(name, written);
    return symbol(coordinateName("endemic", name));
  }

  private atEquilibrium(kind: "dfe" | "endemic", formula: Expr): Expr {
    return memoisedFold<Expr>((part, args) => {
      if (!isVariable(part) || this.scope.roleOf(part.name) !== "state")
        return withArgs(part, args);
      return targetOf(coordinateName(kind, part.name), this.scope.axesOf(part.name), args);
    })(formula);
  }
}
