import { fail, KermackError } from "../../diagnostics/diagnostic.js";
import { lineOf } from "../../diagnostics/source.js";
import { OPERATOR_NAMES } from "../../model/derivative.js";
import { SUPPORTED_DERIVATIVES } from "../../syntax/derivative.js";
import type { MathContext } from "../../syntax/latex/math.js";
import { isFractionalOperator } from "../../syntax/tree.js";
import type { Manuscript } from "../manuscript.js";
import { distinctNamesIn, type Equation, equationsOf } from "./equations.js";
import { functionsOf, readAny, type Reading } from "./reading.js";

const LONE_E = /(?<![\\A-Za-z_^]|[_^a-z]\{)e(?![A-Za-z]|\s*[_^])/;

/** Equations that belong together. */
export interface System {
  readonly equations: readonly Equation[];
  readonly context: MathContext;
  /** For each equation. */
  readonly rates: readonly (Reading | KermackError)[];
}

/** An equation that is needed may stand this many displays after the rest. */
const REACH = 4;
const isTotal = (name: string): boolean => /^N(?:_|$)/.test(name);

export const statesOf = ({ equations }: Pick<System, "equations">): string[] =>
  equations.map(({ state }) => state);
export const namesOf = ({ rates }: System): Set<string> =>
  new Set(rates.flatMap((rate) => (rate instanceof KermackError ? [] : [...rate.names.keys()])));

function systemOf(equations: readonly Equation[], whole: MathContext): System {
  const states = new Set(statesOf({ equations }));
  const own = new Set([...whole.functions].filter((name) => !states.has(name)));
  // Where `e` is a factor of its own, `e^2` is its square.
  const hasNameE = equations.some(({ formula }) => LONE_E.test(formula.sides.at(-1)!));
  const names = new Set([...whole.names, ...states, ...(hasNameE ? ["e"] : [])]);
  const context = { names, states, functions: own };
  return { equations, context, rates: equations.map(({ rates }) => readAny(rates, context)) };
}

/** The equations of each display, cut where a state comes a second time. */
function blocksOf(equations: readonly Equation[]): Equation[][] {
  const blocks: Equation[][] = [];
  for (const equation of equations) {
    const block = blocks.at(-1);
    const { display } = equation.formula;
    const isBeside = display !== undefined && display === block?.[0]!.formula.display;
    if (isBeside && !block.some(({ state }) => state === equation.state)) block.push(equation);
    else blocks.push([equation]);
  }
  return blocks;
}

/** Whether a further display goes on with the same system. */
function continues(
  earlier: readonly Equation[],
  block: readonly Equation[],
  whole: MathContext,
): boolean {
  const last = earlier.at(-1)!;
  const first = block[0]!;
  const known = statesOf({ equations: earlier });
  const fresh = statesOf({ equations: block });
  if (fresh.some((name) => known.includes(name)) || last.operator !== first.operator) return false;
  // The total's equation is the sum of the others.
  if (fresh.every(isTotal) || known.every(isTotal)) return false;
  const both = systemOf([...earlier, ...block], whole);
  const part = (from: number, to?: number): Set<string> =>
    namesOf({ ...both, rates: both.rates.slice(from, to) });
  const distance = (first.formula.display ?? Infinity) - (last.formula.display ?? Infinity);
  const isNeeded = fresh.some((name) => part(0, earlier.length).has(name));
  const follows = known.some((name) => part(earlier.length).has(name));
  // A whole system does not go on from a lone equation that it has no use for.
  if (earlier.length === 1 && block.length > 1 && !follows) return false;
  if (isNeeded) return !(distance > REACH) || first.formula.section === last.formula.section;
  const isOfProof = /l[yi]apun[oa]/i.test(first.formula.lead);
  return follows && distance <= 1 && !isOfProof && !isAdjoint(fresh);
}

const isAdjoint = (states: readonly string[]): boolean =>
  states.every((name) => /^(?:lambda|psi|xi|p)_?\w/.test(name));

const wordingOf = ({ equations, rates }: System): string =>
  rates
    .map(
      (rate, at) =>
        `${equations[at]!.state} ` +
        `${rate instanceof KermackError ? equations[at]!.position : rate.text}`,
    )
    .join();

/** The manuscript's systems in the order of reading, each of them once. */
export function systemsOf(manuscript: Manuscript): System[] {
  const names = distinctNamesIn(manuscript);
  const whole = { names, functions: functionsOf(manuscript, names) };
  const groups: Equation[][] = [];
  for (const block of blocksOf(equationsOf(manuscript, names))) {
    const open =
      groups.findLast((group) => group[0]!.formula.display !== undefined) ?? groups.at(-1);
    if (open && continues(open, block, whole)) open.push(...block);
    else groups.push(block);
  }
  const all = groups
    .filter((group) => !isAdjoint(statesOf({ equations: group })))
    .map((group) => systemOf(group, whole));
  const keyOf = (system: System): string => `${system.equations[0]!.operator} ${wordingOf(system)}`;
  const keys = all.map(keyOf);
  const distinct = all.filter((_, at) => keys.indexOf(keys[at]!) === at);
  // Beside a system, a lone equation is a step of some calculation.
  const several = distinct.filter(({ equations }) => equations.length > 1);
  return several.length ? several : distinct;
}

const labelsOf = ({ equations }: System): string[] =>
  equations.flatMap(({ formula }) => formula.label ?? []);
/** Why a system cannot be written as a spec, and where. */
export function faultOf({
  equations,
  rates,
}: System): { equation: Equation; message: string; help: string } | undefined {
  for (const [at, equation] of equations.entries()) {
    const rate = rates[at]!;
    if (equation.operator !== "ordinary" && !isFractionalOperator(equation.operator)) {
      const message = `the ${equation.operator} derivative of ${equation.state} is not supported`;
      return { equation, message, help: SUPPORTED_DERIVATIVES };
    }
    if (!(rate instanceof KermackError)) continue;
    const { message, help } = rate.diagnostics[0]!;
    return {
      equation,
      message: `the equation of ${equation.state} is not understood: ${message}`,
      help,
    };
  }
  return undefined;
}

export function describeSystem(system: System, at: number): string {
  const { formula, operator } = system.equations[0]!;
  const remarks = [
    `${formula.span.source.name}:${lineOf(formula.span)}`,
    ...labelsOf(system).slice(0, 1),
    ...(isFractionalOperator(operator) ? [OPERATOR_NAMES[operator]] : []),
    ...(faultOf(system) ? ["not understood"] : []),
  ];
  return `${at + 1}: ${statesOf(system).join(", ")} (${remarks.join(", ")})`;
}

/** The one that is asked for by its number or label, or else the first of the largest. */
export function chooseSystem(systems: readonly System[], wanted: string | undefined): System {
  if (wanted !== undefined) {
    const found = systems.find(
      (system, at) => wanted === String(at + 1) || labelsOf(system).includes(wanted),
    );
    const help = `The systems are ${systems.map(describeSystem).join("; ")}.`;
    return found ?? fail("usage", undefined, `there is no system \`${wanted}\``, help);
  }
  // A paper on a fractional model first recalls the ordinary one.
  const rankOf = (system: System): number =>
    system.equations.length + (system.equations[0]!.operator === "ordinary" ? 0 : 0.5);
  return systems.reduce((best, system) => (rankOf(system) > rankOf(best) ? system : best));
}

/** Makes a test of whether a place in the manuscript speaks of the chosen system. */
export function scopeOf(
  { formulas }: Manuscript,
  systems: readonly System[],
  chosen: System,
): (position: number) => boolean {
  const startOf = ({ equations }: System): number => equations[0]!.position;
  const states = statesOf(chosen);
  const names = new Set([...namesOf(chosen), ...states]);
  const isPart = (system: System): boolean =>
    system.equations.length < states.length &&
    statesOf(system).every((name) => states.includes(name)) &&
    [...namesOf(system)].every(
      (name) => names.has(name.replace(/_(?:0|(?:star)+)$/, "")) || names.has(name),
    );
  const isTwin = (system: System): boolean => wordingOf(system) === wordingOf(chosen);
  const isLater = (system: System): boolean => startOf(system) > startOf(chosen);
  const turns = systems.filter((system) => !(isLater(system) && isPart(system)));
  return (position) => {
    const current = turns.findLast((system) => startOf(system) <= position) ?? turns[0]!;
    if (isTwin(current)) return true;
    // A smaller model that comes later is an aside, which ends with its section.
    const isAside = isLater(current) && current.equations.length < states.length;
    return isAside && formulas[position]?.section !== formulas[startOf(current)]!.section;
  };
}
