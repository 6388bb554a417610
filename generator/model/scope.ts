import { didYouMean } from "../../runtime/core/suggest.js";
import { type Axis, type Expr, indexVariable, type Node } from "../algebra/expression.js";
import { type Index, sizeOfAxes } from "../algebra/indices.js";
import { finder, isVariable } from "../algebra/traverse.js";
import { type Diagnostic, fail, type Reporter } from "../diagnostics/diagnostic.js";
import { lineOf } from "../diagnostics/source.js";
import { labelKey } from "../syntax/labels.js";
import type { Tree } from "../syntax/parse.js";
import {
  type Declaration,
  referencesIn,
  type Statement,
  statementsOf,
  type TableFile,
  type Word,
} from "../syntax/tree.js";
import { firstRepeat } from "./repeats.js";

const MAX_MODEL_STATES = 100_000;
const MAX_FIRST_MEMBER = 1e9;
const MAX_INDICES_OF_NAME = 4;
const MAX_ARRAY_ELEMENTS = 4_000_000;

export interface Let {
  readonly name: string;
  readonly variables: readonly Index[];
  readonly value: Node<"named">;
  readonly description: string;
  readonly isOutput: boolean;
  /** `R0` or `Rt`, if it uses one of them. */
  readonly derivedNumber?: string | undefined;
}

/** What a table is read for: an array, or without axes an input. */
export interface TableUse {
  readonly name: string;
  readonly axes: readonly Axis[];
  /** The variable of each index, as in `C[participant in age, contact in age]`. */
  readonly variables: readonly string[];
}

export interface TableReading {
  /** How the table was read, in words that can follow its name and a colon. */
  readonly note: string;
  readonly warnings: readonly Diagnostic[];
}

export interface TableNumbers extends TableReading {
  /** Decimal texts: an array's with the last index changing fastest, or times with their values. */
  readonly rows: readonly (readonly string[])[];
  /** Whether the times are dates, as days since 1970. */
  readonly areDates?: boolean;
}

/** Reads a table that a spec names with `from`. */
export type TableReader = (file: TableFile, use: TableUse) => TableNumbers;

function axisOf({ name, members, span }: Extract<Statement, { kind: "index" }>): Axis {
  if ("first" in members) {
    const size = members.last - members.first + 1;
    if (size < 1)
      fail("bad-index", span, `the index \`${name}\` is empty`, "Put the smaller number first.");
    if (!(size <= MAX_MODEL_STATES) || Math.abs(members.first) > MAX_FIRST_MEMBER)
      fail("limit", span, `the index \`${name}\` is past the limit of 100,000 states`);
    return { name, first: members.first, size };
  }
  const repeated = firstRepeat(members.map(({ name, span }) => ({ name: labelKey(name), span })));
  if (repeated) fail("duplicate", repeated.span, `the label \`${repeated.name}\` stands twice`);
  return { name, first: 1, size: members.length, labels: members.map((label) => label.name) };
}

/** What each name of a spec means. */
export class Scope {
  readonly axes: Map<string, Axis>;
  readonly declarations: Map<string, Declaration>;
  /** The index variables in each declaration's head. */
  readonly heads: Map<string, readonly Index[]>;
  readonly lets: Map<string, Let>;
  readonly hasInfected: boolean;
  readonly hasHistories: boolean;
  /** The states and parameters that some change sets. */
  readonly changed: ReadonlySet<string>;
  start: Expr | undefined;
  readonly varies: (expr: Expr) => boolean = finder(
    (expr) =>
      isVariable(expr) &&
      (expr.name === "t" || ["state", "input"].includes(this.roleOf(expr.name) ?? "")),
  );

  /** Like `varies`, but also for the parameters that a change sets. */
  readonly moves: (expr: Expr) => boolean = finder(
    (expr) => isVariable(expr) && (this.varies(expr) || this.changed.has(expr.name)),
  );

  /** A file of claims has its spec's scope as `parent`. */
  constructor(
    readonly tree: Tree,
    readonly readTable: TableReader,
    parent?: Scope,
  ) {
    this.axes = new Map(parent?.axes);
    this.declarations = new Map(parent?.declarations);
    this.heads = new Map(parent?.heads);
    this.lets = new Map(parent?.lets);
    this.hasInfected = parent?.hasInfected ?? statementsOf(tree.statements, "infected").length > 0;
    this.hasHistories = parent?.hasHistories ?? statementsOf(tree.statements, "history").length > 0;
    const assignments = statementsOf(tree.statements, "change").flatMap((own) => own.assignments);
    this.changed = parent?.changed ?? new Set(assignments.map(({ target }) => target.name));
    this.start = parent?.start;
  }

  declareAll(reporter: Reporter): void {
    const spans = new Map([...this.declarations].map(([name, { span }]) => [name, span]));
    const claim = ({ name, span }: Word): void => {
      const earlier = spans.get(name);
      if (earlier) {
        const place = earlier.source === span.source ? "" : ` of ${earlier.source.name}`;
        fail(
          "duplicate",
          span,
          `\`${name}\` is already declared on line ${lineOf(earlier)}${place}`,
        );
      }
      spans.set(name, span);
    };
    reporter.each(statementsOf(this.tree.statements, "index"), (statement) => {
      claim(statement);
      this.axes.set(statement.name, axisOf(statement));
    });
    reporter.each(statementsOf(this.tree.statements, "declaration"), (declaration) => {
      claim(declaration);
      this.declarations.set(declaration.name, declaration);
    });
    reporter.throwIfErrors();
    this.checkSizes(reporter);
  }

  private checkSizes(reporter: Reporter): void {
    let states = 0;
    reporter.each([...this.declarations.values()], ({ name, span, role }) => {
      const size = sizeOfAxes(this.axesOf(name));
      const wasWithin = states <= MAX_MODEL_STATES;
      if (role === "state") states += size;
      if (wasWithin && states > MAX_MODEL_STATES)
        fail("limit", span, "the model is past the limit of 100,000 states");
      if (size > MAX_ARRAY_ELEMENTS && role !== "state")
        fail("limit", span, `\`${name}\` is past the limit of 4 million elements`);
    });
    reporter.throwIfErrors();
  }

  roleOf(name: string): Declaration["role"] | undefined {
    return this.declarations.get(name)?.role;
  }

  axis({ name, span }: Word): Axis {
    const help = (): string =>
      didYouMean(name, this.axes.keys()) ?? `Declare it, as in \`index ${name} = 1..3\`.`;
    return this.axes.get(name) ?? fail("unknown-name", span, `unknown index \`${name}\``, help());
  }

  axesOf(name: string): Axis[] {
    return this.headOf(name).map(({ axis }) => axis);
  }

  headOf(name: string): readonly Index[] {
    const known = this.heads.get(name);
    if (known) return known;
    const declaration = this.declarations.get(name)!;
    const { subscripts, span, role } = declaration;
    if (subscripts.length > MAX_INDICES_OF_NAME)
      fail("limit", span, `\`${name}\` has more than ${MAX_INDICES_OF_NAME} indices`);
    if (subscripts.length && role === "input")
      fail(
        "bad-index",
        span,
        "an input cannot have an index",
        "Multiply it by an indexed parameter.",
      );
    // A head that is still being worked out has no axes to offer to a cycle of lets.
    this.heads.set(name, []);
    const head = subscripts.map(({ variable, axis }, at) => {
      const repeats = subscripts
        .slice(0, at)
        .some((other) => other.variable.name === variable.name);
      const found = axis
        ? this.axis(axis)
        : (this.axes.get(variable.name) ?? this.axisFromUse(declaration, variable));
      return indexVariable(repeats ? `${variable.name}_${at + 1}` : variable.name, found);
    });
    this.heads.set(name, head);
    return head;
  }

  private axisFromUse({ value }: Declaration, variable: Word): Axis {
    for (const { name, subscripts } of value ? referencesIn(value) : []) {
      const at = subscripts.findIndex((subscript) =>
        referencesIn(subscript).some((used) => used.name === variable.name),
      );
      const axis = at >= 0 && this.declarations.has(name) ? this.axesOf(name)[at] : undefined;
      if (axis) return axis;
    }
    return this.axis(variable);
  }

  unknown({ name, span }: Word, others: Iterable<string> = []): never {
    const help =
      name === "e"
        ? "For the exponential function, write `exp(…)`."
        : didYouMean(name, [...this.declarations.keys(), ...others]);
    fail("unknown-name", span, `unknown name \`${name}\``, help);
  }
}
