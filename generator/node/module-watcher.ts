import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { generateModule } from "../api/generate.js";
import { type Diagnostic, Reporter } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath } from "./files.js";
import { applyUpdates, isNeeded, outcomeOf, planUpdate } from "./module-folder.js";
import { OutputFolder } from "./output-folder.js";
import { loadSpec } from "./read-spec.js";
import { findSpecs, type SpecFile } from "./spec-files.js";

interface Seen {
  /** The spec and the tables that it named. */
  readonly inputs: readonly string[];
  readonly digest: string;
}

export function digestOf(paths: readonly string[]): string {
  const hash = createHash("sha256");
  for (const path of paths) {
    try {
      hash.update(`${path}\0`).update(readFileSync(path));
    } catch {
      // Loading the spec says why it cannot be read.
      hash.update("\0");
    }
  }
  return hash.digest("hex");
}

/** Keeps an output folder in step with some specs. */
export class ModuleWatcher {
  /** By the module's folder. */
  private readonly seen = new Map<string, Seen>();

  constructor(
    private readonly paths: readonly string[],
    private readonly out: OutputFolder,
    private readonly overrides: Overrides,
  ) {}

  get inputs(): string[] {
    return [...this.seen.values()].flatMap(({ inputs }) => inputs);
  }

  private refresh(spec: SpecFile, reporter: Reporter): string[] {
    const { path, folder } = spec;
    const seen = this.seen.get(folder);
    if (seen?.inputs[0] === resolve(path) && seen.digest === digestOf(seen.inputs)) return [];
    const inputs = [resolve(path)];
    const note = (): unknown => this.seen.set(folder, { inputs, digest: digestOf(inputs) });
    note();
    const loaded = loadSpec(path, this.overrides, (table) => {
      inputs.push(table);
      note();
    });
    const { files, warnings } = generateModule(loaded.model);
    reporter.add([...loaded.warnings, ...warnings]);
    const update = this.out.planModule(spec, files);
    applyUpdates([update]);
    return [outcomeOf(update)];
  }

  private removeOrphans(specs: readonly SpecFile[], reporter: Reporter): string[] {
    const wanted = new Set(specs.map(({ folder }) => folder));
    const orphans = [...this.seen.keys()].filter((folder) => !wanted.has(folder));
    return reporter.each(orphans, (folder) => {
      this.seen.delete(folder);
      applyUpdates([planUpdate(folder, new Map())]);
      return `removed ${folder}`;
    });
  }

  /** Regenerates what has changed since the last call. A spec with an error keeps its module. */
  update(): { done: string[]; diagnostics: readonly Diagnostic[] } {
    const { out } = this;
    const reporter = new Reporter();
    const done: string[] = [];
    reporter.attempt(() => {
      const specs = findSpecs(this.paths.map(nativePath).filter(existsSync), out.path, true);
      done.push(...this.removeOrphans(specs, reporter));

      const runtime = out.planRuntime(specs).filter(isNeeded);
      applyUpdates(runtime);
      done.push(...runtime.map(outcomeOf));

      done.push(...reporter.each(specs, (spec) => this.refresh(spec, reporter)).flat());

      // No spec is left out here, since the module of one with an error may still need the runtime.
      const cleanUp = out.planCleanUp([]);
      applyUpdates(cleanUp);
      done.push(...cleanUp.map(({ folder }) => `removed ${folder}`));
    });
    return { done, diagnostics: reporter.diagnostics };
  }
}
