import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { generateModule } from "../api/generate.js";
import { type Diagnostic, Reporter } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath } from "./files.js";
import { applyUpdates, isNeeded, planUpdate } from "./module-folder.js";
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
    private readonly out: string,
    private readonly overrides: Overrides,
  ) {}

  get inputs(): string[] {
    return [...this.seen.values()].flatMap(({ inputs }) => inputs);
  }

  private refresh({ path, folder }: SpecFile, reporter: Reporter): string[] {
    const seen = this.seen.get(folder);
    if (seen?.inputs[0] === resolve(path) && seen.digest === digestOf(seen.inputs)) return [];
    const inputs = [resolve(path)];
    const note = (): unknown => this.seen.set(folder, { inputs, digest: digestOf(inputs) });
    note();
    const loaded = loadSpec(path, this.overrides, (table) => inputs.push(table) && note());
    const { files, warnings } = generateModule(loaded.model);
    reporter.diagnostics.push(...loaded.warnings, ...warnings);
    const update = planUpdate(folder, files);
    applyUpdates([update]);
    return [`${isNeeded(update) ? "generated" : "up to date"} ${folder}`];
  }

  /** Regenerates what has changed since the last call. A spec with an error keeps its earlier module. */
  update(): { done: string[]; diagnostics: readonly Diagnostic[] } {
    const reporter = new Reporter();
    const specs = reporter.attempt(() =>
      findSpecs(this.paths.map(nativePath).filter(existsSync), this.out, true),
    );
    const orphans = specs
      ? [...this.seen.keys()].filter((folder) => !specs.some((spec) => spec.folder === folder))
      : [];
    const removed = reporter.each(orphans, (folder) => {
      this.seen.delete(folder);
      applyUpdates([planUpdate(folder, new Map())]);
      return `removed ${folder}`;
    });
    return {
      done: [
        ...removed,
        ...reporter.each(specs ?? [], (spec) => this.refresh(spec, reporter)).flat(),
      ],
      diagnostics: reporter.diagnostics,
    };
  }
}
