import type { Options } from "../../runtime/core/options.js";
import { symbol } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import { namesIn } from "../algebra/traverse.js";
import { isCaputo } from "../derive/operator.js";
import {
  code,
  type Inline,
  joined,
  LIVE_FIGURE,
  namesOf,
  numeral,
  prose,
  type Prose,
  R0,
} from "../document/document.js";
import { byInfluence } from "../document/sections/thresholds.js";
import { scenarioSettings } from "../model/settings.js";
import type { Series } from "../plot/chart.js";
import { pretty, tickText } from "../plot/labels.js";
import { columnOf, needsLog, timeChart } from "../plot/time-chart.js";
import { type FigureContext, MAX_STEPS } from "./figure-context.js";
import { describeOperators, type Operator } from "./operators.js";

export interface Variation {
  readonly name: string;
  readonly values: readonly number[];
}

const ORDERS = [1, 0.9, 0.75, 0.5];
const FACTORS = [0.5, 0.75, 1, 1.5, 2];
const MAX_SCENARIOS = 14;

/** One state in several runs. A run that fails is named in the caption. */
function compare(
  figures: FigureContext,
  name: string,
  state: string,
  cases: readonly (readonly [string, Options])[],
  caption: Prose,
): void {
  const runs = cases.map(([label, options]) => ({ label, run: figures.run(options) }));
  const series = runs.flatMap(({ label, run }): Series[] =>
    run ? [{ label, x: run.t, y: columnOf(run, state) }] : [],
  );
  const failed = runs.filter(({ run }) => !run).map(({ label }) => label);
  figures.chart(name, { x: { label: "t" }, y: { label: pretty(state) }, series }, [
    ...caption,
    failed.length ? ` The solver could not finish ${failed.join(", ")}.` : "",
  ]);
  // Under another derivative each run has its own defect at the start.
  if (isCaputo(figures.analysis.model)) return;
  figures.document.list(
    runs.flatMap(({ label, run }) =>
      (run?.warnings ?? []).map(({ message }) => [`Warning: for ${label}, ${message}.`]),
    ),
  );
}

function describeScenarios(figures: FigureContext): void {
  const { document, analysis, focus } = figures;
  const { model } = analysis.context.system;
  const names = [...model.scenarios.keys()].slice(0, MAX_SCENARIOS);
  if (names.length === 0) return;
  document.heading("Scenarios", 2);
  const cases = names.map((scenario) => [scenario, { scenario }] as const);
  compare(
    figures,
    "scenarios",
    focus,
    names.length > 2 ? cases : [["as in the spec", {}], ...cases],
    prose`${symbol(focus)} in each scenario.`,
  );
  const hasR0 = !!analysis.reproduction();
  const reproductions = new Map(
    names.map((name) => [name, figures.instance.reproductionAt({}, name)]),
  );
  const rows = names.map((scenario): (Inline | Prose)[] => {
    const settings = scenarioSettings(model, scenario);
    const changes = settings.map((setting) =>
      "value" in setting
        ? document.relation(
            setting.target,
            "=",
            setting.value.kind === "number"
              ? numeral(setting.value.value.toNumber())
              : setting.value,
          )
        : setting.target,
    );
    const run = figures.run({ scenario });
    const r0 = hasR0 ? [numeral(reproductions.get(scenario)?.value)] : [];
    return [code(scenario), joined(changes), ...r0, numeral(run?.states[focus]!.at(-1))];
  });
  document.table(
    ["Scenario", "Changes", ...(hasR0 ? [R0] : []), prose`Final ${symbol(focus)}`],
    rows,
  );
  for (const [name, reproduction] of reproductions) {
    const warnings = reproduction?.warnings ?? [];
    document.list(warnings.map(({ message }) => prose`Warning: in ${code(name)}, ${message}.`));
  }
}

/**
 * Each order in turn, and the parameter that R0 is most sensitive to without being proportional to
 * it.
 */
function usualVariations({ analysis }: FigureContext): Variation[] {
  const { system } = analysis.context;
  const orders = [...namesIn(system.states.map(({ order }) => order))]
    .slice(0, 6)
    .map((name) => ({ name, values: ORDERS }));
  const ranked = byInfluence(analysis.sensitivity().elasticities);
  const name = (
    ranked.find(({ value }) => value < 0) ??
    ranked[0] ??
    system.parameters.find((one) => !orders.some((order) => order.name === one.name))
  )?.name;
  const value = name === undefined ? 0 : system.values(name)!;
  const isShare = analysis.context.ranges().of(name ?? "") === "share";
  const values = FACTORS.map((factor) => Number((factor * value).toPrecision(3))).filter(
    (one) => !isShare || one <= 1,
  );
  return [...orders, ...(name && value ? [{ name, values }] : [])];
}

function describeVariations(figures: FigureContext, wanted: readonly Variation[]): void {
  const { system } = figures.analysis.context;
  const variations = wanted.length ? wanted : usualVariations(figures);
  if (variations.length > 0) figures.document.heading("Other values", 2);
  variations.forEach(({ name, values }, at) => {
    const owners = system.states
      .filter(({ order }) => namesIn([order]).has(name))
      .map((state) => state.name);
    const state =
      owners.length === 0 || owners.includes(figures.focus) ? figures.focus : owners[0]!;
    const group = system.states.some((one) => one.name === name) ? "initial" : "params";
    const cases = values.map(
      (value) => [`${pretty(name)} = ${tickText(value)}`, { [group]: { [name]: value } }] as const,
    );
    compare(
      figures,
      `vary-${at + 1}`,
      state,
      cases,
      prose`${symbol(state)} for several values of
        ${owners.length ? "the order " : ""}${symbol(name)}.`,
    );
  });
}

function describePortrait(figures: FigureContext, starts: readonly object[]): void {
  const { analysis, focus, document } = figures;
  const { states, active, infected, system } = analysis.context;
  const across =
    states[active.find((state) => !infected.includes(state) && states[state] !== focus) ?? -1];
  if (!across) return;
  const [x0, y0] = [across, focus].map((name) => system.values(initialName(name))!) as [
    number,
    number,
  ];
  const peak = Math.max(y0, ...figures.base!.states[focus]!);
  const usual = [0, 1, 2, 3, 4].map((k) => ({
    [across]: x0 * (1 - 0.15 * k),
    [focus]: y0 + 0.1 * k * peak,
  }));
  const runs = (starts.length ? starts : usual).flatMap(
    (initial) => figures.run({ initial, every: figures.every / 4 }) ?? [],
  );
  const paths = runs.map((run): Series => ({ x: run.states[across]!, y: run.states[focus]! }));
  const marks = (
    label: string,
    style: "dots" | "rings",
    colour: string,
    points: readonly (readonly number[])[],
  ): Series[] =>
    points.length
      ? [
          {
            label,
            style,
            colour,
            x: points.map((point) => point[0]!),
            y: points.map((point) => point[1]!),
          },
        ]
      : [];
  const span = (name: string): number =>
    Math.max(...runs.map((run) => Math.max(...run.states[name]!)));
  const resting = (isStable: boolean): number[][] =>
    analysis
      .equilibria()
      .list.flatMap(({ found }) =>
        found?.feasible && (found.stability === "stable") === isStable
          ? [[across, focus].map((name) => found.point[states.indexOf(name)]!)]
          : [],
      )
      .filter(([x, y]) => x! <= 2 * span(across) && y! <= 2 * span(focus));
  const series = [
    ...paths,
    ...marks(
      "start",
      "dots",
      "#999999",
      paths.map(({ x, y }) => [x[0]!, y[0]!]),
    ),
    ...marks("stable equilibrium", "dots", "#000000", resting(true)),
    ...marks("other equilibrium", "rings", "#000000", resting(false)),
  ];
  document.heading("Phase portrait", 2);
  figures.chart(
    "phase-portrait",
    { x: { label: pretty(across) }, y: { label: pretty(focus) }, series },
    prose`Paths in the plane of ${symbol(across)} and ${symbol(focus)} from ${runs.length} starts.`,
  );
}

export function describeSimulations(
  figures: FigureContext,
  variations: readonly Variation[],
  starts: readonly object[],
  operators: readonly Operator[],
): void {
  const { document, base, analysis, focus, every } = figures;
  const { states, system } = analysis.context;
  document.heading("Simulations");
  const compareOperators = (): void =>
    describeOperators(document, figures.instance, operators, {
      label: pretty(focus),
      runOf: (instance) => instance.simulate({ every, maxSteps: MAX_STEPS }),
      columnOf: (run) => columnOf(run, focus),
    });
  if (!base) {
    document.paragraph(`The spec cannot be run: ${figures.failure}.`);
    return compareOperators();
  }
  document.paragraph(
    prose`All runs are solved to a relative tolerance of ${1e-8}. The first used the method
      ${code(base.method)}.`,
    base.warnings.map(({ message }) => ` Warning: ${message}.`),
  );
  figures.chart(
    LIVE_FIGURE,
    timeChart(base, states, needsLog(base, states)),
    prose`The states over time.`,
  );
  const details = [...system.infected, ...Object.keys(base.outputs)];
  if (details.length > 0 && (needsLog(base, states) || Object.keys(base.outputs).length > 0)) {
    figures.chart(
      "infected",
      timeChart(base, details, needsLog(base, details)),
      details.length > 8
        ? prose`The infected states and outputs.`
        : prose`${namesOf(details)} alone.`,
    );
  }
  describeScenarios(figures);
  describeVariations(figures, variations);
  compareOperators();
  describePortrait(figures, starts);
}
