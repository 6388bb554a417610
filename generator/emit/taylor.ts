import { TAYLOR_DEGREE } from "../../runtime/core/kernel.js";
import { neg } from "../algebra/arithmetic.js";
import { type Expr, isNegated, isZero, named, type Node } from "../algebra/expression.js";
import { sizeOfAxes } from "../algebra/indices.js";
import { withSignOutside } from "../algebra/simplify.js";
import { dependence } from "../algebra/traverse.js";
import { axesOf, type Target, TIME } from "../model/model.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";
import { signedSum } from "./runge-kutta.js";
import { asExpr, type Linear, type Operation, TaylorProgram } from "./taylor-program.js";

const WIDTH = TAYLOR_DEGREE + 1;
/** Past this many multiplications, written-out code is more than V8 will optimise. */
const MAX_WRITTEN_OUT = 2600;
const MAX_OPERATIONS = 300;
const MAX_COEFFICIENTS = 2e7;

/** The order of a coefficient: a number in written-out code, or the loop's `k`. */
type Order = number | "k";

/** Prints a program's recurrences. A reference to a series is read as its coefficient of order 0. */
abstract class RecurrenceRoutine extends Routine {
  abstract at(series: Target, k: Order): string;
  /** Σ a_j b_(k−j) from j = `first`. */
  protected abstract convolution(a: Target, b: Target, k: Order, first: number): string;
  protected abstract chained(u: Target, slope: Target, k: Order): string;

  override read(reference: Node<"symbol" | "element" | "index">): string {
    return reference.kind !== "index" && this.unit.varies(reference)
      ? this.at(reference, 0)
      : super.read(reference);
  }

  private constant(value: Expr): string {
    const signed = withSignOutside(value);
    if (isNegated(signed)) return `-${this.constant(neg(signed))}`;
    // A divisor is hoisted too: where it is 0 the series fails, and another method takes over.
    return this.printer.factor(
      this.unit.hoister.apply(signed.kind === "power" ? named("reciprocal", signed) : signed),
    );
  }

  linear({ constant, terms }: Linear, k: Order): string {
    const multiples = terms.map(({ coefficient, series }) =>
      `${this.constant(coefficient)} * ${this.at(series, k)}`.replace(/^(-?)1 \* /, "$1"),
    );
    const start =
      isZero(constant) || (k !== 0 && k !== "k")
        ? []
        : [k === 0 ? this.constant(constant) : `(k === 0 ? ${this.constant(constant)} : 0)`];
    return signedSum([...start, ...multiples]);
  }

  coefficient(operation: Operation, k: Order): string {
    switch (operation.rule) {
      case "linear":
        return this.linear(operation.value, k);
      case "choice":
        return `${this.printer.print(this.unit.hoister.apply(operation.test))} ? ${this.linear(operation.yes, k)} : ${this.linear(operation.no, k)}`;
      case "product":
        return this.convolution(operation.a, operation.b, k, 0);
      case "quotient": {
        const earlier =
          k === 0 ? "" : ` - (${this.convolution(operation.b, operation.target, k, 1)})`;
        return `(${this.at(operation.a, k)}${earlier}) / ${this.at(operation.b, 0)}`;
      }
      default: {
        const first = (): string => this.printer.print(this.unit.hoister.apply(operation.first));
        return k === 0
          ? first()
          : `${k === "k" ? `k === 0 ? ${first()} : ` : ""}${this.chained(operation.u, operation.slope, k)}`;
      }
    }
  }
}

/** Every coefficient in a local of its own. */
class WrittenOut extends RecurrenceRoutine {
  at({ name }: Target, k: Order): string {
    if (name === "t") return ["t", "unit"][k as number] ?? "0";
    return this.unit.storage.identifier(
      `${name} of order ${k}`,
      `${this.unit.storage.identifier(name)}$${k}`,
    );
  }

  private products(
    a: Target,
    b: Target,
    k: number,
    first: number,
    weight: (j: number) => string,
  ): string {
    // The newest coefficients come last, so that the rest can be added while they are still being worked out.
    const orders = Array.from({ length: k + 1 - first }, (_, at) => first + at).sort(
      (i, j) => Math.abs(2 * i - k) - Math.abs(2 * j - k),
    );
    const terms = orders
      .filter((j) => this.at(a, j) !== "0" && this.at(b, k - j) !== "0")
      .map((j) => `${weight(j)}${this.at(a, j)} * ${this.at(b, k - j)}`);
    return terms.join(" + ") || "0";
  }

  protected convolution(a: Target, b: Target, k: Order, first: number): string {
    return this.products(a, b, k as number, first, () => "");
  }

  protected chained(u: Target, slope: Target, k: Order): string {
    return `(${this.products(u, slope, k as number, 1, (j) => (j > 1 ? `${j} * ` : ""))}) * (1 / ${k})`;
  }

  body(operations: readonly Operation[], rates: readonly Linear[]): string[] {
    const states = this.unit.derivative.map(({ target }) => target);
    const orders = Array.from({ length: TAYLOR_DEGREE }, (_, k) => [
      "",
      `// Order ${k + 1}`,
      ...operations.map(
        (operation) => `const ${this.at(operation.target, k)} = ${this.coefficient(operation, k)};`,
      ),
      ...states.map(
        (state, i) =>
          `const ${this.at(state, k + 1)} = (c[${WIDTH * i + k + 1}] = (${this.linear(rates[i]!, k)}) * ${k ? `(unit * (1 / ${k + 1}))` : "unit"});`,
      ),
    ]);
    return [
      ...this.takeLoads(),
      ...states.map((state, i) => `const ${this.at(state, 0)} = (c[${WIDTH * i}] = y[${i}]!);`),
      ...orders.flat(),
    ];
  }
}

/** One loop over the orders, with every series in the array. */
class Looped extends RecurrenceRoutine {
  count = this.unit.storage.size;
  private readonly starts = new Map<string, number>();

  private start(series: Target): string {
    const { name } = series;
    const isState = this.unit.storage.place(name)?.array === "y";
    if (!isState && !this.starts.has(name))
      this.starts.set(
        name,
        (this.count += sizeOfAxes(axesOf(series))) - sizeOfAxes(axesOf(series)),
      );
    const at = isState ? this.unit.storage.place(name)!.at : this.starts.get(name)!;
    this.unit.storage.identifier(name, name === "t" ? "time" : name);
    if (series.kind === "symbol") return this.load(name, () => `${WIDTH} * ${at}`);
    return `${WIDTH} * (${this.offset(
      this.load(name, () => String(at)),
      series.axes,
      series.args,
    )})`;
  }

  at(series: Target, k: Order): string {
    return `c[${this.start(series)}${k ? " + k" : ""}]!`;
  }

  protected convolution(a: Target, b: Target, _: Order, first: number): string {
    return `${this.helper("convolved")}(${this.start(a)}, ${this.start(b)}, k, ${first})`;
  }

  protected chained(u: Target, slope: Target): string {
    return `${this.helper("chained")}(${this.start(u)}, ${this.start(slope)}, k)`;
  }

  body(operations: readonly Operation[], rates: readonly Linear[], usesTime: boolean): string[] {
    const inner = operations.flatMap((operation) => {
      const entry = this.at(operation.target, "k").slice(0, -1);
      const code = this.coefficient(operation, "k");
      const over = operation.rule === "linear" ? operation.over : undefined;
      const statement = over
        ? `{\nlet sum = 0;\n${this.loopHead(over)} sum += ${code};\n${entry} = sum;\n}`
        : `${entry} = ${code};`;
      return [
        {
          variables: operation.variables,
          code: statement,
          reads: this.unit.meanings.get(operation.target.name)!,
          writes: operation.target,
        },
      ];
    });
    const next = this.unit.derivative.map(({ target, variables, adds }, at) => ({
      variables,
      target,
      code: `c[${this.start(target)} + k + 1]${adds ? "! +=" : " ="} scale * (${this.linear(rates[at]!, "k")});`,
      reads: asExpr(rates[at]!),
    }));
    const time = usesTime
      ? [`c[${this.start(TIME as Target)}] = t;`, `c[${this.start(TIME as Target)} + 1] = unit;`]
      : [];
    const loop = [
      `for (let k = 0; k < ${TAYLOR_DEGREE}; k++) {`,
      "const scale = unit / (k + 1);",
      ...this.inLoops([...inner, ...next]),
      "}",
    ];
    return [
      ...this.takeLoads(),
      `for (let n = 0; n < y.length; n++) c[${WIDTH} * n] = y[n]!;`,
      ...time,
      ...loop,
    ];
  }
}

/** The Taylor recurrences of a smooth model, unless there are too many. */
export function taylorCode(
  unit: ModuleContext,
  helpers: Set<string>,
): { body: string[]; length: number; mayMislead: boolean } | false {
  if (unit.isLarge) return false;
  const program = new TaylorProgram(unit);
  const rates = unit.derivative.map(({ value }) => program.lower(value));
  const { operations } = program;
  const usesTime = unit.derivative.map(({ value }) => value).some(dependence(["t"]));
  const mayMislead = usesTime || program.hasRoots;
  const terms = [
    ...rates,
    ...operations.flatMap((operation) => (operation.rule === "linear" ? [operation.value] : [])),
  ].flatMap((value) => value.terms).length;
  const products = operations.filter(({ rule }) => rule !== "linear").length;
  if (
    unit.isScalar &&
    TAYLOR_DEGREE * (terms + 2 * rates.length + (products * WIDTH) / 2) <= MAX_WRITTEN_OUT
  ) {
    return {
      body: new WrittenOut(unit, helpers).body(operations, rates),
      length: WIDTH * rates.length,
      mayMislead,
    };
  }
  const elements = operations.reduce((count, { target }) => count + sizeOfAxes(axesOf(target)), 0);
  if (operations.length + terms / 4 > MAX_OPERATIONS || WIDTH * elements > MAX_COEFFICIENTS)
    return false;
  const routine = new Looped(unit, helpers);
  return {
    body: routine.body(operations, rates, usesTime),
    length: WIDTH * routine.count,
    mayMislead,
  };
}
