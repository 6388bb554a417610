import { BYTES } from "../../../runtime/core/buffer-pool.js";
import { integer, plus } from "../../lower/build.js";
import type {
  Entry,
  Local,
  Parameter,
  Range,
  Routine,
  Statement,
  Value,
} from "../../lower/routine.js";
import { Code } from "./binary.js";
import { control, f64, f64x2, i32, variable, VECTOR_OPERATIONS } from "./instructions.js";
import type { Linker } from "./linker.js";
import { extremesIn, type Tiling, tilingOf, type Turn } from "./tiles.js";
import { ValueWriter } from "./values.js";

/** Writes one routine as a function. */
class RoutineWriter {
  private readonly values: ValueWriter;
  /** Holds a vector while its halves are stored apart. */
  private halves: number | undefined;

  constructor(
    private readonly code: Code,
    linker: Linker,
    private readonly runs: readonly Turn[],
  ) {
    this.values = new ValueWriter(code, linker, runs);
  }

  private get isScalar(): boolean {
    return this.values.turns.length === 1;
  }

  private get pairs(): number[] {
    return Array.from({ length: Math.ceil(this.values.turns.length / 2) }, (_, pair) => pair);
  }

  /** Two runs share the counts, and have each other parameter twice. */
  parameters(parameters: readonly Parameter[]): void {
    const { code, runs } = this;
    const { bindings } = this.values;
    for (const { name, type } of parameters) {
      if (type === "count")
        bindings.set(name, { kind: "whole", variables: [code.parameter("i32")] });
      else {
        const variables = runs.map(() => code.parameter(type === "number" ? "f64" : "i32"));
        bindings.set(name, { kind: type === "number" ? "scalar" : "array", variables });
      }
    }
    for (const [name, { kind, variables }] of bindings) {
      if (kind !== "scalar" || this.isScalar) continue;
      const both = code.local("v128");
      code.write(variable.get(variables[0]!), f64x2.splat);
      code.write(variable.get(variables[1]!), f64x2.replaceLane(1), variable.set(both));
      bindings.set(name, { kind: "vectors", variables: [both] });
    }
  }

  statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.values.shared.clear();
      this.statement(statement);
    }
  }

  private statement(statement: Statement): void {
    const { code, values } = this;
    switch (statement.kind) {
      case "comment":
        return;
      case "block":
        return this.statements(statement.body);
      case "let":
        return this.declare(statement.local, statement.value, statement.isMutable);
      case "assign": {
        const { target } = statement;
        const value = statement.adds ? plus(target, statement.value) : statement.value;
        return target.kind === "local" ? this.assign(target, value) : this.store(target, value);
      }
      case "if":
        // Two runs leave together, as soon as either wants to.
        if (!values.isUniform(statement.test) && statement.body[0]?.kind !== "return")
          throw new Error("turns cannot branch apart");
        values.any(statement.test);
        code.write(control.if);
        this.statements(statement.body);
        return code.write(control.end);
      case "loop": {
        const tiling = this.isScalar && tilingOf(statement);
        if (tiling) return this.inTiles(statement.range, tiling);
        return this.loop(statement.range, 1, () => this.statements(statement.body));
      }
      case "exit":
        return code.write(control.return);
      case "return":
        code.results[0] = "f64";
        values.scalar(statement.value, 0);
        return code.write(control.return);
      case "call":
        if (statement.value.kind !== "subroutine") throw new Error("WebAssembly has no procedures");
        return values.perform(statement.value);
    }
  }

  private declare(local: Local, value: Value, isMutable: boolean): void {
    const { code, values } = this;
    const isOneNumber = this.isScalar || (!isMutable && values.isUniform(value));
    if (isOneNumber) {
      const own = code.local("f64");
      values.scalar(value, 0);
      code.write(variable.set(own));
      values.bindings.set(local.name, { kind: "scalar", variables: [own] });
    } else {
      const variables = this.pairs.map(() => code.local("v128"));
      values.bindings.set(local.name, { kind: "vectors", variables });
      this.assign(local, value);
    }
  }

  private assign({ name }: Local, value: Value): void {
    const { code, values } = this;
    const { kind, variables } = values.bindings.get(name)!;
    if (kind === "vectors") {
      for (const pair of this.pairs) {
        values.vector(value, pair);
        code.write(variable.set(variables[pair]!));
      }
    } else {
      values.scalar(value, 0);
      code.write(variable.set(variables[0]!));
    }
  }

  private store(entry: Entry, value: Value): void {
    const { code, values } = this;
    if (this.isScalar) {
      const offset = values.address(entry, 0);
      values.scalar(value, 0);
      return code.write(f64.store(offset));
    }
    for (const pair of this.pairs) {
      if (values.gapIn(entry, pair) !== BYTES) this.storeApart(entry, value, pair);
      else {
        const offset = values.address(entry, 2 * pair);
        values.vector(value, pair);
        code.write(f64x2.store(offset));
      }
    }
  }

  private storeApart(entry: Entry, value: Value, pair: number): void {
    const { code, values } = this;
    this.halves ??= code.local("v128");
    values.vector(value, pair);
    code.write(variable.set(this.halves));
    for (const turn of new Set(values.turnsOfPair(pair))) {
      const offset = values.address(entry, turn);
      code.write(variable.get(this.halves), f64x2.storeLane(offset, turn % 2));
    }
  }

  private loop({ counter, from, to }: Range, stride: number, writeBody: () => void): void {
    const { code, values } = this;
    const own = code.local("i32");
    const writeTest = (): void => {
      code.write(variable.get(own));
      values.whole(values.wholeAt(to, 0));
      code.write(i32.lt);
    };
    code.write(i32.const(from), variable.set(own));
    writeTest();
    code.write(control.if, control.loop);
    values.bindings.set(counter.name, { kind: "whole", variables: [own] });
    writeBody();
    values.bindings.delete(counter.name);
    code.write(variable.get(own), i32.const(stride), i32.add, variable.set(own));
    writeTest();
    code.write(control.repeatIf, control.end, control.end);
  }

  /**
   * Keeps a local that gathers an extreme in one vector for all the pairs of a loop. Returns what
   * writes it back afterwards.
   */
  private gather({ name }: Local, operator: string, pairs: number): () => void {
    const { code } = this;
    const { bindings } = this.values;
    const scalar = bindings.get(name)!;
    const vector = code.local("v128");
    code.write(variable.get(scalar.variables[0]!), f64x2.splat, variable.set(vector));
    bindings.set(name, { kind: "vectors", variables: Array<number>(pairs).fill(vector) });
    return () => {
      code.write(variable.get(vector), variable.get(vector), f64x2.extractLane(1), f64x2.splat);
      code.write(VECTOR_OPERATIONS.get(operator)!, f64x2.extractLane(0));
      code.write(variable.set(scalar.variables[0]!));
      bindings.set(name, scalar);
    };
  }

  private inTiles(range: Range, { body, wholeTiles, stride, turnsFrom, rest }: Tiling): void {
    const pairs = Math.ceil(turnsFrom(0, stride).length / 2);
    const endings = extremesIn(body).map(({ local, operator }) =>
      this.gather(local, operator, pairs),
    );
    const writeTile = (first: number, count: number): void => {
      this.values.turns = turnsFrom(first, count);
      this.statements(body);
      this.values.turns = this.runs;
    };
    const end = range.from + wholeTiles * stride;
    if (wholeTiles === 1) writeTile(range.from, stride);
    if (wholeTiles > 1)
      this.loop({ ...range, to: integer(end) }, stride, () => writeTile(0, stride));
    if (rest > 0) writeTile(end, rest);
    for (const writeBack of endings) writeBack();
  }
}

/** For one run, independent loops run in vectors. Two runs each take one half of the vectors. */
export function functionOf(
  { parameters, body }: Routine,
  linker: Linker,
  runs: readonly Turn[],
): Code {
  const code = new Code();
  const writer = new RoutineWriter(code, linker, runs);
  writer.parameters(parameters);
  writer.statements(body);
  return code;
}
