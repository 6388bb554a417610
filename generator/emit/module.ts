import { EMBEDDED_METHODS, FIXED_METHODS } from "../../runtime/core/methods.js";
import { UNDEFINED } from "../algebra/expression.js";
import { dependence } from "../algebra/traverse.js";
import type { ModuleAnalysis } from "../derive/for-module.js";
import type { Files } from "../host/host.js";
import { render } from "../host/templates.js";
import type { Model, Quantity } from "../model/model.js";
import { commentText, stringLiteral } from "../print/typescript.js";
import { analysisCode } from "./analysis.js";
import { loopsCode } from "./loops.js";
import { ModuleContext } from "./module-context.js";
import { columnsType, namesType, overridesType, slotsCode } from "./names.js";
import { partialsCode } from "./partials.js";
import { changesCode, observeCode, outputsOf, proportionalStates, rhsCode } from "./rates.js";
import { Routine } from "./routine.js";
import { canInline, marchCode, trialCode } from "./runge-kutta.js";
import { isSmooth, seriesCode } from "./series.js";
import { SLACK } from "./storage.js";
import { taylorCode } from "./taylor.js";
import { latchCode } from "./time-switches.js";
import { defaultsCode, hoistCode, ordersCode, scenariosCode } from "./values.js";

const HELPER_FILES: Readonly<Record<string, readonly string[]>> = {
  "core/fill": ["fill", "fillAll", "spans"],
  "core/inputs": ["Pieces"],
  "numerics/special": ["acting", "digamma", "gamma", "modulo", "nonNegative", "ratio"],
};

/** Renders a template, importing the runtime functions that its code turned out to need. */
function file(template: string, build: (helpers: Set<string>) => object): string {
  const helpers = new Set<string>();
  const values = build(helpers);
  const imports = Object.entries(HELPER_FILES).flatMap(([source, names]) => {
    const used = names
      .filter((name) => helpers.has(name))
      .map((name) => (name === "gamma" ? "gamma as gammaFunction" : name));
    return used.length ? [`import { ${used.join(", ")} } from "./runtime/${source}.js";`] : [];
  });
  return render(`module/${template}`, { ...values, imports });
}

function steppersFile(unit: ModuleContext): string {
  const inlines = canInline(unit);
  return file("steppers.ts", (helpers) => ({
    marches: inlines
      ? FIXED_METHODS.map((name) => ({ name, body: marchCode(unit, helpers, name) }))
      : [],
    trials: inlines
      ? EMBEDDED_METHODS.map((name) => ({ name, body: trialCode(unit, helpers, name) }))
      : [],
    taylor: isSmooth(unit) && taylorCode(unit, helpers),
    series:
      isSmooth(unit, [...unit.derivative, ...unit.model.guesses]) && seriesCode(unit, helpers),
    // These stand beside the coefficients, whose array V8 then compiles into them.
    needsConvolved: helpers.has("convolved"),
    needsChained: helpers.has("chained"),
  }));
}

function modelFile(unit: ModuleContext): string {
  const { model, storage } = unit;
  const slots = (quantities: readonly Quantity[]): string =>
    slotsCode(
      quantities.map((quantity) => ({ ...quantity, at: storage.place(quantity.name)!.at })),
    );
  return file("model.ts", (helpers) => {
    const latch = latchCode(unit, helpers);
    return {
      defaults: defaultsCode(unit, helpers),
      scenarios: scenariosCode(unit, helpers),
      rhs: rhsCode(unit, helpers),
      partials: partialsCode(unit, helpers),
      observe: observeCode(unit, helpers),
      orders: ordersCode(unit, helpers),
      start: new Routine(unit, helpers).returning(unit.plain(model.start)),
      end: new Routine(unit, helpers).returning(unit.plain(model.end ?? UNDEFINED)),
      latch: latch.length > 0 && latch,
      changes: changesCode(unit, helpers),
      hoist: hoistCode(unit, helpers),
      states: slots(model.states),
      parameters: slots(model.parameters),
      outputs: slotsCode(
        outputsOf(unit).map(({ name, value, at }) => ({ name, axes: value.axes, at })),
      ),
      proportional: proportionalStates(unit).map(stringLiteral).join(", "),
      dependsOnTime: unit.derivative.map(({ value }) => value).some(dependence(["t"])),
      size: storage.size,
      initialAt: storage.initialAt,
      slackAt: storage.place(SLACK)!.at,
      length: storage.length,
    };
  });
}

function indexFile(unit: ModuleContext): string {
  const { model } = unit;
  return render("module/index.ts", {
    title: commentText(model.title || "A compartment model"),
    parameterOverrides: overridesType(model.parameters),
    initialOverrides: overridesType(model.states),
    states: columnsType(model.states),
    outputs: columnsType(outputsOf(unit).map(({ name, value }) => ({ name, axes: value.axes }))),
    parameterNames: columnsType(model.parameters),
    scenarios: namesType(model.scenarios.keys()),
    hasArrays: [...model.parameters, ...model.states].some(({ axes }) => axes.length > 0),
  });
}

/** The model's own source files. Without an analysis they are only what a run needs, starting from `model.ts`. */
export function emitModule(model: Model, analysis?: ModuleAnalysis): Files {
  const unit = new ModuleContext(model);
  const files: Files = new Map([["steppers.ts", steppersFile(unit)]]);
  if (analysis) {
    const text =
      analysis.kind === "loops"
        ? file("loops.ts", (helpers) => loopsCode(unit, helpers, analysis))
        : file("analysis.ts", (helpers) => analysisCode(unit, helpers, analysis));
    files.set("analysis.ts", text).set("index.ts", indexFile(unit));
  }
  // This one comes last, because it works out the constants that all the others use.
  return files.set("model.ts", modelFile(unit));
}
