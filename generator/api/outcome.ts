import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Document } from "../document/document.js";

/** What an operation found, in both forms, with the warnings that go with either. */
export interface Outcome<Json> {
  json(): Json;
  document(): Document;
  readonly diagnostics: readonly Diagnostic[];
}
