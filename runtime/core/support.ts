import { OptionError, type OptionErrorKind } from "./errors.js";
import { DELAY_METHODS, type Method, METHODS } from "./methods.js";
import { hasBoundedKernel, type Operator, OPERATORS } from "./operators.js";
import type { Problem } from "./problem.js";
import { inWords } from "./suggest.js";
import { timesOf, TRIGGERS } from "./triggers.js";

const kindOfRefusal = (method: Method): OptionErrorKind =>
  METHODS[method].family === "series" ? "no-series" : "unsupported";

function wrongOperator(method: Method, operator: Operator, order: number): OptionError {
  const supported = METHODS[method].operators.map((own) => OPERATORS[own].adjective);
  const actual = `${OPERATORS[operator].adjective}, of order ${order}`;
  // `series` has no method `auto`.
  const remedy = `Use the method \`${METHODS[method].family === "series" ? "hpm" : "auto"}\``;
  return new OptionError(
    `\`${method}\` is for ${inWords(supported, "and")} models, but this one is ${actual}`,
    operator === "caputo" ? `${remedy}, or set the order to 1.` : `${remedy}.`,
    kindOfRefusal(method),
  );
}

function notSmooth(method: Method): OptionError {
  const rough = "`if`, `abs`, `min` or `max` of a state";
  const needed =
    METHODS[method].needs === "taylor"
      ? "a smooth right side of moderate size, with a recurrence for each function"
      : `a smooth right side, without ${rough}`;
  return new OptionError(
    `\`${method}\` needs ${needed}`,
    "Use the method `auto`.",
    kindOfRefusal(method),
  );
}

function noDelays(method: Method): OptionError {
  return new OptionError(
    `\`${method}\` does not cover delays`,
    "Use the method `auto`, or write the delay as a chain of stages.",
    kindOfRefusal(method),
  );
}

export function cannotFollow(method: Method, change: string, hasTime = true): OptionError {
  return new OptionError(
    `\`${method}\` cannot follow ${change}`,
    hasTime ? "End the run before it, or use the method `auto`." : "Use the method `auto`.",
    kindOfRefusal(method),
  );
}

/** Refuses a model, of this lowest order, whose equations the method's row does not cover. */
export function checkEquations(method: Method, { kernel, values }: Problem, order: number): void {
  const { operators, needs } = METHODS[method];
  const operator = values.operator();
  if (!operators.includes(operator)) throw wrongOperator(method, operator, order);
  if (kernel.delays && hasBoundedKernel(operator)) {
    throw new OptionError(
      `runs with the ${OPERATORS[operator].adjective} derivative do not cover delays`,
      "Write the delay as a chain of stages, or use the Caputo derivative.",
      kindOfRefusal(method),
    );
  }
  if (kernel.delays && !DELAY_METHODS.includes(method)) throw noDelays(method);
  if (needs && !kernel[needs]) throw notSmooth(method);
}

/** Refuses a run in which a change may come that the method's row does not cover. */
export function checkChanges(method: Method, { kernel, p, start, end }: Problem): void {
  for (const { trigger } of kernel.changes) {
    if (METHODS[method].triggers.includes(trigger.kind)) continue;
    const first = timesOf(trigger, p, start, end).next().value as number | undefined;
    const change = TRIGGERS[trigger.kind].within(first, end);
    if (change !== undefined) throw cannotFollow(method, change, first !== undefined);
  }
}
