import { didYouMean } from "../../runtime/core/suggest.js";
import { total } from "../algebra/arithmetic.js";
import { DELAY, isDelay } from "../algebra/delays.js";
import { constantValue } from "../algebra/evaluate.js";
import {
  type Axis,
  type Expr,
  indexVariable,
  isUndefined,
  num,
  symbol,
  ZERO,
} from "../algebra/expression.js";
import { call, FUNCTIONS } from "../algebra/functions.js";
import { asShift, type Index, initialName, reindex } from "../algebra/indices.js";
import { isVariable, memoisedFold, withArgs } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Span, textOf } from "../diagnostics/source.js";
import { counted } from "../diagnostics/words.js";
import { labelText } from "../syntax/labels.js";
import { type Reference, referencesIn, type Syntax, type Word } from "../syntax/tree.js";
import { resolveApplication, resolveTest } from "./applications.js";
import { delayPusher } from "./delays.js";
import { labelledMember, refuseAsNumber } from "./labels.js";
import { initialOf, type Target, targetOf, TIME } from "./model.js";
import { refuseOutsideOutputs, reproductionNumber } from "./reproduction-numbers.js";
import { resolveDelay } from "./resolve-delay.js";
import type { Scope } from "./scope.js";

function checkSubscript(subscript: Expr, axis: Axis, span: Span): void {
  const { variable, offset } =
    asShift(subscript) ?? fail("bad-index", span, `\`${textOf(span)}\` is not a subscript`);
  if (!variable) {
    if (offset >= axis.first && offset < axis.first + axis.size) return;
    fail("bad-index", span, `${offset} lies outside the index \`${axis.name}\``);
  }
  const own = variable.axis;
  if (own.name === axis.name || own.labels?.join() === axis.labels?.join()) return;
  const runs = `\`${variable.name}\` runs over \`${own.name}\``;
  fail("bad-index", span, `${runs}, but this position over \`${axis.name}\``);
}

/**
 * Turns the expressions of one statement into the graph, and learns its index variables on the way.
 */
export class Resolver {
  readonly variables: Map<string, Index>;
  /** Names that stand for something without being declared, such as `hbar` in a claim. */
  implicit: ReadonlyMap<string, Expr> = new Map();
  /** Whether the formula is only looked at, and so may use R0 and Rt. */
  private isObserved = false;
  /** The first of those two that it has met. */
  derivedNumber: string | undefined;
  private inSubscript = false;
  private readonly bound = new Map<string, Index>();

  constructor(
    protected readonly scope: Scope,
    head: readonly Index[] = [],
  ) {
    this.variables = new Map(head.map((variable) => [variable.name, variable]));
  }

  /**
   * A state or parameter to be set. Its subscripts may bring new index variables; without any, it
   * is all elements.
   */
  target(reference: Reference, ...roles: ("state" | "param")[]): Target {
    const { name, span } = reference;
    const role = this.scope.roleOf(name) ?? this.scope.unknown(reference);
    if (!roles.includes(role as "state")) {
      const wanted = roles
        .map((kind) => (kind === "param" ? "a parameter" : "a state"))
        .join(" or ");
      fail(
        "wrong-kind",
        span,
        `\`${name}\` is declared with \`${role}\`, but ${wanted} must stand here`,
      );
    }
    const axes = this.scope.axesOf(name);
    if (reference.subscripts.length > 0)
      return targetOf(name, axes, this.subscripts(reference, axes, true));
    const head = this.scope
      .headOf(name)
      .map((variable) => this.variables.get(variable.name) ?? variable);
    for (const variable of head) this.variables.set(variable.name, variable);
    return targetOf(name, axes, head);
  }

  private subscripts(
    { name, subscripts, span }: Reference,
    axes: readonly Axis[],
    mayIntroduce: boolean,
  ): Expr[] {
    if (subscripts.length !== axes.length) {
      const example = axes.length ? `${name}[${axes.map((axis) => axis.name).join(", ")}]` : name;
      const withComma = axes
        .flatMap(({ labels }) => labels ?? [])
        .filter((own) => own.includes(","));
      const meant = withComma.find((own) => textOf(span).includes(labelText(own))) ?? withComma[0];
      const quotes =
        meant && subscripts.length > axes.length
          ? ` A label with a comma goes in quotes: \`"${labelText(meant)}"\`.`
          : "";
      fail(
        "bad-index",
        span,
        `\`${name}\` takes ${counted(axes.length, "subscript")}, not ${subscripts.length}`,
        `It is declared as \`${example}\`.${quotes}`,
      );
    }
    return subscripts.map((subscript, at) => this.subscript(subscript, axes[at]!, mayIntroduce));
  }

  private subscript(syntax: Syntax, axis: Axis, mayIntroduce: boolean): Expr {
    const member = this.variableIn(syntax) ? undefined : labelledMember(syntax, axis);
    if (member) return member;
    const unknown = referencesIn(syntax).filter(({ name }) => !this.variable(name));
    for (const word of unknown) this.introduce(word, axis, mayIntroduce);
    this.inSubscript = true;
    const subscript = this.value(syntax);
    this.inSubscript = false;
    checkSubscript(subscript, axis, syntax.span);
    return subscript;
  }

  /** Makes a name in a subscript a new index variable, if it may be one. */
  private introduce({ name, span }: Word, axis: Axis, isAllowed: boolean): void {
    // A slip in a label must not turn into a variable that runs over every label.
    const near =
      name.length > 2 && name !== axis.name ? didYouMean(name, axis.labels ?? []) : undefined;
    const isOtherLabel = name.length > 1 && this.axesLabelled(name).length > 0;
    if (near || isOtherLabel || !isAllowed) {
      const label = `a label of \`${axis.name}\``;
      const message = `\`${name}\` is neither ${label} nor an index variable here`;
      const sum = `sum(${name} in ${axis.name}, …)`;
      const help = near ?? `Sum over it with \`${sum}\`, or use it on the left side too.`;
      fail("bad-index", span, message, help);
    }
    this.variables.set(name, indexVariable(name, axis));
  }

  private axesLabelled(label: string): Axis[] {
    return [...this.scope.axes.values()].filter((axis) => axis.labels?.includes(label));
  }

  private variable(name: string): Index | undefined {
    return this.bound.get(name) ?? this.variables.get(name);
  }

  /** The index variable that is the whole of an expression. */
  private variableIn(syntax: Syntax): Index | undefined {
    return syntax.kind === "reference" ? this.variable(syntax.name) : undefined;
  }

  /** A side of a test such as `a == 0-17` is read like a subscript, if the other is a stratum. */
  private compared(syntax: Syntax, other: Syntax): Expr {
    const isDeclared = (side: Syntax): boolean =>
      side.kind === "reference" && this.scope.declarations.has(side.name);
    if (isDeclared(syntax)) return this.value(syntax);
    const stratum = isDeclared(other) ? undefined : this.variableIn(other);
    const member = this.variableIn(syntax) ?? (stratum && labelledMember(syntax, stratum.axis));
    return member ?? this.value(syntax);
  }

  /** Lets the subscripts of a flow's rate bring index variables that its ends do not have. */
  freeSubscriptsIn(syntax: Syntax, bound: readonly string[] = []): void {
    if (syntax.kind === "total")
      return this.freeSubscriptsIn(syntax.args[0], [...bound, syntax.variable.name]);
    if ("args" in syntax) for (const arg of syntax.args) this.freeSubscriptsIn(arg, bound);
    if (syntax.kind !== "reference" || !this.scope.declarations.has(syntax.name)) return;
    this.scope.axesOf(syntax.name).forEach((axis, at) => {
      const subscript = syntax.subscripts[at];
      if (subscript && !referencesIn(subscript).some(({ name }) => bound.includes(name)))
        this.subscript(subscript, axis, true);
    });
  }

  value(syntax: Syntax): Expr {
    switch (syntax.kind) {
      case "number":
        return this.checked(num(syntax.value), syntax);
      case "reference":
        return this.reference(syntax);
      case "apply": {
        if (syntax.name !== DELAY)
          return this.checked(resolveApplication(this.scope, syntax, this.operand), syntax);
        const [quantity, time] = syntax.args.map((arg) => this.value(arg));
        return resolveDelay(this.scope, quantity!, time!, syntax.span);
      }
      case "total":
        return this.total(syntax);
      case "list":
        if (syntax.args.length === 1) return this.value(syntax.args[0]!);
        return fail(
          "wrong-kind",
          syntax.span,
          "an array cannot stand here",
          "Only a parameter or state with an index takes an array.",
        );
      case "label":
        return fail(
          "wrong-kind",
          syntax.span,
          "a label cannot stand here",
          'It is a subscript, or is compared with an index variable, as in `a == "65+"`.',
        );
      case "file":
        return fail(
          "wrong-kind",
          syntax.span,
          "a file cannot stand here",
          "Only an input, or a parameter or state with an index, is read from a file.",
        );
    }
  }

  private readonly operand = (syntax: Syntax, other?: Syntax): Expr =>
    other ? this.compared(syntax, other) : this.value(syntax);

  test(syntax: Syntax): Expr {
    return resolveTest(syntax, this.operand);
  }

  /** A value on which the run does not depend, such as an output. */
  observed(syntax: Syntax): Expr {
    this.isObserved = true;
    return this.value(syntax);
  }

  /** The right side of `output Rt = Rt`, which only gives the derived number a column. */
  ownNumber(reference: Reference): Expr {
    this.isObserved = true;
    return this.derived(reference) ?? this.scope.unknown(reference);
  }

  /** A value that is fixed before the run. */
  constant(syntax: Syntax): Expr {
    const value = this.value(syntax);
    if (!this.scope.varies(value)) return value;
    const varying = referencesIn(syntax).find(
      ({ name, atStart }) =>
        !atStart && this.scope.varies(this.scope.lets.get(name)?.value ?? symbol(name)),
    )!;
    const help = "Use `let` for what changes during a run, or `X(0)` for an initial value.";
    return fail(
      "wrong-kind",
      varying.span,
      `\`${varying.name}\` changes during a run, but this value is fixed before it`,
      help,
    );
  }

  atStart(expr: Expr, span: Span): Expr {
    const pushed = delayPusher(this.scope)(expr);
    return memoisedFold<Expr>((part, args) => {
      if (isDelay(part)) return this.beforeStart(part, args[0]!, span);
      if (!isVariable(part)) return withArgs(part, args);
      if (part.name === "t") return this.scope.start ?? ZERO;
      return this.scope.varies(part) ? initialOf(part) : part;
    })(pushed);
  }

  /** Without a history, what is delayed has its initial value. */
  private beforeStart({ args: [quantity] }: Expr, initial: Expr, span: Span): Expr {
    const isInput = this.scope.roleOf((quantity as Target).name) === "input";
    if (!isInput && !this.scope.hasHistories) return initial;
    const message = `\`${textOf(span)}\` needs a delayed value at the start`;
    return fail("delay", span, message, "Write that value out.");
  }

  private checked(expr: Expr, { span }: Syntax): Expr {
    if (isUndefined(expr)) fail("bad-value", span, `\`${textOf(span)}\` divides by zero`);
    const isNumeric =
      expr.kind === "number" ||
      (expr.args.length > 0 && expr.args.every((arg) => arg.kind === "number"));
    const value = isNumeric && expr.kind !== "element" ? constantValue(expr) : 0;
    if (Number.isNaN(value)) fail("bad-value", span, `\`${textOf(span)}\` is not a real number`);
    if (!Number.isFinite(value))
      fail("bad-value", span, `\`${textOf(span)}\` is too large: the limit is about 1.8e308`);
    return expr;
  }

  private reference(reference: Reference): Expr {
    const { name, atStart } = reference;
    const variable = reference.subscripts.length ? undefined : this.variable(name);
    const role = this.scope.roleOf(name);
    // Inside a formula a declared name wins over an index variable, except as a subscript.
    if (variable && !role && !this.inSubscript) refuseAsNumber(variable, reference.span);
    if (variable && (!role || this.inSubscript)) return variable;
    if (!role) return this.undeclared(reference);
    const axes = this.scope.axesOf(name);
    const subscripts = this.subscripts(reference, axes, false);
    if (role !== "let" && role !== "output")
      return targetOf(atStart ? initialName(name) : name, axes, subscripts);
    const definition = this.scope.lets.get(name);
    // A let that failed has been reported; a stand-in keeps its users from failing too.
    if (!definition) return symbol(name);
    if (definition.derivedNumber) this.admit(reference, definition.derivedNumber);
    const replacements = new Map(
      definition.variables.map((own, at) => [own.name, subscripts[at]!]),
    );
    const value = replacements.size ? reindex(definition.value, replacements) : definition.value;
    return atStart ? this.atStart(value, reference.span) : value;
  }

  private undeclared(reference: Reference): Expr {
    const { name, span } = reference;
    if (name === "t" || name === "pi") return name === "t" ? TIME : call("pi");
    const labelled = this.axesLabelled(name);
    if (labelled.length === 1) return num(1 + labelled[0]!.labels!.indexOf(name));
    if (FUNCTIONS.has(name))
      fail(
        "syntax",
        span,
        `\`${name}\` is a function, and is not declared as a name`,
        `Write \`${name}(…)\`, or declare it.`,
      );
    return (
      this.implicit.get(name) ??
      this.derived(reference) ??
      this.scope.unknown(reference, this.implicit.keys())
    );
  }

  /** R0 or Rt, if the reference is to one of them. */
  private derived(reference: Reference): Expr | undefined {
    const number = reference.subscripts.length
      ? undefined
      : reproductionNumber(this.scope, reference);
    if (number) this.admit(reference, reference.name);
    return number;
  }

  private admit({ name, span, atStart }: Reference, number: string): void {
    if (!this.isObserved) refuseOutsideOutputs(name, number, span);
    if (atStart) {
      const message = `\`${name}\` uses \`${number}\`, so it has no value before the run`;
      fail("wrong-kind", span, message, `Write \`${name}\` without \`(0)\`.`);
    }
    this.derivedNumber ??= number;
  }

  private total({ variable, axis, args }: Extract<Syntax, { kind: "total" }>): Expr {
    if (this.variable(variable.name)) {
      fail(
        "bad-index",
        variable.span,
        `\`${variable.name}\` is already an index variable here`,
        "Sum over another letter.",
      );
    }
    const index = indexVariable(variable.name, this.scope.axis(axis));
    this.bound.set(index.name, index);
    const body = this.value(args[0]);
    this.bound.delete(index.name);
    return total(index, body);
  }
}
