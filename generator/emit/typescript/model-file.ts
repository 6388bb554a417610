import type { Axis } from "../../algebra/expression.js";
import type { LoweredControl, LoweredKernel } from "../../lower/module.js";
import type { Place } from "../../lower/routine.js";
import { stringLiteral } from "./escape.js";
import { hanging, listed } from "./indent.js";
import { SourceFile } from "./source-file.js";

export function axisCode({ labels, first, size }: Axis): string {
  if (labels) return `[${labels.map(stringLiteral).join(", ")}]`;
  return `{ first: ${first}, last: ${first + size - 1} }`;
}

/** The runtime's `Slot`s, as the value of a field of the kernel. */
export function slotsCode(
  places: readonly (Place & { alias?: string | undefined })[],
  depth = 1,
): string {
  const slots = places.map(({ name, alias, at, axes }) => {
    const plain = alias ? `, alias: ${stringLiteral(alias)}` : "";
    const shape = axes.length ? `, axes: [${axes.map(axisCode).join(", ")}]` : "";
    return `{ name: ${stringLiteral(name)}${plain}, at: ${at}${shape} }`;
  });
  return hanging(listed(slots), depth);
}

/** The kernel of an optimal control problem is a model too. */
export const controlFile = ({ kernel, ...control }: LoweredControl): string =>
  modelFile(kernel, control);

export function modelFile(module: LoweredKernel, control?: object): string {
  const { layout, jacobian, timeSwitches, derivative } = module;
  const file = new SourceFile();
  return file.render("model.ts", {
    ...layout,
    control,
    states: slotsCode(layout.states),
    parameters: slotsCode(layout.parameters),
    outputs: slotsCode(layout.outputs),
    proportional: module.proportional.map(stringLiteral).join(", "),
    dependsOnTime: module.dependsOnTime,
    sharedSums: jacobian.sharedSums,
    rhs: file.declaration("rhs", module.rhs),
    partials: file.declaration("partials", jacobian.partials),
    defaults: file.declaration("defaults", module.defaults),
    hoist: file.declaration("hoist", module.hoist),
    timeSwitches: timeSwitches && file.declaration("timeSwitches", timeSwitches),
    start: file.method("start", module.start, 1),
    end: file.method("end", module.end, 1),
    orders: file.method("orders", module.orders, 1),
    derivative: derivative && {
      operator: stringLiteral(derivative.operator),
      start: stringLiteral(derivative.start),
      members: Object.entries(derivative.routines).map(([name, routine]) =>
        file.method(name, routine, 2),
      ),
    },
    observe: file.method("observe", module.observe, 1),
    scenarios: [...module.scenarios].map(([name, routine]) => ({
      name: stringLiteral(name),
      routine: file.arrow(routine, 2),
    })),
    changes: module.changes.map(({ text, trigger, apply }) => ({
      label: stringLiteral(text),
      kind: stringLiteral(trigger.kind),
      members: [
        ...[...trigger.routines].map(([name, routine]) => file.method(name, routine, 4)),
        ...[...trigger.flags].map(([name, flag]) => `${name}: ${flag}`),
      ],
      apply: file.method("apply", apply, 3),
    })),
  });
}
