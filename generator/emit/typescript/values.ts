import type {
  Invocation,
  Literal,
  Operation,
  Place,
  Position,
  Routine,
  Value,
} from "../../lower/routine.js";
import { stringLiteral } from "./escape.js";
import { Identifiers } from "./identifiers.js";
import type { FileScope } from "./file-scope.js";
import type { Helper } from "./imports.js";
import { listed } from "./indent.js";

const LONG_LIST = 32;

/** How tightly code holds together. */
const Binds = { choice: 0, or: 1, and: 2, test: 3, sum: 4, product: 5, atom: 6 } as const;

const INFIX: ReadonlyMap<string, { readonly symbol: string; readonly binds: number }> = new Map([
  ["+", { symbol: "+", binds: Binds.sum }],
  ["-", { symbol: "-", binds: Binds.sum }],
  ["*", { symbol: "*", binds: Binds.product }],
  ["/", { symbol: "/", binds: Binds.product }],
  ["<", { symbol: "<", binds: Binds.test }],
  ["<=", { symbol: "<=", binds: Binds.test }],
  [">", { symbol: ">", binds: Binds.test }],
  [">=", { symbol: ">=", binds: Binds.test }],
  ["==", { symbol: "===", binds: Binds.test }],
  ["!=", { symbol: "!==", binds: Binds.test }],
  ["and", { symbol: "&&", binds: Binds.and }],
  ["or", { symbol: "||", binds: Binds.or }],
]);

/** The functions that `Math` lacks. */
const HELPERS: ReadonlyMap<string, Helper> = new Map([
  ["Gamma", "gammaFunction"],
  ["digamma", "digamma"],
  ["mod", "modulo"],
  ["highWord", "highWord"],
  ["fromHighWord", "fromHighWord"],
  ["lesser", "lesser"],
  ["greater", "greater"],
  ["ratio", "ratio"],
  ["acting", "acting"],
  ["nonNegative", "nonNegative"],
]);

/** The function that does an operation. If it is a helper, that is noted. */
export function functionFor(operator: string, helpers: Set<Helper>): string {
  const helper = HELPERS.get(operator);
  if (helper) helpers.add(helper);
  return helper ?? `Math.${operator === "power" ? "pow" : operator}`;
}

/** A fraction of longer numbers is no easier to read than its decimal. */
const MAX_FRACTION_PART = 1e6;

function isShownAsFraction({ value, isFraction }: Literal): boolean {
  if (value.isInteger || isFraction !== undefined) return isFraction === true;
  const isShort = value.abs().num < MAX_FRACTION_PART && value.den < MAX_FRACTION_PART;
  return isShort && value.toDecimal() === undefined;
}

/** A sign or a fraction counts as a sum, so that it gets brackets within a product. */
function bindsOf(value: Value): number {
  if (value.kind === "number") {
    return value.value.sign < 0 || isShownAsFraction(value) ? Binds.sum : Binds.atom;
  }
  if (value.kind !== "operation") return Binds.atom;
  if (value.operator === "if") return Binds.choice;
  if (value.operator === "negate") return Binds.sum;
  return INFIX.get(value.operator)?.binds ?? Binds.atom;
}

/** Prints the values of one routine, and notes what they need to be declared. */
export class ValuePrinter {
  readonly identifiers: Identifiers = new Identifiers();
  /** Where the arrays start, by the identifier that stands for that. */
  readonly starts: Map<string, number> = new Map();

  constructor(
    private readonly scope: FileScope,
    private readonly closure: (routine: Routine) => string,
  ) {}

  print(value: Value): string {
    switch (value.kind) {
      case "number": {
        const { num, den } = value.value;
        return isShownAsFraction(value) ? `${num} / ${den}` : String(value.value.toNumber());
      }
      case "local":
        return this.identifiers.of(value);
      case "position":
        return this.position(value);
      case "entry": {
        const mark = this.scope.isScript ? "" : "!";
        return `${this.print(value.array)}[${this.print(value.at)}]${mark}`;
      }
      case "operation":
        return this.operation(value);
      case "invocation":
        return this.invocation(value);
      case "subroutine":
        return `this.${value.name}(${this.each(value.args).join(", ")})`;
      case "list":
        return this.list(value.args);
      case "option":
        return typeof value.value === "string" ? stringLiteral(value.value) : String(value.value);
      case "closure":
        return this.closure(value.routine);
    }
  }

  private list(values: readonly Value[]): string {
    const items = this.each(values);
    if (values[0]?.kind === "list") return listed(items);
    return `[${items.join(", ")}]`;
  }

  /** Procedures only read their arguments, so a long list of numbers can serve every call. */
  private argument(value: Value): string {
    const items = value.kind === "list" ? value.args : [];
    const isTable = items.length >= LONG_LIST && items.every(({ kind }) => kind === "number");
    return isTable ? this.scope.table(this.print(value)) : this.print(value);
  }

  private each(values: readonly Value[]): string[] {
    return values.map((value) => this.print(value));
  }

  private within(value: Value, binds: number): string {
    return bindsOf(value) < binds ? `(${this.print(value)})` : this.print(value);
  }

  private helper(name: Helper): string {
    this.scope.helpers.add(name);
    return name;
  }

  /** An array's label stands for where it starts, as in `y[S + 3 * a + b]`. */
  private position({ place, subscripts }: Position): string {
    if (subscripts.length === 0) return String(place.at);
    const counters: string[] = [];
    let constant = 0;
    let stride = 1;
    for (let at = subscripts.length - 1; at >= 0; at--) {
      const { counter, offset } = subscripts[at]!;
      if (counter) counters.unshift(`${stride > 1 ? `${stride} * ` : ""}${this.print(counter)}`);
      constant += stride * offset;
      stride *= place.axes[at]!.size;
    }
    const sum = [this.startOf(place), ...counters].join(" + ");
    if (constant === 0) return sum;
    return constant > 0 ? `${sum} + ${constant}` : `${sum} - ${-constant}`;
  }

  private startOf({ name, label, at }: Place): string {
    const identifier = this.identifiers.of({ name: `start of ${name} at ${at}`, label });
    this.starts.set(identifier, at);
    return identifier;
  }

  private operation({ operator, args }: Operation): string {
    const [first, second, third] = args as [Value, Value, Value];
    const infix = INFIX.get(operator);
    if (infix) {
      const isEquality = operator === "==" || operator === "!=";
      const left = isEquality ? this.widened(first) : this.within(first, infix.binds);
      return `${left} ${infix.symbol} ${this.within(second, infix.binds + 1)}`;
    }
    switch (operator) {
      case "negate":
        return `-${this.within(first, Binds.product)}`;
      case "truth":
        return `Number(${this.print(first)})`;
      case "not":
        return `!${this.within(first, Binds.atom)}`;
      case "if": {
        const parts = [first, second, third].map((part) => this.within(part, Binds.or));
        return `${parts[0]} ? ${parts[1]} : ${parts[2]}`;
      }
      case "pi":
        return "Math.PI";
      case "undefined":
        return "NaN";
      default:
        return `${functionFor(operator, this.scope.helpers)}(${this.each(args).join(", ")})`;
    }
  }

  /** TypeScript remembers what a variable was equal to, and then rejects other comparisons. */
  private widened(value: Value): string {
    const code = this.within(value, Binds.sum);
    const isWide = value.kind === "operation" && INFIX.has(value.operator);
    return isWide || this.scope.isScript ? code : `(${code} as number)`;
  }

  private invocation({ procedure, args }: Invocation): string {
    const codes = args.map((arg) => this.argument(arg));
    const method = (name: string): string => `${codes[0]}.${name}(${codes.slice(1).join(", ")})`;
    switch (procedure) {
      case "put":
        return `${codes[0]}(${codes.slice(1).join(", ")})`;
      case "defaults":
        return `defaults(${codes[0]})`;
      case "fill":
      case "fillAll":
        return `${this.helper(procedure)}(${codes.join(", ")})`;
      case "inputAt":
        return `${this.pieces(codes)}.valueAt(${codes[3]})`;
      case "selectPiece": {
        const [clock, p, position] = codes.slice(3);
        return `${clock}.stopAt(${this.pieces(codes)}.select(${clock}.soon, ${p}, ${position}))`;
      }
      case "drawEvent":
        return method(procedure);
      case "signFromNow":
        return method("sign");
      case "floorFromNow":
        return method("floor");
      case "series.time":
        return `${codes[0]}.time`;
      case "series.array":
        return this.scope.isScript ? "[]" : `[] as typeof ${codes[0]}`;
      case "series.constant":
      case "series.sum":
      case "series.product":
      case "series.quotient":
      case "series.power":
      case "series.apply":
        return method(procedure.slice("series.".length));
    }
  }

  private pieces([interpolation, times, values]: readonly string[]): string {
    const curve = `{ interpolation: ${interpolation}, times: ${times}, values: ${values} }`;
    return `new ${this.helper("Pieces")}(${curve})`;
  }
}
