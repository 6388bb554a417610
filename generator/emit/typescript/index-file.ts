import type { Axis } from "../../algebra/expression.js";
import { render } from "../../host/templates.js";
import type { DescribedPlace, LoweredControl, LoweredModule } from "../../lower/module.js";
import type { Place } from "../../lower/routine.js";
import { toText } from "../../print/text.js";
import { commentText, stringLiteral } from "./escape.js";
import { braced } from "./indent.js";

/** TypeScript refuses a union that is much larger. */
const MAX_UNION_MEMBERS = 10_000;
/** A default is shown if it has no more names and numbers than this. */
const MAX_SHOWN_DEFAULT_SIZE = 11;

const union = (members: readonly string[]): string => members.join(" | ") || "never";

/** The names of an array's elements, as a type. */
function elementType({ name, axes }: Place): string {
  if (axes.length === 0) return stringLiteral(name);
  const labelType = ({ labels }: Axis): string => {
    if (!labels) return "number";
    const isFew = labels.length ** axes.length <= MAX_UNION_MEMBERS;
    return isFew ? union(labels.map(stringLiteral)) : "string";
  };
  const subscripts = axes.map((axis) => `\${${labelType(axis)}}`);
  return `\`${name}[${subscripts.join(",")}]\``;
}

const namesType = (places: readonly Place[]): string => union(places.map(elementType));

function overrideField({ name, axes, description, value }: DescribedPlace): string[] {
  const isShown = value && value.size <= MAX_SHOWN_DEFAULT_SIZE;
  const comment = [description, isShown && `Default: ${toText(value)}.`].filter(Boolean).join(". ");
  // Every object has a `constructor` and a `toString`, which must not count as overrides.
  const inherited = name in Object.prototype ? " | Function" : "";
  const field = `readonly ${name}?: ${axes.length ? "Value" : "number"}${inherited};`;
  return comment ? [`/** ${commentText(comment)} */`, field] : [field];
}

/** The type of an object that overrides some of these values. */
function overridesType(named: readonly DescribedPlace[]): string {
  const places = named.flatMap((place) =>
    place.alias ? [place, { ...place, name: place.alias }] : [place],
  );
  if (places.length === 0) return "Record<string, never>";
  const whole = braced(places.flatMap(overrideField));
  const arrays = places.filter(({ axes }) => axes.length > 0);
  if (arrays.length === 0) return whole;
  return `${whole} & { readonly [element in ${namesType(arrays)}]?: number }`;
}

export function indexFile(
  { title, layout, scenarios }: LoweredModule,
  control?: LoweredControl,
): string {
  const { parameters, states, outputs } = layout;
  return render("module/index.ts", {
    title: commentText(title || "A compartment model"),
    parameterOverrides: overridesType(parameters),
    initialOverrides: overridesType(states),
    states: namesType(states),
    outputs: namesType(outputs),
    parameterNames: namesType(parameters),
    scenarios: union([...scenarios.keys()].map(stringLiteral)),
    controls: control && namesType(control.controls),
    hasArrays: [...parameters, ...states].some(({ axes }) => axes.length > 0),
  });
}
