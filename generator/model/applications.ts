import { neg, pow, productOf, sqrt, sumOf } from "../algebra/arithmetic.js";
import { type Expr, MINUS_ONE } from "../algebra/expression.js";
import { call, COMPARISONS, FUNCTIONS } from "../algebra/functions.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Syntax } from "../syntax/tree.js";
import { Scope } from "./scope.js";

const MAX_ARGUMENTS = 1000;
const ALIASES: ReadonlyMap<string, string> = new Map([
  ["gammafn", "Gamma"],
  ["ln", "log"],
]);
const LOGIC = ["and", "or", "not"];

/** What the parser applies that is not a function of the algebra. */
const OPERATIONS: ReadonlyMap<string, (args: readonly Expr[]) => Expr> = new Map(
  Object.entries<(args: readonly Expr[]) => Expr>({
    "+": sumOf,
    "*": productOf,
    "^": ([base, exponent]) => pow(base!, exponent!),
    negate: ([operand]) => neg(operand!),
    invert: ([operand]) => pow(operand!, MINUS_ONE),
    sqrt: ([operand]) => sqrt(operand!),
  }),
);

type Apply = Extract<Syntax, { kind: "apply" }>;
/** A side of a comparison comes with the other side. */
type ValueOf = (syntax: Syntax, other?: Syntax) => Expr;

/** Joins many operands in pairs, so that a long chain does not become a deep one. */
function balanced(name: string, args: readonly Expr[]): Expr {
  const middle = args.length >> 1;
  return middle
    ? call(name, balanced(name, args.slice(0, middle)), balanced(name, args.slice(middle)))
    : args[0]!;
}

export function resolveTest(syntax: Syntax, valueOf: ValueOf): Expr {
  const testOf = (arg: Syntax): Expr => resolveTest(arg, valueOf);
  if (syntax.kind === "apply") {
    const { name, args } = syntax;
    if (name === "+" && args.length === 1) return testOf(args[0]!);
    if (COMPARISONS.includes(name))
      return call(name, valueOf(args[0]!, args[1]), valueOf(args[1]!, args[0]));
    if (name === "not") return call(name, testOf(args[0]!));
    if (LOGIC.includes(name)) return balanced(name, args.map(testOf));
  }
  const help = "Compare two values, as in `t >= 30`.";
  return fail("wrong-kind", syntax.span, "a test must stand here", help);
}

function checkCall(scope: Scope, name: string, { args, span }: Apply): void {
  if (COMPARISONS.includes(name) || LOGIC.includes(name))
    fail("wrong-kind", span, "a test is not a number", "Write `if(test, 1, 0)`.");
  // A constant such as `pi` has arity 0, and cannot be called.
  const arity = name === "sqrt" ? 1 : FUNCTIONS.get(name)?.arity;
  if (!arity) {
    if (OPERATIONS.has(name)) return;
    const word = { name, span: span.source.span(span.start, span.start + name.length) };
    scope.unknown(word, [...FUNCTIONS.keys(), "sqrt"]);
  }
  if (arity === "many" ? args.length <= MAX_ARGUMENTS : args.length === arity) return;
  const wanted = arity === "many" ? `at most ${MAX_ARGUMENTS}` : arity;
  const help = "Separate arguments with commas, and write decimals with a point.";
  fail("syntax", span, `\`${name}\` takes ${wanted} arguments, not ${args.length}`, help);
}

/** An operator or function with its arguments, as an expression. */
export function resolveApplication(scope: Scope, syntax: Apply, valueOf: ValueOf): Expr {
  const name = ALIASES.get(syntax.name) ?? syntax.name;
  checkCall(scope, name, syntax);
  const args = syntax.args.map((arg, at) =>
    name === "if" && at === 0 ? resolveTest(arg, valueOf) : valueOf(arg),
  );
  return OPERATIONS.get(name)?.(args) ?? call(name, ...args);
}
