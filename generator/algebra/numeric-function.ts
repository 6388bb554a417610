import { divided, isStep, operation, quotientOf, type Values } from "./evaluate.js";
import { type Expr, MINUS_ONE, same } from "./expression.js";
import { nodesOf } from "./traverse.js";

const ADD = 0;
const MULTIPLY = 1;
const INVERT = 2;
const RAISE = 3;
const CALL = 4;
/** An instruction is its operation, the slot of its result, and those of two operands. */
const INSTRUCTION_LENGTH = 4;

type Call = (slots: Float64Array) => number;

/** Searches spend their time in this loop. */
function run(code: Int32Array, slots: Float64Array, calls: readonly Call[]): void {
  for (let at = 0; at < code.length; at += INSTRUCTION_LENGTH) {
    const kind = code[at]!;
    const result = code[at + 1]!;
    const first = code[at + 2]!;
    const second = code[at + 3]!;
    if (kind === MULTIPLY) slots[result] = slots[first]! * slots[second]!;
    else if (kind === ADD) slots[result] = slots[first]! + slots[second]!;
    else if (kind === INVERT) slots[result] = 1 / slots[first]!;
    else if (kind === RAISE) slots[result] = slots[first]! ** slots[second]!;
    else slots[result] = calls[first]!(slots);
  }
}

/** Expressions as a list of instructions on numbered slots, of which the variables come first. */
class Program {
  /** The instructions that no variable reaches, which need to run only once. */
  readonly setup: number[] = [];
  readonly body: number[] = [];
  readonly calls: Call[] = [];
  readonly contents: number[];
  private readonly varies: boolean[];
  private readonly slots = new Map<string, number>();
  private readonly positions: ReadonlyMap<string, number>;

  constructor(
    variables: readonly string[],
    private readonly values: Values,
  ) {
    this.positions = new Map(variables.map((name, at) => [name, at]));
    this.contents = variables.map(() => NaN);
    this.varies = variables.map(() => true);
  }

  readonly slotOf = ({ key }: Expr): number => this.slots.get(key)!;

  /** Its arguments must have been added. */
  add(expr: Expr): void {
    this.slots.set(expr.key, this.compile(expr));
  }

  private compile(expr: Expr): number {
    const inputs = expr.args.map(this.slotOf);
    switch (expr.kind) {
      case "number":
        return this.newSlot(expr.value.toNumber(), false);
      case "symbol":
        return this.positions.get(expr.name) ?? this.newSlot(this.values(expr.name) ?? NaN, false);
      case "named":
        return inputs[0]!;
      case "sum":
        return inputs.reduce((sum, term) => this.instruction(ADD, sum, term));
      case "product":
        return inputs.reduce((product, factor) => this.instruction(MULTIPLY, product, factor));
      case "power": {
        const kind = same(expr.args[1]!, MINUS_ONE) ? INVERT : RAISE;
        return this.instruction(kind, inputs[0]!, inputs[1]!);
      }
      default: {
        const result = this.newSlot(NaN, true);
        this.body.push(CALL, result, this.calls.push(this.callOf(expr, inputs)) - 1, 0);
        return result;
      }
    }
  }

  private callOf(expr: Expr, inputs: readonly number[]): Call {
    const apply = operation(expr);
    if (!isStep(expr)) return (slots) => apply(inputs.map((slot) => slots[slot]!));
    const quotients = expr.args.map(quotientOf);
    return (slots) =>
      apply(quotients.map((quotient) => divided(quotient, (part) => slots[this.slotOf(part)]!)));
  }

  private newSlot(content: number, varies: boolean): number {
    this.varies.push(varies);
    return this.contents.push(content) - 1;
  }

  private instruction(kind: number, first: number, second: number): number {
    const varies = this.varies[first]! || this.varies[second]!;
    const result = this.newSlot(NaN, varies);
    (varies ? this.body : this.setup).push(kind, result, first, second);
    return result;
  }
}

/** Prepares expressions for evaluation at many points. */
export function numericFunction(
  roots: readonly Expr[],
  variables: readonly string[],
  values: Values,
): (point: ArrayLike<number>) => number[] {
  const parts = nodesOf(roots);
  const factors = parts.filter(isStep).flatMap(({ args }) => args.flatMap(quotientOf).flat());
  const program = new Program(variables, values);
  for (const expr of factors.length ? nodesOf([...factors, ...roots]) : parts) program.add(expr);
  const { calls } = program;
  const slots = new Float64Array(program.contents);
  const body = new Int32Array(program.body);
  const outputs = roots.map(program.slotOf);
  // A copy has the right size from the start, while an array that grows is moved several times.
  const blank = Array.from(outputs, () => NaN);
  run(new Int32Array(program.setup), slots, calls);
  return (point) => {
    for (let at = 0; at < variables.length; at++) slots[at] = point[at]!;
    run(body, slots, calls);
    const results = blank.slice();
    for (let at = 0; at < outputs.length; at++) results[at] = slots[outputs[at]!]!;
    return results;
  };
}
