import { type Expr, isCall, type Node } from "../../algebra/expression.js";
import type { Index } from "../../algebra/indices.js";
import { finder, memoisedFold, nodesOf } from "../../algebra/traverse.js";
import type { Span } from "../../diagnostics/source.js";
import type { Model } from "../model.js";
import type { Populations } from "./group-values.js";

/** A square array that mixes groups in a force of infection. */
export interface Mixing {
  readonly matrix: Node<"element">;
  /** The group that is infected, and the one that infects it. */
  readonly receiver: Index;
  readonly source: Index;
  /** What the array is multiplied by in the rate. */
  readonly cofactors: readonly Expr[];
  readonly span: Span;
}

/** Undefined if the part stands within a function or a power. */
function cofactorsOf(part: Expr, rate: Expr): Expr[] | undefined {
  const holdsPart = finder(({ key }) => key === part.key);
  const cofactors: Expr[] = [];
  for (let expr = rate; expr.key !== part.key;) {
    const inner = expr.args.find(holdsPart)!;
    const passes = isCall(expr, "new") || isCall(expr, "if");
    if (expr.kind === "power" || (expr.kind === "call" && !passes)) return undefined;
    if (expr.kind === "product") cofactors.push(...expr.args.filter((arg) => arg !== inner));
    expr = inner;
  }
  return cofactors;
}

/** A sum over a variable of the same name has nothing to do with that variable. */
const argsFor =
  (variable: Index) =>
  (expr: Expr): readonly Expr[] =>
    expr.kind === "total" && expr.args[0]!.key === variable.key ? [] : expr.args;

const isOf = (expr: Expr, variable: Index): expr is Node<"element"> =>
  expr.kind === "element" && expr.args.some(({ key }) => key === variable.key);

export function mixingsOf(model: Model): Mixing[] {
  const squares = model.parameters.filter(
    ({ axes }) => axes.length === 2 && axes[0]!.size === axes[1]!.size,
  );
  if (squares.length === 0) return [];
  const isSquare = (expr: Expr): expr is Node<"element"> =>
    expr.kind === "element" && squares.some(({ name }) => name === expr.name);
  const statesOf = (variable: Index, cofactors: readonly Expr[]): string[] =>
    nodesOf(cofactors, argsFor(variable)).flatMap((expr) =>
      isOf(expr, variable) && model.scope.roleOf(expr.name) === "state" ? expr.name : [],
    );
  const infected = model.infected.map(({ target }) => target.name);
  const gains = [
    ...model.flows.map(({ from, to, rate, span }) => ({ target: (to ?? from)!, rate, span })),
    ...model.equations.map(({ target, value, span }) => ({ target, rate: value, span })),
  ];

  return gains.flatMap(({ target, rate, span }) =>
    nodesOf([rate])
      .filter(isSquare)
      .flatMap((matrix): Mixing[] => {
        const variables = matrix.args.filter((subscript) => subscript.kind === "index");
        const receiver = variables.find((variable) => isOf(target, variable));
        const source = variables.find((variable) => !isOf(target, variable));
        const cofactors = cofactorsOf(matrix, rate);
        if (!receiver || !source || !cofactors) return [];
        const receiving = statesOf(receiver, cofactors);
        const infecting = statesOf(source, cofactors);
        const isInfection = infected.length
          ? infecting.some((name) => infected.includes(name))
          : infecting.some((name) => receiving.some((other) => other !== name));
        return receiving.length > 0 && isInfection
          ? [{ matrix, receiver, source, cofactors, span }]
          : [];
      }),
  );
}

/** The power of each group's population in the number of infections that pass between the two. */
export function populationPowers(
  { scope }: Model,
  { receiver, source, cofactors }: Mixing,
  { areShares, isSize }: Populations,
): { receiver: number; source: number } {
  const powerOf = (variable: Index): number => {
    const power = memoisedFold<number>((expr, inner) => {
      if (isOf(expr, variable))
        return Number(
          scope.roleOf(expr.name.replace("(0)", "")) === "state" ? !areShares : isSize(expr.name),
        );
      if (expr.kind === "product") return inner.reduce((sum, own) => sum + own, 0);
      if (expr.kind !== "power") return inner.find((own) => own !== 0) ?? 0;
      const exponent = expr.args[1]!;
      return inner[0]! && inner[0] * (exponent.kind === "number" ? exponent.value.toNumber() : NaN);
    }, argsFor(variable));
    return cofactors.reduce((sum, cofactor) => sum + power(cofactor), 0);
  };
  // A rate of shares counts people once it is multiplied by the receiver's population.
  return { receiver: powerOf(receiver) + Number(areShares), source: powerOf(source) };
}
