import { didYouMean } from "../../runtime/core/suggest.js";
import { neg, pow, productOf, sqrt, sumOf, total } from "../algebra/arithmetic.js";
import { constantValue } from "../algebra/evaluate.js";
import {
  type Axis,
  type Expr,
  indexVariable,
  isUndefined,
  MINUS_ONE,
  num,
  symbol,
  ZERO,
} from "../algebra/expression.js";
import { call, COMPARISONS, FUNCTIONS } from "../algebra/functions.js";
import { asShift, type Index, initialName, reindex } from "../algebra/indices.js";
import { isVariable, memoisedFold, withArgs } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { textOf } from "../diagnostics/source.js";
import { type Reference, referencesIn, type Syntax } from "../syntax/tree.js";
import { initialOf, type Target, targetOf, TIME } from "./model.js";
import type { Scope } from "./scope.js";

const ALIASES: ReadonlyMap<string, string> = new Map([
  ["gammafn", "Gamma"],
  ["ln", "log"],
]);
const LOGIC = ["and", "or", "not"];

type Apply = Extract<Syntax, { kind: "apply" }>;

/** Joins many operands in pairs, so that a long chain does not become a deep one. */
function balanced(name: string, args: readonly Expr[]): Expr {
  const middle = args.length >> 1;
  return middle
    ? call(name, balanced(name, args.slice(0, middle)), balanced(name, args.slice(middle)))
    : args[0]!;
}

/** Turns the expressions of one statement into the graph, and learns its index variables on the way. */
export class Resolver {
  readonly variables: Map<string, Index>;
  /** Names that stand for something without being declared, such as `hbar` in a claim. */
  implicit: ReadonlyMap<string, Expr> = new Map();
  private inSubscript = false;
  private readonly bound = new Map<string, Index>();

  constructor(
    private readonly scope: Scope,
    head: readonly Index[] = [],
  ) {
    this.variables = new Map(head.map((variable) => [variable.name, variable]));
  }

  /** A state or parameter to be set. Its subscripts may bring new index variables; without any, it is all elements. */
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
      fail(
        "bad-index",
        span,
        `\`${name}\` takes ${axes.length} subscripts, not ${subscripts.length}`,
        `It is declared as \`${example}\`.`,
      );
    }
    return subscripts.map((subscript, at) => this.subscript(subscript, axes[at]!, mayIntroduce));
  }

  private subscript(syntax: Syntax, axis: Axis, mayIntroduce: boolean): Expr {
    const label =
      syntax.kind === "reference" && !this.variable(syntax.name)
        ? (axis.labels?.indexOf(syntax.name) ?? -1)
        : -1;
    if (label >= 0) return num(axis.first + label);
    for (const { name, span } of referencesIn(syntax).filter((used) => !this.variable(used.name))) {
      // A slip in a label must not turn into a variable that runs over every label.
      const near =
        name.length > 2 && name !== axis.name ? didYouMean(name, axis.labels ?? []) : undefined;
      const isOtherLabel = [...this.scope.axes.values()].some((other) =>
        other.labels?.includes(name),
      );
      if (near || !mayIntroduce || (isOtherLabel && name.length > 1)) {
        const help =
          near ??
          `Sum over it with \`sum(${name} in ${axis.name}, …)\`, or use it on the left side too.`;
        fail(
          "bad-index",
          span,
          `\`${name}\` is neither a label of \`${axis.name}\` nor an index variable here`,
          help,
        );
      }
      this.variables.set(name, indexVariable(name, axis));
    }
    this.inSubscript = true;
    const subscript = this.value(syntax);
    this.inSubscript = false;
    const { variable, offset } =
      asShift(subscript) ??
      fail("bad-index", syntax.span, `\`${textOf(syntax.span)}\` is not a subscript`);
    if (
      variable &&
      variable.axis.name !== axis.name &&
      variable.axis.labels?.join() !== axis.labels?.join()
    ) {
      fail(
        "bad-index",
        syntax.span,
        `\`${variable.name}\` runs over \`${variable.axis.name}\`, but this position over \`${axis.name}\``,
      );
    }
    if (!variable && (offset < axis.first || offset >= axis.first + axis.size)) {
      fail("bad-index", syntax.span, `${offset} lies outside the index \`${axis.name}\``);
    }
    return subscript;
  }

  private variable(name: string): Index | undefined {
    return this.bound.get(name) ?? this.variables.get(name);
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
      case "apply":
        return this.checked(this.application(syntax), syntax);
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
      case "file":
        return fail(
          "wrong-kind",
          syntax.span,
          "a file cannot stand here",
          "Only an input, or a parameter or state with an index, is read from a file.",
        );
    }
  }

  /** A value that is fixed before the run. */
  constant(syntax: Syntax): Expr {
    const value = this.value(syntax);
    if (!this.scope.varies(value)) return value;
    const culprit = referencesIn(syntax).find(
      ({ name, atStart }) =>
        !atStart && this.scope.varies(this.scope.lets.get(name)?.value ?? symbol(name)),
    )!;
    const help = "Use `let` for what changes during a run, or `X(0)` for an initial value.";
    return fail(
      "wrong-kind",
      culprit.span,
      `\`${culprit.name}\` changes during a run, but this value is fixed before it`,
      help,
    );
  }

  atStart(expr: Expr): Expr {
    return memoisedFold<Expr>((part, args) => {
      if (!isVariable(part)) return withArgs(part, args);
      if (part.name === "t") return this.scope.start ?? ZERO;
      return this.scope.varies(part) ? initialOf(part) : part;
    })(expr);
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
    if (variable && (!role || this.inSubscript)) return variable;
    if (!role) return this.undeclared(reference);
    const axes = this.scope.axesOf(name);
    const subscripts = this.subscripts(reference, axes, false);
    if (role !== "let" && role !== "output")
      return targetOf(atStart ? initialName(name) : name, axes, subscripts);
    const definition = this.scope.lets.get(name);
    // A let that failed has been reported; a stand-in keeps its users from failing too.
    if (!definition) return symbol(name);
    const replacements = new Map(
      definition.variables.map((own, at) => [own.name, subscripts[at]!]),
    );
    const value = replacements.size ? reindex(definition.value, replacements) : definition.value;
    return atStart ? this.atStart(value) : value;
  }

  private undeclared(reference: Reference): Expr {
    const { name, span } = reference;
    if (name === "t" || name === "pi") return name === "t" ? TIME : call("pi");
    const labelled = [...this.scope.axes.values()].filter((axis) => axis.labels?.includes(name));
    if (labelled.length === 1) return num(1 + labelled[0]!.labels!.indexOf(name));
    if (FUNCTIONS.has(name))
      fail(
        "syntax",
        span,
        `\`${name}\` is a function, and is not declared as a name`,
        `Write \`${name}(…)\`, or declare it.`,
      );
    return this.implicit.get(name) ?? this.scope.unknown(reference, this.implicit.keys());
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

  private test(syntax: Syntax): Expr {
    if (syntax.kind === "apply") {
      const { name, args } = syntax;
      if (name === "+" && args.length === 1) return this.test(args[0]!);
      if (COMPARISONS.includes(name)) return call(name, this.value(args[0]!), this.value(args[1]!));
      if (name === "not") return call(name, this.test(args[0]!));
      if (LOGIC.includes(name))
        return balanced(
          name,
          args.map((arg) => this.test(arg)),
        );
    }
    return fail(
      "wrong-kind",
      syntax.span,
      "a test must stand here",
      "Compare two values, as in `t >= 30`.",
    );
  }

  private application(syntax: Apply): Expr {
    const { span } = syntax;
    const name = ALIASES.get(syntax.name) ?? syntax.name;
    if (COMPARISONS.includes(name) || LOGIC.includes(name)) {
      fail("wrong-kind", span, "a test is not a number", "Write `if(test, 1, 0)`.");
    }
    const arity =
      name === "sqrt" ? 1 : name === "undefined" ? undefined : FUNCTIONS.get(name)?.arity;
    if (!arity && !["+", "*", "^", "negate", "invert"].includes(name)) {
      this.scope.unknown({ name, span: span.source.span(span.start, span.start + name.length) }, [
        ...FUNCTIONS.keys(),
        "sqrt",
      ]);
    }
    if (arity && (arity === "many" ? syntax.args.length > 1000 : syntax.args.length !== arity)) {
      const wanted = arity === "many" ? "at most 1000" : arity;
      fail(
        "syntax",
        span,
        `\`${name}\` takes ${wanted} arguments, not ${syntax.args.length}`,
        "Separate arguments with commas, and write decimals with a point.",
      );
    }
    const args = syntax.args.map((arg, at) =>
      name === "if" && at === 0 ? this.test(arg) : this.value(arg),
    );
    switch (name) {
      case "+":
        return sumOf(args);
      case "*":
        return productOf(args);
      case "^":
        return pow(args[0]!, args[1]!);
      case "negate":
        return neg(args[0]!);
      case "invert":
        return pow(args[0]!, MINUS_ONE);
      case "sqrt":
        return sqrt(args[0]!);
      default:
        return call(name, ...args);
    }
  }
}
