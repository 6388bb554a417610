interface Declared {
  readonly role: string;
  readonly marked?: string;
  readonly isControl?: boolean;
}

/** The first is used, unless the spec has taken one of the names that it gives. */
const LETTERS = ["lambda", "xi", "psi", "adjoint"];

/** The name of each state's adjoint, such as `lambda_S`. A spec without controls has none. */
export function adjointNames(vocabulary: ReadonlyMap<string, Declared>): Map<string, string> {
  const entries = [...vocabulary];
  if (!entries.some(([, { isControl }]) => isControl)) return new Map();
  const states = entries.flatMap(([name, { role, marked }]) =>
    role === "state" && !marked ? name : [],
  );
  const isFree = (letter: string): boolean =>
    states.every((name) => !vocabulary.has(`${letter}_${name}`));
  const letter = LETTERS.find(isFree) ?? "adjoint_of";
  return new Map(states.map((name) => [name, `${letter}_${name}`]));
}
