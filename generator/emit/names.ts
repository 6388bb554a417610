import type { Axis, Expr } from "../algebra/expression.js";
import type { Quantity } from "../model/model.js";
import { toText } from "../print/text.js";
import { commentText, stringLiteral } from "../print/typescript.js";

interface Shaped {
  readonly name: string;
  readonly axes: readonly Axis[];
}

const union = (members: readonly string[]): string => members.join(" | ") || "never";

/** The names of an array's elements, as a type. */
function elementType({ name, axes }: Shaped): string {
  const labels = axes.map(
    ({ labels }) =>
      `\${${labels && labels.length ** axes.length <= 10_000 ? union(labels.map(stringLiteral)) : labels ? "string" : "number"}}`,
  );
  return axes.length ? `\`${name}[${labels.join(",")}]\`` : stringLiteral(name);
}

export const columnsType = (columns: readonly Shaped[]): string => union(columns.map(elementType));
export const namesType = (names: Iterable<string>): string => union([...names].map(stringLiteral));

/** The type of an object that overrides some of these values. */
export function overridesType(quantities: readonly Quantity[]): string {
  if (quantities.length === 0) return "Record<string, never>";
  const fields = quantities.map(({ name, axes, description, settings }) => {
    const value: Expr | undefined =
      settings.length === 1 && "value" in settings[0]! ? settings[0].value : undefined;
    const comment = [description, value && value.size < 12 && `Default: ${toText(value)}.`]
      .filter(Boolean)
      .join(". ");
    // TypeScript gives every object a `constructor` and a `toString`, which must not count as overrides.
    const inherited = name in Object.prototype ? " | Function" : "";
    return `${comment && `/** ${commentText(comment)} */\n`}readonly ${name}?: ${axes.length ? "Value" : "number"}${inherited};`;
  });
  const arrays = quantities.filter(({ axes }) => axes.length > 0);
  return `{\n${fields.join("\n")}\n}${arrays.length ? ` & { readonly [element in ${columnsType(arrays)}]?: number }` : ""}`;
}

export function slotsCode(slots: readonly (Shaped & { readonly at: number })[]): string {
  const axisCode = ({ labels, first, size }: Axis): string =>
    labels
      ? `[${labels.map(stringLiteral).join(", ")}]`
      : `{ first: ${first}, last: ${first + size - 1} }`;
  const entries = slots.map(
    ({ name, at, axes }) =>
      `{ name: ${stringLiteral(name)}, at: ${at}${axes.length ? `, axes: [${axes.map(axisCode).join(", ")}]` : ""} },\n`,
  );
  return entries.length ? `[\n${entries.join("")}]` : "[]";
}
