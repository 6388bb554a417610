import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import type { ClaimLine } from "./draft.js";

/** What a spec keeps of the manuscript that it was made from. */
export interface Provenance {
  /** For lines of the spec, from 1. */
  readonly origins: ReadonlyMap<number, Span>;
  /** Stands for the lines that have no origin. */
  readonly system: Span;
  /** What the import guessed or did not understand. */
  readonly warnings: readonly Diagnostic[];
  readonly claims: readonly ClaimLine[];
  /** Each name as the author writes it, with macros expanded. */
  readonly notation: ReadonlyMap<string, string>;
  readonly macros: ReadonlyMap<string, string>;
}

/** A spec that exists only in memory, so whatever speaks of it points at the manuscript. */
export class ImportedSource extends Source {
  constructor(
    name: string,
    spec: string,
    readonly provenance: Provenance,
  ) {
    super(name, spec);
  }

  override origin({ start }: Span): Span {
    const { origins, system } = this.provenance;
    return origins.get(this.position(start).line) ?? system;
  }
}

/** The manuscript's claim behind a statement, if it has one. */
export function claimLineAt({ source, start }: Span): ClaimLine | undefined {
  if (!(source instanceof ImportedSource)) return undefined;
  return source.provenance.claims.find(
    ({ text, printed }) => printed && source.text.startsWith(text, start),
  );
}
