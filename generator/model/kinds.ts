import { inWords } from "../../runtime/core/suggest.js";
import { ONE, same } from "../algebra/expression.js";
import { dependence } from "../algebra/traverse.js";
import type { Code } from "../diagnostics/catalogue.js";
import { fail } from "../diagnostics/diagnostic.js";
import { allDelaysOf } from "./delays.js";
import { OPERATOR_NAMES } from "./derivative.js";
import {
  type Derivative,
  fileSpan,
  isStratified,
  type Model,
  ratesOf,
  type Trigger,
} from "./model.js";

interface KindRow {
  /** What a refusal calls it. */
  readonly feature: string;
  readonly applies: (model: Model) => boolean;
}

const hasTrigger =
  (kind: Trigger["kind"]) =>
  ({ changes }: Model): boolean =>
    changes.some(({ trigger }) => trigger.kind === kind);

const operatorRow = (operator: Derivative["operator"]): KindRow => ({
  feature: `the ${OPERATOR_NAMES[operator]} derivative`,
  applies: ({ derivative }) => derivative.operator === operator,
});

/** What a model may have beyond plain differential equations. */
const KINDS = {
  orders: {
    feature: "fractional orders",
    applies: ({ states }) => states.some(({ order }) => !same(order, ONE)),
  },
  caputo_fabrizio: operatorRow("caputo_fabrizio"),
  atangana_baleanu: operatorRow("atangana_baleanu"),
  fractal_fractional: operatorRow("fractal_fractional"),
  strata: { feature: "strata", applies: isStratified },
  inputs: {
    feature: "inputs",
    applies: (model) => ratesOf(model).some(dependence(model.inputs.map(({ name }) => name))),
  },
  changes: { feature: "scheduled changes", applies: hasTrigger("time") },
  repeats: { feature: "repeated changes", applies: hasTrigger("repeat") },
  events: { feature: "triggered events", applies: hasTrigger("test") },
  delays: { feature: "delays", applies: (model) => allDelaysOf(model).length > 0 },
} as const satisfies Record<string, KindRow>;

export type ModelKind = keyof typeof KINDS;

export const hasKind = (model: Model, kind: ModelKind): boolean => KINDS[kind].applies(model);

/** What a derivation declares. It refuses every kind that it does not list, also a new one. */
export interface Support {
  readonly name: string;
  readonly kinds: readonly ModelKind[];
  readonly code: Code;
  readonly remedy?: string;
}

export function requireSupport(model: Model, { name, kinds, code, remedy }: Support): void {
  const features = Object.entries(KINDS)
    .filter(([kind, { applies }]) => !kinds.includes(kind as ModelKind) && applies(model))
    .map(([, { feature }]) => feature);
  if (features.length === 0) return;
  fail(code, fileSpan(model), `${name} does not cover ${inWords(features, "or")}`, remedy);
}
