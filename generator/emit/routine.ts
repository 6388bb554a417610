import { type Axis, type Expr, type Node, symbol } from "../algebra/expression.js";
import { asShift, type Index } from "../algebra/indices.js";
import { nodesOf } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import { commentText, TypeScriptPrinter } from "../print/typescript.js";
import type { ModuleContext } from "./module-context.js";
import { type Placed, Planner, type Stage } from "./stages.js";
import { SLACK } from "./storage.js";

/** A value, and the statement that uses its code. */
export interface Use extends Placed {
  readonly statement: (code: string) => string;
  /** The element that the statement sets or adds to. */
  readonly target?: Target;
}

export interface Line {
  readonly variables: readonly Index[];
  readonly code: string;
  readonly reads?: Expr;
  readonly writes?: Target;
  readonly target?: Target | undefined;
}

/** Writes the body of one function: the values it loads, its stages, and the loops around them. */
export class Routine {
  readonly printer: TypeScriptPrinter;
  protected readonly planner: Planner;
  protected readonly locals: Set<string> = new Set();
  /** Declarations that the code so far needs and that `takeLoads` has not yet handed out. */
  private loads: string[] = [];
  private readonly loaded = new Set<string>();

  /** `helpers` collects the runtime functions that the file must import. */
  constructor(
    protected readonly unit: ModuleContext,
    private readonly helpers: Set<string>,
    private readonly stateArray = "y",
  ) {
    this.planner = new Planner(unit.storage);
    this.printer = new TypeScriptPrinter({
      read: (reference) => this.read(reference),
      helper: (name) => this.helper(name),
      holdsState: unit.holdsState,
      isUnbounded: unit.isUnbounded,
      slack: () => this.read(symbol(SLACK)),
    });
  }

  helper(name: string): string {
    this.helpers.add(name);
    return name === "gamma" ? "gammaFunction" : name;
  }

  /** The statements for some values, after the loads that they need. */
  write(uses: readonly Use[]): string[] {
    const code = this.render(this.plan(uses), uses);
    return [...this.takeLoads(), ...code];
  }

  returning(value: Expr): string[] {
    return this.write([{ value, variables: [], statement: (code) => `return ${code};` }]);
  }

  /** Statements that work out scalar values, and the code of each value. */
  values(exprs: readonly Expr[]): { lines: string[]; codes: string[] } {
    const codes: string[] = [];
    const lines = this.write(
      exprs.map((value) => ({ value, variables: [], statement: (code) => (codes.push(code), "") })),
    );
    return { lines, codes };
  }

  plan(uses: readonly Placed[]): ReturnType<Planner["plan"]> {
    const plan = this.planner.plan(uses);
    for (const { target, value } of plan.stages) this.unit.meanings.set(target.name, value);
    return plan;
  }

  render({ stages, values }: ReturnType<Planner["plan"]>, uses: readonly Use[]): string[] {
    const staged = stages.map((stage) => ({
      variables: stage.variables,
      code: this.stage(stage),
      reads: stage.value,
      writes: stage.target,
    }));
    const used = uses.map(({ variables, statement, target }, at) => ({
      variables,
      target,
      code: statement(this.print(values[at]!)),
      reads: values[at]!,
    }));
    return this.inLoops([...staged, ...used].filter(({ code }) => code));
  }

  takeLoads(): string[] {
    const { loads } = this;
    this.loads = [];
    return loads;
  }

  protected print(value: Expr): string {
    return this.printer.print(value);
  }

  protected comment({ origin }: Stage): string {
    const text = origin && this.unit.comments.get(origin);
    return text ? `// ${commentText(text)}\n` : "";
  }

  protected isLocal({ variables }: Pick<Stage, "variables">): boolean {
    return variables.length === 0 && !this.unit.isLarge;
  }

  protected stage(stage: Stage): string {
    const { target, variables, value, over } = stage;
    const isLocal = this.isLocal(stage);
    if (isLocal) this.locals.add(target.name);
    else
      this.unit.storage.allocate(
        target.name,
        variables.map(({ axis }) => axis),
      );
    const name = isLocal ? this.read(target) : this.entry(this.arrayOf(target), target);
    if (!over)
      return `${this.comment(stage)}${isLocal ? "const " : ""}${name} = ${this.print(value)};`;
    return isLocal
      ? this.summation(name, over, value)
      : `{\n${this.summation("sum", over, value)}\n${name} = sum;\n}`;
  }

  protected summation(name: string, over: Index, term: Expr): string {
    return `let ${name} = 0;\n${this.loopHead(over)} ${name} += ${this.print(term)};`;
  }

  protected arrayOf({ name }: Target): string {
    return this.unit.storage.place(name)!.array === "y" ? this.stateArray : "p";
  }

  protected load(name: string, code: () => string): string {
    const identifier = this.unit.storage.identifier(name);
    if (!this.loaded.has(name)) this.loads.push(`const ${identifier} = ${code()};`);
    this.loaded.add(name);
    return identifier;
  }

  read(reference: Node<"symbol" | "element" | "index">): string {
    const { storage, isLarge } = this.unit;
    if (reference.kind === "index")
      return this.origin(reference)
        ? `(${plus(this.counter(reference), this.origin(reference))})`
        : this.counter(reference);
    if (reference.name === "t") return "t";
    if (this.locals.has(reference.name)) return storage.identifier(reference.name);
    const code = (): string => `${this.entry(this.arrayOf(reference), reference)}!`;
    return reference.kind === "element" || isLarge ? code() : this.load(reference.name, code);
  }

  entry(array: string, target: Target): string {
    return `${array}[${this.position(target)}]`;
  }

  /** Where a value lies in its array. An array's name stands for where it starts. */
  position(target: Target): string {
    const { at, axes } = this.unit.storage.place(target.name)!;
    return target.kind === "symbol"
      ? String(at)
      : this.offset(
          this.load(target.name, () => String(at)),
          axes,
          target.args,
        );
  }

  offset(base: string, axes: readonly Axis[], subscripts: readonly Expr[]): string {
    const parts: string[] = [];
    let stride = 1;
    let constant = 0;
    for (let at = axes.length - 1; at >= 0; stride *= axes[at--]!.size) {
      const { variable, offset } = asShift(subscripts[at]!)!;
      constant += stride * (offset + (variable ? this.origin(variable) : 0) - axes[at]!.first);
      if (variable)
        parts.unshift(
          stride > 1 ? `${stride} * ${this.counter(variable)}` : this.counter(variable),
        );
    }
    return plus([base, ...parts].join(" + "), constant);
  }

  /** A test for whether an element is among those that a pattern with its own index variables stands for. */
  matches(element: Target, pattern: Target): string {
    const codes = element.args.map((subscript) => this.printer.print(subscript));
    const firstUse = new Map<string, string>();
    const tests = pattern.args.map((subscript, at) => {
      const { variable, offset } = asShift(subscript)!;
      const value = `Number(${plus(codes[at]!, -offset)})`;
      if (!variable || firstUse.has(variable.name))
        return `${value} === ${variable ? firstUse.get(variable.name) : 0}`;
      firstUse.set(variable.name, value);
      return `${value} >= ${variable.axis.first} && ${value} < ${variable.axis.first + variable.axis.size}`;
    });
    return tests.join(" && ");
  }

  /** Loop counters count from the start of their index. */
  private origin({ axis }: Index): number {
    return this.unit.model.scope.axes.get(axis.name)!.first;
  }

  private counter({ name }: Index): string {
    return this.unit.storage.identifier(
      `index ${name}`,
      name === "k" || name === "j" ? `${name}${name}` : name,
    );
  }

  loopHead(variable: Index): string {
    const name = this.counter(variable);
    const from = variable.axis.first - this.origin(variable);
    return `for (let ${name} = ${from}; ${name} < ${from + variable.axis.size}; ${name}++)`;
  }

  /** Neighbouring lines share their loops, unless one touches another element of what an earlier one writes. */
  inLoops(lines: readonly Line[]): string[] {
    const groups: Line[][] = [];
    for (const line of lines) {
      const group = groups.at(-1);
      const sameLoops =
        line.variables.length > 0 &&
        group?.[0]!.variables.map(({ key }) => key).join() ===
          line.variables.map(({ key }) => key).join();
      const isAhead = (part: Expr): boolean =>
        part.kind === "element" &&
        group!.some(({ writes }) => writes?.name === part.name && writes.key !== part.key);
      const clashes = ({ target }: Line): boolean =>
        target?.name === line.target?.name && target?.key !== line.target?.key;
      if (
        sameLoops &&
        !group.some(clashes) &&
        !nodesOf(line.reads ? [line.reads] : []).some(isAhead)
      )
        group.push(line);
      else groups.push([line]);
    }
    return groups.map((group) =>
      group[0]!.variables.reduceRight(
        (body, variable) => `${this.loopHead(variable)} {\n${body}\n}`,
        group.map(({ code }) => code).join("\n"),
      ),
    );
  }
}

const plus = (code: string, constant: number): string =>
  constant ? `${code} ${constant < 0 ? "-" : "+"} ${Math.abs(constant)}` : code;
