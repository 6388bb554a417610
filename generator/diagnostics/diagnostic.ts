import { CATALOGUE, type Code } from "./catalogue.js";
import { originOf, type Span } from "./source.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  /** A way to mend it. */
  readonly help: string;
  /** The place is null where the cause is not in a file. Lines and columns count from 1. */
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** Just past the last character. At a point, such as the end of a line, it is the start. */
  readonly endLine: number | null;
  readonly endColumn: number | null;
  /** The line and a caret under the place. */
  readonly frame: string | null;
}

const FRAME_WIDTH = 120;
const MAX_MESSAGE_LENGTH = 600;
/** Past this many diagnostics, warnings are dropped. */
const MAX_WARNINGS = 100;
/** Past this many, the first error ends the work. */
const MAX_DIAGNOSTICS = 200;

/** Control characters in a user's text must not reach a terminal. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, " ");

const clipped = (text: string): string =>
  printable(text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}…` : text);

function frameOf({ source, start, end }: Span): string {
  const { line, column } = source.position(start);
  // Of a long line, only the part around the place is shown.
  const half = FRAME_WIDTH / 2;
  const before = column > FRAME_WIDTH ? half : column - 1;
  const after = Math.max(half, FRAME_WIDTH - before);
  const shown = source.text.slice(start - before, start + after);
  const text = printable(shown.split("\n")[0]!);
  const lead = before < column - 1 ? "…" : "";
  const caret = "^".repeat(Math.max(1, Math.min(end - start, text.length - before)));
  const indent = " ".repeat(lead.length + [...text.slice(0, before)].length);
  return `  ${line} | ${lead}${text}\n  ${" ".repeat(String(line).length)} | ${indent}${caret}`;
}

type Place = Pick<Diagnostic, "file" | "line" | "column" | "endLine" | "endColumn">;

function placeOf(span: Span | undefined): Place {
  if (!span) return { file: null, line: null, column: null, endLine: null, endColumn: null };
  const { source } = span;
  const end = source.position(span.end);
  return {
    file: source.name,
    ...source.position(span.start),
    endLine: end.line,
    endColumn: end.column,
  };
}

export function diagnostic(
  code: Code,
  span: Span | undefined,
  message: string,
  help?: string,
): Diagnostic {
  const { severity, remedy } = CATALOGUE[code];
  const origin = span && originOf(span);
  return {
    severity,
    code,
    message: clipped(message),
    help: clipped(help ?? remedy),
    ...placeOf(origin),
    frame: origin ? frameOf(origin) : null,
  };
}

export function formatDiagnostic({
  file,
  line,
  column,
  severity,
  code,
  message,
  frame,
  help,
}: Diagnostic): string {
  const place = file === null ? "kermack" : `${printable(file)}:${line}:${column}`;
  return [
    `${place}: ${severity}[${code}]: ${message}`,
    ...(frame ? [frame] : []),
    `  help: ${help}`,
  ].join("\n");
}

export const isError = ({ severity }: Diagnostic): boolean => severity === "error";

/** What Kermack throws for bad input or a failed computation. */
export class KermackError extends Error {
  override readonly name = "KermackError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n"));
  }
}

export function fail(code: Code, span: Span | undefined, message: string, help?: string): never {
  throw new KermackError([diagnostic(code, span, message, help)]);
}

/** Collects the problems of a phase, so that they are reported together. */
export class Reporter {
  private readonly found = new Map<string, Diagnostic>();

  get diagnostics(): Diagnostic[] {
    const inOrder = (a: Diagnostic, b: Diagnostic): number =>
      a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : 0;
    return [...this.found.values()].sort(inOrder);
  }

  report(code: Code, span: Span | undefined, message: string, help?: string): void {
    if (this.found.size >= MAX_WARNINGS && CATALOGUE[code].severity === "warning") return;
    this.add([diagnostic(code, span, message, help)]);
  }

  add(diagnostics: readonly Diagnostic[]): void {
    for (const one of diagnostics)
      this.found.set(`${one.file}:${one.line}:${one.column} ${one.message}`, one);
    if (this.found.size >= MAX_DIAGNOSTICS) this.throwIfErrors();
  }

  /** Runs one independent step, and carries on if it fails. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof KermackError)) throw error;
      this.add(error.diagnostics);
      return undefined;
    }
  }

  /** The results of those steps that succeed. */
  each<T, U>(items: readonly T[], step: (item: T) => U): U[] {
    return items.flatMap((item) => this.attempt(() => [step(item)]) ?? []);
  }

  /** Ends a phase: the next one may rely on this one having found no error. */
  throwIfErrors(): void {
    if (this.diagnostics.some(isError)) throw new KermackError(this.diagnostics);
  }
}
