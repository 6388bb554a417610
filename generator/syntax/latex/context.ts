import type { Span } from "../../diagnostics/source.js";
import type { Doubt } from "./atom.js";

export interface MathContext {
  /** The names that are known to be whole. They settle `SI`, `V^S` and `I_{h}^{2}`. */
  readonly names: ReadonlySet<string>;
  /** The names whose brackets hold arguments, such as `beta(I)`. */
  readonly functions: ReadonlySet<string>;
  readonly states?: ReadonlySet<string> | undefined;
}

/** A spec declares all its names, and its own parser reads what follows one in brackets. */
export type SpecContext = Readonly<
  Record<"names" | "functions" | "states" | "varying" | "indexed", Names>
>;
export type Names = Pick<ReadonlySet<string>, "has">;

/** What is known while a formula is read, and what is found out. */
export class Reading {
  readonly doubts: Doubt[] = [];
  /** Where each name first stands. */
  readonly names = new Map<string, Span>();
  readonly inSpec: boolean;

  constructor(private readonly context: MathContext | SpecContext) {
    this.inSpec = "indexed" in context;
  }

  readonly isKnown = (name: string): boolean =>
    this.context.names.has(name) || this.isFunction(name) || this.isState(name);

  isFunction(name: string): boolean {
    return this.context.functions.has(name);
  }

  isState(name: string): boolean {
    return this.context.states?.has(name) ?? false;
  }

  /** Where the states are not given, a capital letter is taken for one. */
  mayBeState(name: string): boolean {
    if ("varying" in this.context) return this.context.varying.has(name);
    return this.context.states?.has(name) ?? /^[A-Z](?![a-z])/.test(name);
  }

  isIndexed(name: string): boolean {
    return "indexed" in this.context && this.context.indexed.has(name);
  }

  doubt(span: Span, taken: string, other: string, isEven = false): void {
    this.doubts.push({ span, taken, other, isEven });
  }
}
