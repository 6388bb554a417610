/// <reference lib="dom" />
// Runs in the report's page. It is bundled with the runtime when the package is built.
import { rounded, type Warning } from "../../runtime/core/errors.js";
import { defaultsOf } from "../../runtime/core/inspect.js";
import type { Derived } from "../../runtime/equilibria/derived.js";
import {
  equilibriaAt,
  type Reproduction,
  reproductionAt,
} from "../../runtime/equilibria/results.js";
import { Solver } from "../../runtime/solve/solver.js";
import { type Factory, kernelIn, linkFactories } from "../instance/link-factories.js";
import { drawChart } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { toSvg } from "../plot/svg.js";
import { timeChart } from "../plot/time-chart.js";
import type { ExplorerSetup, Slider } from "./explorer-setup.js";

/** A slider without fixed ends reaches this many powers of ten either way. */
const REACH = 1;

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: object = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A slider and a number field. `show` moves both to a value. */
function control(
  { name, description, range }: Slider,
  centre: number,
  change: (value: number) => void,
): { row: HTMLElement; show: (value: number) => void } {
  const [min, max] = range ?? [-REACH, REACH];
  const slider = element("input", {
    type: "range",
    min,
    max,
    step: 0.01,
    id: `slider-${name}`,
    ariaLabel: `${name} ${description}`,
  });
  const field = element("input", { type: "number", step: "any", ariaLabel: `value of ${name}` });
  const show = (value: number): void => {
    slider.value = String(range ? value : Math.log10(value / centre));
    slider.ariaValueText = field.value = rounded(value, 10);
  };
  slider.addEventListener("input", () =>
    change(range ? slider.valueAsNumber : Number(rounded(centre * 10 ** slider.valueAsNumber, 4))),
  );
  field.addEventListener(
    "change",
    () => Number.isFinite(field.valueAsNumber) && change(field.valueAsNumber),
  );
  return {
    row: element(
      "div",
      { className: "control", title: description },
      element("label", { htmlFor: slider.id }, pretty(name)),
      slider,
      field,
    ),
    show,
  };
}

const warningLine = ({ message }: Warning): HTMLElement => element("p", {}, `Warning: ${message}.`);

function r0Lines({ value, assumptions, warnings }: Reproduction): HTMLElement[] {
  return [
    element("p", { id: "live-r0" }, `R₀ = ${rounded(value)}`),
    ...assumptions.map((sentence) => element("p", {}, sentence)),
    ...warnings.map(warningLine),
  ];
}

function summaryOf(
  solver: Solver,
  derived: Derived,
  params: object,
  scenario: string | undefined,
): HTMLElement[] {
  const { values } = solver.problem;
  const reproduction = derived.noR0 ? undefined : reproductionAt(values, derived, params, scenario);
  const r0 = reproduction ? r0Lines(reproduction) : [];
  const feasible = equilibriaAt(values, derived, params, scenario).filter((one) => one.feasible);
  const lines = feasible.map(({ kind, state, stability }) => {
    const point = Object.entries(state).flatMap(([name, value]) =>
      value === null ? [] : [`${pretty(name)} = ${rounded(value, 4)}`],
    );
    return element(
      "li",
      {},
      element(
        "b",
        {},
        `${kind === "other" ? "An" : `The ${kind}`} equilibrium is ${stability ?? "undecided"}`,
      ),
      `: ${point.join(", ")}`,
    );
  });
  return [...r0, element("ul", {}, ...lines)];
}

export function start(factories: Readonly<Record<string, Factory>>, setup: ExplorerSetup): void {
  const solver = new Solver(kernelIn(factories));
  const { derived } = linkFactories<{ derived: Derived }>(factories, "./analysis.js");
  const figure = document.getElementById("live")!;
  const summary = element("div", { id: "live-summary", role: "status" });
  const changed = new Map<string, number>();
  const scenarios = element(
    "select",
    {},
    ...["", ...solver.problem.kernel.scenarios.keys()].map((name) =>
      element("option", { value: name }, name || "as in the spec"),
    ),
  );
  const log = element("input", { type: "checkbox", checked: setup.isLog });
  const defaults = defaultsOf(solver.problem.values);
  const controls = setup.sliders.map((slider) => ({
    ...slider,
    ...control(slider, defaults[slider.name]!, (value) => {
      changed.set(slider.name, value);
      redraw();
    }),
  }));

  function redraw(): void {
    const params = Object.fromEntries(changed);
    const scenario = scenarios.value || undefined;
    const current = defaultsOf(solver.problem.values, params, scenario);
    for (const { name, show } of controls) show(current[name]!);
    try {
      const run = solver.solve({ params, scenario, every: setup.every, rtol: 1e-6, maxSteps: 1e5 });
      figure.querySelector(".drawing")!.innerHTML = toSvg(
        drawChart(timeChart(run, setup.columns, log.checked)),
        "The solution at the chosen values",
      );
      summary.replaceChildren(
        ...summaryOf(solver, derived, params, scenario),
        ...run.warnings.map(warningLine),
      );
    } catch (error) {
      summary.replaceChildren(
        element(
          "p",
          { className: "failure" },
          `The curves are not for these values: ${(error as Error).message}`,
        ),
      );
    }
  }
  const reset = (): void => {
    changed.clear();
    redraw();
  };
  scenarios.addEventListener("change", reset);
  log.addEventListener("change", redraw);
  const bar = [
    ...(scenarios.length > 1 ? [element("label", {}, "Scenario ", scenarios)] : []),
    element("label", {}, log, " Log scale"),
    element("button", { type: "button", onclick: reset }, "Reset"),
  ];
  const legend = element(
    "legend",
    {},
    "Try other values. Only this figure and the lines below it change.",
  );
  figure.append(
    element(
      "fieldset",
      {},
      legend,
      element("div", { className: "controls" }, ...controls.map(({ row }) => row)),
      element("div", { className: "bar" }, ...bar),
    ),
    summary,
  );
  redraw();
}
