import type { Routine } from "../../lower/routine.js";
import { operationsIn } from "../../lower/walk.js";
import type { Import } from "./binary.js";
import { SCALAR_OPERATIONS, VECTOR_OPERATIONS } from "./instructions.js";

export const nameInLanes = (name: string): string => `${name}InLanes`;

const isInstruction = (operator: string): boolean =>
  operator === "if" || SCALAR_OPERATIONS.has(operator) || VECTOR_OPERATIONS.has(operator);

const keyOf = ({ operator, arity }: Import): string => `${operator} of ${arity}`;

/** Numbers a module's functions: the imports, then the routines, then those in lanes. */
export class Linker {
  readonly imports: readonly Import[];
  private readonly names: readonly string[];

  constructor(
    readonly routines: ReadonlyMap<string, Routine>,
    readonly inLanes: readonly string[],
  ) {
    const needed = [...routines.values()]
      .flatMap(({ body }) => operationsIn(body))
      .filter(({ operator }) => !isInstruction(operator))
      .map(({ operator, args }) => ({ operator, arity: args.length }));
    this.imports = [...new Map(needed.map((own) => [keyOf(own), own])).values()];
    this.names = [...this.imports.map(keyOf), ...routines.keys(), ...inLanes.map(nameInLanes)];
  }

  numberOf(callee: string | Import): number {
    return this.names.indexOf(typeof callee === "string" ? callee : keyOf(callee));
  }
}
