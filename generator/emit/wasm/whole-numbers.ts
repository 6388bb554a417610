// Positions and bounds as polynomials in the counters, which shows where two entries are
// neighbours.
import type { Local, Position, Value } from "../../lower/routine.js";

/** A whole number times some i32 variables, in the order of their numbers. */
export interface Term {
  readonly coefficient: number;
  readonly variables: readonly number[];
}

export interface Whole {
  readonly constant: number;
  /** Those that change least often come first, so that their sum can leave the inner loops. */
  readonly terms: readonly Term[];
}

export const constant = (value: number): Whole => ({ constant: value, terms: [] });

export const shifted = (variable: number, by: number): Whole => ({
  constant: by,
  terms: [{ coefficient: 1, variables: [variable] }],
});

const allTerms = ({ constant, terms }: Whole): Term[] => [
  { coefficient: constant, variables: [] },
  ...terms,
];

function collected(terms: readonly Term[]): Whole {
  const like = new Map<string, Term>();
  let constant = 0;
  for (const { coefficient, variables } of terms) {
    const key = variables.join();
    if (variables.length === 0) constant += coefficient;
    else like.set(key, { coefficient: coefficient + (like.get(key)?.coefficient ?? 0), variables });
  }
  const kept = [...like.values()].filter(({ coefficient }) => coefficient !== 0);
  return { constant, terms: kept.sort((a, b) => a.variables.at(-1)! - b.variables.at(-1)!) };
}

export const sum = (a: Whole, b: Whole): Whole => collected([...allTerms(a), ...allTerms(b)]);

export function product(a: Whole, b: Whole): Whole {
  const terms = allTerms(a).flatMap((left) =>
    allTerms(b).map((right) => ({
      coefficient: left.coefficient * right.coefficient,
      variables: [...left.variables, ...right.variables].sort((i, j) => i - j),
    })),
  );
  return collected(terms);
}

const difference = (a: Whole, b: Whole): Whole => sum(a, product(b, constant(-1)));

/** How far b lies after a, if that is always the same. */
export function distance(a: Whole, b: Whole): number | undefined {
  const { constant, terms } = difference(b, a);
  return terms.length === 0 ? constant : undefined;
}

function positionOf({ place, subscripts }: Position, read: (counter: Local) => Whole): Whole {
  if (subscripts.length === 0) return constant(place.at);
  let within = constant(0);
  for (const [at, { counter, offset }] of subscripts.entries()) {
    const own = counter ? sum(read(counter), constant(offset)) : constant(offset);
    within = sum(product(within, constant(place.axes[at]!.size)), own);
  }
  return sum(constant(place.at), within);
}

export function wholeOf(value: Value, read: (counter: Local) => Whole): Whole {
  if (value.kind === "number") return constant(value.value.toNumber());
  if (value.kind === "local") return read(value);
  if (value.kind === "position") return positionOf(value, read);
  if (value.kind === "operation") {
    const [a, b] = value.args.map((arg) => wholeOf(arg, read)) as [Whole, Whole];
    if (value.operator === "+") return sum(a, b);
    if (value.operator === "-") return difference(a, b);
    if (value.operator === "*") return product(a, b);
  }
  throw new Error("a position must be made of sums and products of counters");
}
