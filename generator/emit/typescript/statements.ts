import { P } from "../../lower/parameters.js";
import type { Entry, Local, Routine, Statement } from "../../lower/routine.js";
import { commentText } from "./escape.js";
import type { FileScope } from "./file-scope.js";
import { braced } from "./indent.js";
import { ValuePrinter } from "./values.js";

type Simple = Exclude<Statement, { readonly body: unknown } | { readonly kind: "comment" }>;

/** Prints one routine. It leaves nothing behind but what it notes in the scope. */
export class RoutinePrinter {
  private readonly values: ValuePrinter;

  constructor(
    private readonly routine: Routine,
    scope: FileScope,
  ) {
    this.values = new ValuePrinter(scope, (inner) => this.closure(inner));
    for (const local of [P, ...routine.parameters]) this.values.identifiers.of(local);
  }

  parameters({ parameters }: Routine = this.routine): string[] {
    return parameters.map((parameter) => this.values.print(parameter));
  }

  /** The braces and what is between them. */
  body(): string {
    const lines = this.lines(this.routine.body);
    const starts = [...this.values.starts].map(([name, at]) => `const ${name} = ${at};`);
    if (starts.length === 0) return braced(lines);
    return braced(["// Where each array starts", ...starts, "", ...lines]);
  }

  private closure(routine: Routine): string {
    return `(${this.parameters(routine).join(", ")}) => ${braced(this.lines(routine.body))}`;
  }

  private lines(statements: readonly Statement[]): string[] {
    return statements.map((statement, at) => {
      const startsParagraph = statement.kind === "comment" && statement.isHeading && at > 0;
      const remark = statement.remark ? ` // ${commentText(statement.remark)}` : "";
      return `${startsParagraph ? "\n" : ""}${this.statement(statement)}${remark}`;
    });
  }

  private statement(statement: Statement): string {
    if (statement.kind === "comment") return `// ${commentText(statement.text)}`;
    if (!("body" in statement)) return `${this.simple(statement)};`;
    const { values } = this;
    let head = "";
    if (statement.kind === "if") head = `if (${values.print(statement.test)}) `;
    if (statement.kind === "loop") {
      const { counter, from, to } = statement.range;
      const name = values.print(counter);
      head = `for (let ${name} = ${from}; ${name} < ${values.print(to)}; ${name}++) `;
    }
    return head + braced(this.lines(statement.body));
  }

  private simple(statement: Simple): string {
    const { values } = this;
    switch (statement.kind) {
      case "let": {
        const { local, value, isMutable } = statement;
        return `${isMutable ? "let" : "const"} ${values.print(local)} = ${values.print(value)}`;
      }
      case "assign": {
        const { target, value, adds } = statement;
        const left = adds ? `${values.print(target)} +=` : `${this.written(target)} =`;
        return `${left} ${values.print(value)}`;
      }
      case "call":
        return values.print(statement.value);
      case "exit":
        return "return";
      case "return":
        return `return ${values.print(statement.value)}`;
    }
  }

  private written(target: Local | Entry): string {
    const { values } = this;
    if (target.kind === "local") return values.print(target);
    return `${values.print(target.array)}[${values.print(target.at)}]`;
  }
}
