import type { Operator } from "./operators.js";
import type { TriggerKind } from "./triggers.js";

/**
 * An adaptive method controls its error. A run with a fixed step, or a series, is held against an
 * adaptive one afterwards. A stochastic method makes a random path.
 */
export type Family = "adaptive" | "fixed-step" | "series" | "stochastic";

export interface MethodRow {
  readonly family: Family;
  /** The derivatives that it solves for, and the changes that it follows. It refuses the rest. */
  readonly operators: readonly Operator[];
  readonly triggers: readonly TriggerKind[];
  /** Recurrences in `Steppers` that it cannot do without. Only a smooth right side has them. */
  readonly needs?: "taylor" | "series";
  /** For a Runge-Kutta method: where in `Steppers` its stages are written out. */
  readonly stagesIn?: "marches" | "trials";
}

const ORDINARY = ["ordinary"] as const;
const ANY_ORDER = ["ordinary", "caputo"] as const;
const EVERY_OPERATOR = [
  "ordinary",
  "caputo",
  "caputo_fabrizio",
  "atangana_baleanu",
  "fractal_fractional",
] as const;
const TIMED = ["time", "repeat"] as const;
const ANY_TRIGGER = ["time", "repeat", "test"] as const;

/** Every method. This is only data, so it brings no solver. `solve/steppers.ts` has the code. */
const TABLE = {
  auto: { family: "adaptive", operators: ANY_ORDER, triggers: ANY_TRIGGER },
  euler: { family: "fixed-step", operators: ORDINARY, triggers: TIMED, stagesIn: "marches" },
  heun: { family: "fixed-step", operators: ORDINARY, triggers: TIMED, stagesIn: "marches" },
  rk3: { family: "fixed-step", operators: ORDINARY, triggers: TIMED, stagesIn: "marches" },
  rk4: { family: "fixed-step", operators: ORDINARY, triggers: TIMED, stagesIn: "marches" },
  rkf45: { family: "adaptive", operators: ORDINARY, triggers: ANY_TRIGGER, stagesIn: "trials" },
  tsit5: { family: "adaptive", operators: ORDINARY, triggers: ANY_TRIGGER, stagesIn: "trials" },
  taylor: { family: "adaptive", operators: ORDINARY, triggers: ANY_TRIGGER, needs: "taylor" },
  stiff: { family: "adaptive", operators: ORDINARY, triggers: ANY_TRIGGER },
  gl: { family: "fixed-step", operators: ANY_ORDER, triggers: TIMED },
  abm: { family: "fixed-step", operators: ANY_ORDER, triggers: TIMED },
  toufik: { family: "fixed-step", operators: EVERY_OPERATOR, triggers: TIMED },
  ab2: { family: "fixed-step", operators: ["ordinary", "caputo_fabrizio"], triggers: TIMED },
  caputo: { family: "adaptive", operators: ANY_ORDER, triggers: ANY_TRIGGER },
  fractional: { family: "adaptive", operators: EVERY_OPERATOR, triggers: ANY_TRIGGER },
  hpm: { family: "series", operators: EVERY_OPERATOR, triggers: [], needs: "series" },
  ham: { family: "series", operators: EVERY_OPERATOR, triggers: [], needs: "series" },
  ladm: { family: "series", operators: EVERY_OPERATOR, triggers: [], needs: "series" },
  adm: { family: "series", operators: EVERY_OPERATOR, triggers: [], needs: "series" },
  vim: { family: "series", operators: EVERY_OPERATOR, triggers: [], needs: "series" },
  dtm: { family: "series", operators: ANY_ORDER, triggers: [], needs: "series" },
  ssa: { family: "stochastic", operators: ORDINARY, triggers: ANY_TRIGGER },
  tau: { family: "stochastic", operators: ORDINARY, triggers: ANY_TRIGGER },
} as const satisfies Record<string, MethodRow>;

export type Method = keyof typeof TABLE;

/** The methods that follow delays, for which a step needs a dense output. The others refuse. */
export const DELAY_METHODS: readonly Method[] = [
  "auto",
  "tsit5",
  "stiff",
  "caputo",
  "fractional",
  "euler",
  "heun",
  "rk3",
  "rk4",
  "gl",
  "abm",
];

export const METHODS: Readonly<Record<Method, MethodRow>> = TABLE;

/** What `auto` stands for. With ordinary derivatives it moves between methods during the run. */
export const AUTOMATIC: Readonly<Record<Operator, Method>> = {
  ordinary: "auto",
  caputo: "caputo",
  caputo_fabrizio: "fractional",
  atangana_baleanu: "fractional",
  fractal_fractional: "fractional",
};

type MethodWith<Traits> = {
  [Name in Method]: (typeof TABLE)[Name] extends Traits ? Name : never;
}[Method];

export type SeriesMethod = MethodWith<{ family: "series" }>;
export type StochasticMethod = MethodWith<{ family: "stochastic" }>;
export type FixedMethod = MethodWith<{ stagesIn: "marches" }>;
export type EmbeddedMethod = MethodWith<{ stagesIn: "trials" }>;

/** The methods whose row has this value in a column. */
function methodsWith<Column extends keyof MethodRow, const Entry extends MethodRow[Column]>(
  column: Column,
  entry: Entry,
): readonly MethodWith<Record<Column, Entry>>[] {
  const names = METHOD_NAMES.filter((name) => METHODS[name][column] === entry);
  return names as MethodWith<Record<Column, Entry>>[];
}

export const METHOD_NAMES = /* @__PURE__ */ Object.keys(TABLE) as readonly Method[];
export const SERIES_METHODS = /* @__PURE__ */ methodsWith("family", "series");
export const STOCHASTIC_METHODS = /* @__PURE__ */ methodsWith("family", "stochastic");
export const FIXED_METHODS = /* @__PURE__ */ methodsWith("stagesIn", "marches");
export const EMBEDDED_METHODS = /* @__PURE__ */ methodsWith("stagesIn", "trials");

export const isStochastic = (name: unknown): name is StochasticMethod =>
  name !== undefined && STOCHASTIC_METHODS.includes(name as StochasticMethod);

export const isSeriesMethod = (name: unknown): name is SeriesMethod =>
  SERIES_METHODS.includes(name as SeriesMethod);
