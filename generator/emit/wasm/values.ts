import { BYTES } from "../../../runtime/core/buffer-pool.js";
import type { Entry, Local, Operation, Subroutine, Value } from "../../lower/routine.js";
import type { Code } from "./binary.js";
import {
  control,
  f64,
  f64x2,
  i32,
  SCALAR_OPERATIONS,
  variable,
  VECTOR_COMPARISONS,
  VECTOR_LOGIC,
  VECTOR_OPERATIONS,
} from "./instructions.js";
import { type Linker, nameInLanes } from "./linker.js";
import type { Turn } from "./tiles.js";
import { constant, distance, product, shifted, sum, type Whole, wholeOf } from "./whole-numbers.js";

/** The variables that hold a local: one, one for each run, or one for each pair of turns. */
export interface Binding {
  readonly kind: "whole" | "array" | "scalar" | "vectors";
  readonly variables: readonly number[];
}

/** Writes the code that puts a value on the stack, for one turn or for a pair of them. */
export class ValueWriter {
  /** A counter that has none is 0, before the shift of a turn. */
  readonly bindings: Map<string, Binding> = new Map();
  /** The vectors of the current statement that are the same for all turns. */
  readonly shared: Map<Value, number> = new Map();

  /** `turns` are those that run at once. The vector of pair k holds turns 2k and 2k + 1. */
  constructor(
    private readonly code: Code,
    private readonly linker: Linker,
    public turns: readonly Turn[],
  ) {}

  /** An odd turn out fills both halves of its vector. */
  turnsOfPair(pair: number): [number, number] {
    return [2 * pair, Math.min(2 * pair + 1, this.turns.length - 1)];
  }

  /** Whether it is the same for all the turns. */
  isUniform(value: Value): boolean {
    switch (value.kind) {
      case "local": {
        const binding = this.bindings.get(value.name);
        if (binding?.kind === "vectors" || this.turns[0]!.shifts.has(value.name)) return false;
        return binding?.variables.length === 1;
      }
      case "entry":
        return this.isUniform(value.array) && this.isUniform(value.at);
      case "position":
        return value.subscripts.every(({ counter }) => !counter || this.isUniform(counter));
      default:
        return !("args" in value) || value.args.every((arg) => this.isUniform(arg));
    }
  }

  wholeAt(value: Value, turn: number): Whole {
    return wholeOf(value, ({ name }) => {
      const shift = this.turns[turn]!.shifts.get(name) ?? 0;
      const counter = this.bindings.get(name)?.variables[0];
      return counter === undefined ? constant(shift) : shifted(counter, shift);
    });
  }

  whole({ constant, terms }: Whole): void {
    const { code } = this;
    for (const [at, { coefficient, variables }] of terms.entries()) {
      code.write(variable.get(variables[0]!));
      for (const factor of variables.slice(1)) code.write(variable.get(factor), i32.mul);
      if (coefficient !== 1) code.write(i32.const(coefficient), i32.mul);
      if (at > 0) code.write(i32.add);
    }
    if (terms.length === 0) code.write(i32.const(constant));
    else if (constant !== 0) code.write(i32.const(constant), i32.add);
  }

  private startOf({ name }: Local, turn: number): number {
    return this.bindings.get(name)!.variables[this.turns[turn]!.run]!;
  }

  private addressOf({ array, at }: Entry, turn: number): Whole {
    const start = this.startOf(array, turn);
    return sum(shifted(start, 0), product(this.wholeAt(at, turn), constant(BYTES)));
  }

  /**
   * Puts an address on the stack, but for an offset that it returns. The part with counters must
   * never be negative, or the access traps.
   */
  address(entry: Entry, turn: number): number {
    const address = this.addressOf(entry, turn);
    // An offset cannot be negative. Turns share what is taken off before it.
    const offset =
      address.constant - Math.min(0, address.constant, this.addressOf(entry, 0).constant);
    this.whole({ ...address, constant: address.constant - offset });
    return offset;
  }

  /** How many bytes the entry of a pair's second turn lies after that of its first. */
  gapIn(entry: Entry, pair: number): number | undefined {
    const [first, second] = this.turnsOfPair(pair);
    return distance(this.addressOf(entry, first), this.addressOf(entry, second));
  }

  scalar(value: Value, turn: number): void {
    const { code } = this;
    if (value.kind === "number") return code.write(f64.const(value.value.toNumber()));
    if (value.kind === "local") return this.scalarLocal(value, turn);
    if (value.kind === "entry") return code.write(f64.load(this.address(value, turn)));
    if (value.kind === "subroutine") return this.call(value, value.name, [turn]);
    if (value.kind !== "operation") throw new Error(`WebAssembly has no ${value.kind}`);
    const { operator, args } = value;
    if (VECTOR_OPERATIONS.has(operator) && !SCALAR_OPERATIONS.has(operator)) {
      for (const arg of args) {
        this.scalar(arg, turn);
        code.write(f64x2.splat);
      }
      return code.write(VECTOR_OPERATIONS.get(operator)!, f64x2.extractLane(0));
    }
    // `select` takes its test last.
    const operands = operator === "if" ? [...args.slice(1), args[0]!] : args;
    for (const operand of operands) this.scalar(operand, turn);
    const instruction = operator === "if" ? control.select : SCALAR_OPERATIONS.get(operator);
    code.write(instruction ?? control.call(this.linker.numberOf({ operator, arity: args.length })));
  }

  /**
   * A routine that returns nothing: for each turn, or for two runs at once if it comes in lanes.
   */
  perform(call: Subroutine): void {
    const turns = [...this.turns.keys()];
    const isShared = this.turns[1]?.run === 1 && this.linker.inLanes.includes(call.name);
    if (isShared) this.call(call, nameInLanes(call.name), turns);
    else for (const turn of turns) this.call(call, call.name, [turn]);
  }

  /** Two runs share the greater of their counts. */
  private call({ name, args }: Subroutine, callee: string, turns: readonly number[]): void {
    const { code } = this;
    for (const [at, { type }] of this.linker.routines.get(name)!.parameters.entries()) {
      const arg = args[at]!;
      if (type === "count") {
        for (const turn of turns) this.scalar(arg, turn);
        if (turns.length > 1) code.write(f64.max);
        code.write(i32.truncate);
      } else if (type === "number") for (const turn of turns) this.scalar(arg, turn);
      else for (const turn of turns) code.write(variable.get(this.startOf(arg as Local, turn)));
    }
    code.write(control.call(this.linker.numberOf(callee)));
  }

  /** Whether a test holds for any of two runs. */
  any(test: Value): void {
    if (this.isUniform(test)) return this.scalar(test, 0);
    this.mask(test as Operation, 0);
    this.code.write(f64x2.anyTrue);
  }

  private scalarLocal(local: Local, turn: number): void {
    const { code } = this;
    const { kind, variables = [] } = this.bindings.get(local.name) ?? {};
    if (kind === "scalar") return code.write(variable.get(variables[0]!));
    if (kind === "vectors")
      return code.write(variable.get(variables[turn >> 1]!), f64x2.extractLane(turn % 2));
    this.whole(this.wholeAt(local, turn));
    code.write(f64.convert);
  }

  vector(value: Value, pair: number): void {
    const { code } = this;
    if (this.isUniform(value)) return this.splat(value);
    const binding = value.kind === "local" ? this.bindings.get(value.name) : undefined;
    if (binding?.kind === "vectors") return code.write(variable.get(binding.variables[pair]!));
    if (value.kind === "entry" && this.load(value, pair)) return;
    if (value.kind === "operation" && this.operate(value, pair)) return;
    const [first, second] = this.turnsOfPair(pair);
    this.scalar(value, first);
    code.write(f64x2.splat);
    this.scalar(value, second);
    code.write(f64x2.replaceLane(1));
  }

  private splat(value: Value): void {
    const { code, shared } = this;
    if (shared.has(value)) return code.write(variable.get(shared.get(value)!));
    if (value.kind === "entry") code.write(f64x2.loadSplat(this.address(value, 0)));
    else {
      this.scalar(value, 0);
      code.write(f64x2.splat);
    }
    if (this.turns.length <= 2) return;
    shared.set(value, code.local("v128"));
    code.write(variable.tee(shared.get(value)!));
  }

  /** This and the next tell whether one instruction could serve both turns. */
  private load(entry: Entry, pair: number): boolean {
    const gap = this.gapIn(entry, pair);
    if (gap !== 0 && gap !== BYTES) return false;
    const offset = this.address(entry, 2 * pair);
    this.code.write(gap === 0 ? f64x2.loadSplat(offset) : f64x2.load(offset));
    return true;
  }

  private operate(operation: Operation, pair: number): boolean {
    const { operator, args } = operation;
    const vectors = (operands: readonly Value[]): void =>
      operands.forEach((operand) => this.vector(operand, pair));
    if (VECTOR_OPERATIONS.has(operator)) {
      vectors(args);
      this.code.write(VECTOR_OPERATIONS.get(operator)!);
    } else if (operator === "if") {
      vectors(args.slice(1));
      const isUniform = this.isUniform(args[0]!);
      if (isUniform) this.scalar(args[0]!, 0);
      else this.mask(args[0] as Operation, pair);
      this.code.write(isUniform ? control.select : f64x2.bitselect);
    } else return false;
    return true;
  }

  private mask({ operator, args }: Operation, pair: number): void {
    const comparison = VECTOR_COMPARISONS.get(operator);
    for (const arg of args) {
      if (comparison) this.vector(arg, pair);
      else this.mask(arg as Operation, pair);
    }
    this.code.write(comparison ?? VECTOR_LOGIC.get(operator)!);
  }
}
