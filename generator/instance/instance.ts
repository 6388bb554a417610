import type { Kernel } from "../../runtime/core/kernel.js";
import type { Options } from "../../runtime/core/options.js";
import type { Reactions } from "../../runtime/core/reactions.js";
import { Values } from "../../runtime/core/values.js";
import type { Derived } from "../../runtime/equilibria/derived.js";
import { NO_DISEASE_FREE } from "../../runtime/equilibria/reproduction.js";
import { currentReproduction, type Reproduction } from "../../runtime/equilibria/results.js";
import { type Run, Solver } from "../../runtime/solve/solver.js";
import type { Expr } from "../algebra/expression.js";
import { Analysis } from "../derive/analysis.js";
import type { DeriveOptions } from "../derive/context.js";
import { forModule } from "../derive/for-module.js";
import { lazy } from "../derive/lazy.js";
import type { LinkedCode } from "../derive/numbers.js";
import { type Emitted, emitModule } from "../emit/module.js";
import type { Files } from "../host/host.js";
import type { Model } from "../model/model.js";
import { withOutputs } from "../model/outputs.js";
import { outputsUse, R0_NAME } from "../model/reproduction-numbers.js";
import { scenarioSettings, withSettings } from "../model/settings.js";
import { reporting } from "./failures.js";
import { link, linkKernel, type Scripts, toScripts } from "./link.js";
import { withWasmOnDemand } from "./wasm-on-demand.js";

/**
 * A model at its values, with all that follows from it: the analysis, the generated module and a
 * solver. Each is made once, when it is first needed. The commands and the library both use it.
 */
export class Instance {
  readonly analysis: Analysis;
  private readonly scenarios = new Map<string, Instance>();
  private readonly observers = new Map<string, Instance>();
  private hasAnalysisCode = false;

  /** `shared` is what another instance has derived already, or the names that it has given out. */
  constructor(
    readonly model: Model,
    shared: Analysis | DeriveOptions = {},
  ) {
    this.analysis =
      shared instanceof Analysis ? shared : new Analysis(model, { ...shared, code: this.code });
  }

  /** This instance if the model is its own, and else a new one. */
  of(model: Model): Instance {
    return model === this.model ? this : new Instance(model);
  }

  private readonly whole = lazy(() => emitModule(this.model, forModule(this.analysis)));

  /** Only what a run needs, so that simulating pays for R0 only if an output uses it. */
  private readonly runnable = lazy(() =>
    this.hasAnalysisCode || outputsUse(this.model, R0_NAME) ? this.whole() : emitModule(this.model),
  );

  /** The module's own source files. */
  files(): Files {
    return new Map([...this.whole().files(), ...this.whole().wasmFiles()]);
  }

  private readonly kernelScripts = lazy(() => {
    const scripts = toScripts(this.whole().kernelFiles());
    this.hasAnalysisCode = true;
    return scripts;
  });

  /** The module as scripts, with R0 and the equilibria but without WebAssembly. */
  scripts(): Scripts {
    return this.scriptsOf(this.whole());
  }

  private scriptsOf(emitted: Emitted): Scripts {
    const kernel = emitted.hasAnalysis ? this.kernelScripts() : toScripts(emitted.kernelFiles());
    return { ...kernel, "./steppers.js": emitted.steppersScript() };
  }

  /** For the many runs of another thread. */
  workerScripts({ withR0, isRandom }: { withR0: boolean; isRandom?: boolean }): Scripts {
    const emitted = withR0 ? this.whole() : this.runnable();
    return {
      ...this.scriptsOf(emitted),
      ...toScripts(isRandom ? emitted.reactionFiles() : emitted.wasmFiles()),
    };
  }

  readonly code: () => LinkedCode = lazy(() => ({
    values: new Values(link<{ kernel: Kernel }>(this.kernelScripts(), "./model.js").kernel),
    derived: link<{ derived: Derived }>(this.kernelScripts(), "./analysis.js").derived,
  }));

  readonly solver: () => Solver = lazy(() => {
    const emitted = this.runnable();
    const kernel = withWasmOnDemand(linkKernel(this.scriptsOf(emitted)), emitted);
    const reactions = (): Reactions =>
      link<{ reactions: Reactions }>(toScripts(emitted.reactionFiles()), "./reactions.js")
        .reactions;
    return new Solver({ ...kernel, reactions });
  });

  /** The solver, for a caller that will ask for R0 too. One module then serves both. */
  solverBesideAnalysis(): Solver {
    this.kernelScripts();
    return this.solver();
  }

  /** A run, whose failure is thrown as a diagnostic. */
  simulate(options: Options): Run {
    return reporting(this.model, () => this.solver().solve(options));
  }

  /** R0 at other values, as the generated module gives it. Undefined if the model has none. */
  reproductionAt(overrides: object, scenario?: string): Reproduction | undefined {
    if (this.model.infected.length === 0) return undefined;
    const { values, derived } = this.code();
    values.setMixed(overrides, scenario);
    if (derived.noR0) return undefined;
    const reproduction = currentReproduction(values, derived);
    return reproduction.warnings[0]?.message === NO_DISEASE_FREE ? undefined : reproduction;
  }

  /** No abbreviation's name will mean two things in this instance and that one. */
  inScenario(name: string | undefined): Instance {
    if (name === undefined) return this;
    if (!this.scenarios.has(name)) {
      const model = withSettings(this.model, scenarioSettings(this.model, name));
      const { abbreviator } = this.analysis.context;
      this.scenarios.set(name, new Instance(model, { abbreviator }));
    }
    return this.scenarios.get(name)!;
  }

  /** The same model with other outputs, named `#1`, `#2`, … */
  observing(exprs: readonly Expr[]): Instance {
    const key = exprs.map((expr) => expr.key).join();
    if (!this.observers.has(key))
      this.observers.set(key, new Instance(withOutputs(this.model, exprs), this.analysis));
    return this.observers.get(key)!;
  }
}
