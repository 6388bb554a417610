import { render } from "../../host/templates.js";
import type { Parameter, Routine } from "../../lower/routine.js";
import { commentText } from "./escape.js";
import { FileScope } from "./file-scope.js";
import { importsOf } from "./imports.js";
import { hanging } from "./indent.js";
import { RoutinePrinter } from "./statements.js";

const TYPES: Readonly<Record<Parameter["type"], string>> = {
  number: "number",
  count: "number",
  numbers: "Float64Array",
  put: "Put",
  clock: "Clock",
  draws: "Draws",
  expansion: "Expansion<S, number>",
  series: "S[]",
};

function docComment({ description }: Routine): string {
  if (description.length === 1) return `/** ${commentText(description[0]!)} */\n`;
  const lines = description.map((line) => ` * ${commentText(line)}`.trimEnd());
  return lines.length ? `/**\n${lines.join("\n")}\n */\n` : "";
}

/**
 * Prints the routines of one file, and imports what they need. A routine's text starts where the
 * template puts it, which is on a line indented `depth` times.
 */
export class SourceFile {
  readonly scope: FileScope;

  constructor(isScript = false) {
    this.scope = new FileScope(isScript);
  }

  /** A function at the top level that returns nothing. */
  declaration(name: string, routine: Routine): string {
    const printer = new RoutinePrinter(routine, this.scope);
    const types = routine.parameters.map(({ type }) => TYPES[type]);
    const typed = printer.parameters().map((parameter, at) => `${parameter}: ${types[at]}`);
    const head = `function ${name}(${typed.join(", ")}): void`;
    return `${docComment(routine)}${head} ${printer.body()}`;
  }

  /** A member of an object, whose type gives those of the parameters. */
  method(name: string, routine: Routine, depth: number): string {
    const printer = new RoutinePrinter(routine, this.scope);
    const head = `${name}(${printer.parameters().join(", ")})`;
    return hanging(`${docComment(routine)}${head} ${printer.body()}`, depth);
  }

  arrow(routine: Routine, depth: number): string {
    const printer = new RoutinePrinter(routine, this.scope);
    return hanging(`(${printer.parameters().join(", ")}) => ${printer.body()}`, depth);
  }

  render(template: string, values: object): string {
    const { isScript, helpers } = this.scope;
    return render(`module/${template}`, {
      ...values,
      isScript,
      tables: this.scope.declarations(),
      imports: importsOf(helpers, isScript),
    });
  }
}
