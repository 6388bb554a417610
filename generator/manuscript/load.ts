import { Reporter } from "../diagnostics/diagnostic.js";
import { type Loaded, loadModel, type Overrides } from "../model/load.js";
import type { ImportedManuscript } from "./import.js";
import { ImportedSource } from "./imported-source.js";

export const isManuscript = (name: string): boolean => /\.(?:tex|ltx)$/i.test(name);

/** Loads the spec of a manuscript without writing it. */
export function loadImported(
  name: string,
  { spec, diagnostics, manuscript, model, origins, claims }: ImportedManuscript,
  overrides: Overrides,
): Loaded {
  const source = new ImportedSource(name, spec, {
    origins,
    warnings: diagnostics,
    system: [...model.used][0]!.span,
    claims: claims.lines,
    notation: new Map([...claims.notation, ...model.notation]),
    macros: manuscript.macros,
  });
  const reporter = new Reporter();
  reporter.add(diagnostics);
  const loaded = reporter.attempt(() => loadModel(source, overrides));
  reporter.throwIfErrors();
  reporter.add(loaded!.warnings);
  return { model: loaded!.model, warnings: reporter.diagnostics };
}
