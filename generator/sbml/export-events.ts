// `at` and `when` as SBML's events.
import { add, div, mul, sub } from "../algebra/arithmetic.js";
import { type Expr, num, ONE, symbol, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { instantiator } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { type Change, type Model, TIME, type Trigger } from "../model/model.js";
import { expandSetting } from "../model/settings.js";
import type { Exporter } from "./exporter.js";

/** Beyond any priority that a formula gives. */
const FAR = num(Rational.parse("1e300"));
/** The share of a period by which rounding may carry a repeat past its last time. */
const SLACK = num(Rational.parse("1e-9"));

interface Timing {
  readonly test: Expr;
  readonly startsTrue: boolean;
  /** The number of a repeat, which each one raises. */
  readonly counter?: string;
}

function timingOf(trigger: Trigger, exporter: Exporter): Timing {
  const { single, numberOf } = exporter;
  if (trigger.kind === "test") return { test: single(trigger.test), startsTrue: !trigger.atStart };
  const fixed = (formula: Expr): Expr => exporter.fixed(single(formula));
  const first = fixed(trigger.time);
  const start = exporter.start();
  // A change that lies before the start never happens.
  if (trigger.kind === "time")
    return {
      test: call(">=", TIME, first),
      startsTrue: numberOf(single(trigger.time)) < numberOf(start),
    };
  const period = fixed(trigger.period);
  const missed = call("max", ZERO, call("ceil", div(sub(start, first), period)));
  const counter = exporter.addParameter("repeats", missed, false);
  const next = add(first, mul(symbol(counter), period));
  const isInTime = trigger.last
    ? call("<=", next, add(fixed(trigger.last), mul(SLACK, period)))
    : ONE;
  return { test: call("and", call(">=", TIME, next), isInTime), startsTrue: false, counter };
}

const priorityOf = ({ trigger }: Change): Expr | undefined =>
  trigger.kind === "test" ? trigger.priority : undefined;

/**
 * In a spec, `at` comes first, then `when` by priority, and ties go as written. SBML breaks ties at
 * random, so each change gets a priority of its own.
 */
function prioritiesOf(changes: readonly Change[], { single, numberOf }: Exporter): Expr[] {
  const given = changes.map((change, at) => {
    const priority = priorityOf(change);
    if (priority) return single(priority);
    return mul(FAR, num(change.trigger.kind === "test" ? -1 - at : changes.length - at));
  });
  if (given.some(({ kind }) => kind !== "number")) return given;
  const order = [...given.keys()].sort((a, b) => numberOf(given[b]!) - numberOf(given[a]!));
  return given.map((_, at) => num(changes.length - order.indexOf(at)));
}

/** A warning if priorities that are formulas may tie. */
export function tieWarnings({ changes }: Model, { single }: Exporter): Diagnostic[] {
  const ranked = changes.filter(priorityOf);
  const formula = ranked.find((change) => single(priorityOf(change)!).kind !== "number");
  if (!formula || ranked.length < 2) return [];
  const message = "where priorities tie, SBML takes events in a random order, and not as written";
  return [diagnostic("sbml-note", formula.span, message, "Give priorities that are never equal.")];
}

export function eventsOf({ changes }: Model, exporter: Exporter): object[] {
  const { math, single } = exporter;
  const instantiate = instantiator();
  const priorities = prioritiesOf(changes, exporter);
  return changes.map(({ trigger, rules }, at) => {
    const { test, startsTrue, counter } = timingOf(trigger, exporter);
    const values = new Map(rules.flatMap((rule) => expandSetting(rule, instantiate)));
    for (const name of values.keys()) exporter.assigned.add(name);
    if (counter) values.set(counter, add(symbol(counter), ONE));
    const clauses = trigger.kind === "test" ? trigger : undefined;
    const hasPriority = changes.length > 1 || clauses?.priority;
    return {
      trigger: exporter.test(test),
      startsTrue,
      persists: clauses?.persists ?? true,
      readsEarly: clauses?.usesEarlyValues ?? false,
      delay: clauses?.delay && math(single(clauses.delay)),
      priority: hasPriority && math(priorities[at]!),
      assignments: [...values].map(([name, value]) => ({
        id: exporter.idOf(name),
        math: math(value),
      })),
    };
  });
}
