import { type Expr, symbol } from "../algebra/expression.js";
import { namesIn } from "../algebra/traverse.js";
import { fileSpan, type Model, valuesOf } from "./model.js";
import { numberFrom } from "./options.js";
import { Scope } from "./scope.js";
import { quantitiesInOrder } from "./settings.js";

const quantityOf = (name: string): string => name.replace(/[[(].*/, "");

/** Makes a test of whether a formula changes with these parameters or initial values. */
export function changesWith(model: Model, names: readonly string[]): (expr: Expr) => boolean {
  const changing = new Set(names.map(quantityOf));
  const uses = (exprs: readonly Expr[]): boolean =>
    [...namesIn(exprs)].some((name) => changing.has(quantityOf(name)));
  if (names.length === 0) return () => false;
  for (const { name, settings } of quantitiesInOrder(model))
    if (uses(settings.flatMap(valuesOf))) changing.add(name);
  return (expr) => uses([expr]);
}

/**
 * Options whose value differs from run to run. The runtime follows a parameter by its name, so a
 * formula becomes a parameter of its own, which is named after the option.
 */
export class Followers {
  readonly formulas: Map<string, Expr> = new Map();
  private readonly changes: (expr: Expr) => boolean;

  constructor(
    private readonly base: Model,
    changing: readonly string[],
  ) {
    this.changes = changesWith(base, changing);
  }

  /** A number, or the name of a parameter. */
  valueOf(origin: string, expr: Expr): number | string {
    const { base, formulas } = this;
    const isDeclared = (name: string): boolean => base.scope.declarations.has(quantityOf(name));
    if (!this.changes(expr) || ![...namesIn([expr])].every(isDeclared))
      return numberFrom(base, origin, expr);
    if (expr.kind === "symbol" && base.scope.roleOf(expr.name) === "param") return expr.name;
    const known = [...formulas].find(([, formula]) => formula.key === expr.key)?.[0];
    const name = known ?? (formulas.has(origin) ? `${origin} ${formulas.size + 1}` : origin);
    formulas.set(name, expr);
    return name;
  }

  /** The model with a parameter for each formula so far. */
  model(): Model {
    const { base, formulas } = this;
    if (formulas.size === 0) return base;
    const scope = new Scope(base.scope.tree, base.scope.readTable, base.scope);
    const span = fileSpan(base);
    const added = [...formulas].map(([name, value]) => {
      scope.declarations.set(name, {
        kind: "declaration",
        role: "param",
        name,
        span,
        subscripts: [],
        value: undefined,
        interpolation: undefined,
        description: "",
      });
      scope.heads.set(name, []);
      const settings = [{ target: symbol(name), variables: [], value, span }];
      return { name, axes: [], description: "", span, settings };
    });
    return { ...base, scope, parameters: [...base.parameters, ...added] };
  }
}
