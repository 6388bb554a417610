import { type NoReactions, SMALL_COUNT } from "../../../runtime/core/reactions.js";
import { type Expr, isCall, ONE, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { freeIndexFinder, sizeOfAxes } from "../../algebra/indices.js";
import { dependence, isVariable, namesIn, nodesOf } from "../../algebra/traverse.js";
import { isStratified } from "../../model/model.js";
import { assign, declare, entry, integer, operation, over, perform, plus } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, parameter, T, Y } from "../parameters.js";
import { type Draft, draft } from "../passes/draft.js";
import { finishedValue, routineOf } from "../passes/finish.js";
import { withLoads } from "../passes/load.js";
import type { Place, Position, Routine, Value } from "../routine.js";
import { hoistRoutine } from "../routines/constants.js";
import { Layout } from "../storage.js";
import { boundsRoutine } from "./bounds.js";
import { cheapnessFinder, type Event, eventsOf, obstacleIn } from "./events.js";
import { loopRoutine } from "./loop.js";

const PUT = parameter("put", "put");
const STRATUM = parameter("stratum", "count");
/** Up to here, working out every rate is quicker than finding those that an event has changed. */
const MAX_SMALL_EVENTS = 40;
const MAX_SMALL_OPERATIONS = 500;

/** The runtime's `Reactions` says what each part does. */
export interface LoweredReactions {
  readonly length: number;
  readonly hoist: Routine;
  readonly count: number;
  readonly flows: readonly { text: string; place: Place; rate: Routine | undefined }[];
  readonly moves: Routine;
  readonly reads: Routine;
  readonly joint: {
    readonly count: number;
    readonly reads: readonly string[];
    readonly rates: Routine;
    readonly bounds: Routine | undefined;
  };
  readonly loop: Routine | undefined;
  readonly tests: LoweredTests | undefined;
  readonly outputsDependOnTime: boolean;
}

interface LoweredTests {
  readonly reads: readonly string[];
  readonly hasEquality: boolean;
  readonly bounds: Routine | undefined;
}

const statesIn = ({ storage }: ModuleContext, formulas: readonly Expr[]): string[] =>
  [...namesIn(formulas)].filter((name) => storage.isState(name));

/** The rate in the stratum of a given number, in which the last index changes fastest. */
function ownRate(context: ModuleContext, { rate, variables }: Event): Routine {
  const hoisted = context.hoister.apply(rate);
  const used = new Set(freeIndexFinder()(hoisted).map(({ key }) => key));
  const counters = variables.flatMap((variable, at) => {
    if (!used.has(variable.key)) return [];
    const { counter, from } = context.references.rangeOf(variable);
    const stride = sizeOfAxes(variables.slice(at + 1).map(({ axis }) => axis));
    let value: Value = stride > 1 ? operation("floor", over(STRATUM, integer(stride))) : STRATUM;
    if (at > 0) value = operation("mod", value, integer(variable.axis.size));
    return [declare(counter, from === 0 ? value : plus(value, integer(from)))];
  });
  const result = { kind: "return", value: finishedValue(context, hoisted) } as const;
  const body = withLoads(context.storage, [[...counters, result]]);
  return { description: [], parameters: [T, Y, P, STRATUM], body };
}

function lowerTests(context: ModuleContext): LoweredTests | undefined {
  const { model, plain, facts } = context;
  const tests = model.changes.flatMap(({ trigger }) =>
    trigger.kind === "test" ? [plain(trigger.test)] : [],
  );
  if (tests.length === 0) return undefined;
  const isSmall = (side: Expr): boolean =>
    side.kind === "number" && Math.abs(side.value.toNumber()) < SMALL_COUNT;
  const isEquality = (expr: Expr): boolean =>
    (isCall(expr, "==") || isCall(expr, "!=")) &&
    facts.holdsState(expr) &&
    !expr.args.some(isSmall);
  const isRange = (expr: Expr): boolean => {
    if (!isCall(expr, "and")) return false;
    const tested = expr.args.flatMap((side) => statesIn(context, [side]));
    return new Set(tested).size < tested.length;
  };
  const timed = tests
    .filter(facts.holdsTime)
    .map((test, at) => draft(assign(entry(INTO, integer(at)), call("if", test, ONE, ZERO))));
  return {
    reads: statesIn(context, tests),
    hasEquality: nodesOf(tests).some((expr) => isEquality(expr) || isRange(expr)),
    bounds: timed.length > 0 ? boundsRoutine(context, timed) : undefined,
  };
}

/** Comes after all else of a module, whose p it makes longer. */
export function lowerReactions(context: ModuleContext): LoweredReactions | NoReactions {
  const { model, references, storage, hoister, facts } = context;
  const obstacle = obstacleIn(model);
  if (obstacle) return obstacle;
  const hoistedBefore = hoister.constants.size;
  const events = eventsOf(context);
  const varying = events.find(({ moves }) => moves.some(({ count }) => facts.varies(count)));
  if (varying) {
    const problem = `needs constant counts, but those of the flow \`${varying.text}\` vary`;
    return { problem, remedy: "Write a flow for each count, or use the method `auto`." };
  }
  const isSmall =
    !isStratified(model) &&
    events.length <= MAX_SMALL_EVENTS &&
    context.operationCount <= MAX_SMALL_OPERATIONS &&
    context.scalarsAreLocals;
  const own = new Set(isSmall ? [] : events.filter(cheapnessFinder(context)));
  const joint = events.filter((event) => !own.has(event));
  const isTimed = joint.some(({ rate }) => facts.holdsTime(rate));

  const layout = new Layout();
  const places = new Map<Event, Place>();
  for (const event of [...joint, ...own]) {
    const axes = event.variables.map(({ axis }) => axis);
    places.set(event, layout.add(`#flow ${places.size + 1}`, axes));
  }
  const numberOf = (event: Event): Position =>
    references.positionIn(places.get(event)!, event.variables);
  const putting = (event: Event, state: Position, value: Expr): Draft =>
    draft(perform<Expr>("put", PUT, numberOf(event), state, value), event.variables);
  const moves = events.flatMap((event) =>
    event.moves.map(({ target, count }) => putting(event, references.positionOf(target), count)),
  );
  const reads = [...own].flatMap((event) =>
    nodesOf([event.rate])
      .filter(isVariable)
      .filter(({ name }) => storage.isState(name))
      .map((state) => putting(event, references.positionOf(state), ONE)),
  );
  const rates = joint.map((event) =>
    draft(assign(entry(INTO, numberOf(event)), event.rate), event.variables),
  );
  const outputs = model.lets.flatMap(({ isOutput, value }) =>
    isOutput ? [context.plain(value)] : [],
  );
  const holdsTime = dependence(["t"]);
  const routines = {
    flows: events.map((event) => ({
      text: event.text,
      place: places.get(event)!,
      rate: own.has(event) ? ownRate(context, event) : undefined,
    })),
    moves: routineOf(context, [P, PUT], moves),
    reads: routineOf(context, [PUT], reads),
    joint: {
      count: joint.reduce((count, event) => count + sizeOfAxes(places.get(event)!.axes), 0),
      reads: statesIn(
        context,
        joint.map(({ rate }) => rate),
      ),
      rates: routineOf(context, [T, Y, P, INTO], hoister.from(rates)),
      bounds: isTimed ? boundsRoutine(context, rates) : undefined,
    },
    loop: isSmall && !isTimed && events.length > 0 ? loopRoutine(context, events) : undefined,
    tests: lowerTests(context),
  };
  const hoist = hoistRoutine(context, hoistedBefore);
  return {
    length: storage.p.length,
    hoist,
    count: layout.length,
    ...routines,
    outputsDependOnTime: outputs.some(holdsTime) || (isTimed && outputs.some(context.holdsRt)),
  };
}
