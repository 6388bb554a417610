import { listed } from "../../../runtime/core/suggest.js";
import type { Axis } from "../../algebra/expression.js";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Row } from "../rows.js";
import type { Grid } from "./grid.js";
import { labelAt, type Match } from "./match-labels.js";

/** Rows or columns in the order of the array, with what is to be said of that order. */
export interface Lines<T> {
  readonly lines: readonly T[];
  readonly note: string;
  readonly warnings: readonly Diagnostic[];
}

/** Where an array lies in a table. Indices are given by their places in its name. */
export interface Layout {
  /** The index that runs across the columns, if any. The others run down the rows. */
  readonly across: number | undefined;
  /** One for each combination of the other indices, the last changing fastest. */
  readonly rows: Lines<Row>;
  readonly columns: Lines<number>;
}

const ORDINALS = ["first", "second", "third", "fourth"];

export const placesDown = ({ axes }: Grid, across: number | undefined): number[] =>
  axes.map((_, place) => place).filter((place) => place !== across);

/** An index as a message names it. */
export function indexName({ axes }: Grid, place: number): string {
  const { name } = axes[place]!;
  const isRepeated = axes.filter((axis) => axis.name === name).length > 1;
  return isRepeated ? `the ${ORDINALS[place]} \`${name}\`` : `\`${name}\``;
}

/** The members that an offset stands for, the last index changing fastest. */
export function membersAt(axes: readonly Axis[], offset: number): number[] {
  const members: number[] = [];
  for (const { size } of axes.toReversed()) {
    members.unshift(offset % size);
    offset = Math.floor(offset / size);
  }
  return members;
}

export const quoted = (texts: readonly string[], most = 4): string =>
  listed(
    texts.map((text) => `\`${text}\``),
    most,
  );

export const doubt = (span: Span, message: string, help: string): Diagnostic =>
  diagnostic("doubtful-table", span, message, help);

export function slipWarnings(axis: Axis, { slips, members }: Match, span: Span): Diagnostic[] {
  if (slips.length === 0) return [];
  const pairs = slips.map((cell) => `\`${cell}\` as \`${labelAt(axis, members.get(cell)!)}\``);
  const message =
    `labels differ from those of \`${axis.name}\`, ` + `and are read so: ${listed(pairs, 6)}`;
  return [
    doubt(span, message, "If they mean the same, write them alike in the spec and the table."),
  ];
}
