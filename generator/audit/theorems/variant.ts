import { constantValue } from "../../algebra/evaluate.js";
import { type Expr, isCall, num } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { Rational } from "../../algebra/rational.js";
import { dependence, namesIn, substitute, substituter } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Changes } from "../../derive/global/refute/space.js";
import type { System } from "../../model/system.js";
import { printerFor } from "../../print/spec-printer.js";
import { R0 } from "../claim-resolver.js";

/** The model as a theorem has it, and how that differs from the spec. */
export interface Variant {
  readonly analysis: Analysis;
  /** The new value of each parameter or initial value that has one. */
  readonly settings: ReadonlyMap<string, Expr>;
}

const defaultsOf = ({ parameters, states }: System): Map<string, Expr | undefined> =>
  new Map([
    ...parameters.map(({ name, value }) => [name, value] as const),
    ...states.map(({ name, value }) => [initialName(name), value] as const),
  ]);

/** A system with other defaults, which the rest follow as under `--set`. */
function withDefaults(system: System, settings: ReadonlyMap<string, Expr>): System {
  const defaults = new Map([...system.exact, ...defaultsOf(system), ...settings]);
  const exact = new Map<string, Expr>();
  const resolve = (name: string): void => {
    const value = defaults.get(name);
    if (!value || exact.has(name)) return;
    namesIn([value]).forEach(resolve);
    exact.set(name, substitute(value, exact));
  };
  for (const name of defaults.keys()) resolve(name);
  return {
    ...system,
    parameters: system.parameters.map((one) => ({ ...one, value: defaults.get(one.name) })),
    states: system.states.map((one) => ({ ...one, value: defaults.get(initialName(one.name)) })),
    exact,
    values: (name) => (exact.has(name) ? constantValue(exact.get(name)!) : undefined),
  };
}

/** A system in whose formulas something else stands in the place of some parameters. */
function withReplaced(system: System, replacements: ReadonlyMap<string, Expr>): System {
  const put = substituter(replacements);
  const { withDelays, ...resting } = system;
  const written = withDelays ?? system;
  const states = written.states.map(({ order, rhs, equation, ...rest }) => ({
    ...rest,
    order: put(order),
    rhs: put(rhs),
    equation: equation && { ...equation, marked: put(equation.marked) },
  }));
  const flows = written.flows.map((flow) => ({
    ...flow,
    rate: put(flow.rate),
    marked: put(flow.marked),
  }));
  const stated = [...system.diseaseFree].map(
    ([name, one]) => [name, { ...one, value: put(one.value) }] as const,
  );
  return withDefaults({ ...resting, states, flows, diseaseFree: new Map(stated) }, replacements);
}

/** An equation as the value of one parameter, which that value does not follow from. */
function solved(system: System, test: Expr): readonly [string, Expr] | undefined {
  if (!isCall(test, "==") || dependence([R0])(test)) return undefined;
  const defaults = defaultsOf(system);
  const follows = (value: Expr | undefined, name: string): boolean =>
    !!value &&
    [...namesIn([value])].some((own) => own === name || follows(defaults.get(own), name));
  const [left, right] = test.args as [Expr, Expr];
  for (const [side, value] of [
    [left, right],
    [right, left],
  ] as const)
    if (side.kind === "symbol" && !follows(value, side.name)) return [side.name, value];
  return undefined;
}

/**
 * Puts each equation such as `d == 0` into the model. Gives the other tests, with it put in too.
 */
export function withEquations(
  analysis: Analysis,
  tests: readonly Expr[],
): Variant & { readonly tests: Expr[] } {
  let { system } = analysis.context;
  const settings = new Map<string, Expr>();
  const others: Expr[] = [];
  for (const test of tests) {
    const equation = solved(system, substitute(test, settings));
    if (!equation) {
      others.push(test);
      continue;
    }
    for (const [name, value] of settings) settings.set(name, substitute(value, [equation]));
    settings.set(...equation);
    system = withReplaced(system, new Map([equation]));
  }
  const own = settings.size > 0 ? analysis.withSystem(system) : analysis;
  return { analysis: own, settings, tests: others.map(substituter(settings)) };
}

/** The same model at other values. */
export function atValues(variant: Variant, changes: Changes): Variant {
  if (changes.size === 0) return variant;
  const { analysis } = variant;
  const numbers = new Map(
    [...changes].map(([name, value]) => [name, num(Rational.fromNumber(value))]),
  );
  return {
    analysis: analysis.withSystem(withDefaults(analysis.context.system, numbers)),
    settings: new Map([...variant.settings, ...numbers]),
  };
}

/** A theorem is about all values, so it is studied near the spec's if those are special. */
export function atOrdinaryValues(variant: Variant): Variant {
  const { system } = variant.analysis.context;
  const nearby = variant.analysis.special()?.nearby;
  const moved = system.parameters.flatMap(({ name }) => {
    const value = nearby?.values(name);
    return value === undefined || value === system.values(name) ? [] : [[name, value] as const];
  });
  return atValues(variant, new Map(moved));
}

/** Settings that hold in a variant, as `--set` takes them for the spec. */
export function settingsForSpec({ analysis, settings }: Variant, own: readonly string[]): string[] {
  const printer = printerFor(analysis.model);
  const nameOf = (setting: string): string => setting.slice(0, setting.lastIndexOf("="));
  const earlier = [...settings].map(
    ([name, value]) => `${name.replace("(0)", "")}=${printer.print(value).replaceAll(" ", "")}`,
  );
  return [...earlier.filter((one) => !own.map(nameOf).includes(nameOf(one))), ...own];
}
