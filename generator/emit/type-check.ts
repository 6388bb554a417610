import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import { fail } from "../diagnostics/diagnostic.js";
import type { Files } from "./module.js";
import { runtimeSources } from "./templates.js";

const MAX_CHECKED = 200_000;

let project: TsMorph.Project | undefined;

/** One project serves every module, so the runtime is parsed once. */
function sharedProject(): TsMorph.Project {
  if (project) return project;
  const { Project, ts } = createRequire(import.meta.url)("ts-morph") as typeof TsMorph;
  project = new Project({
    useInMemoryFileSystem: true,
    compilerOptions: {
      strict: true,
      noUncheckedIndexedAccess: true,
      skipLibCheck: true,
      lib: ["lib.es2022.d.ts"],
      types: [],
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    },
  });
  for (const [path, text] of runtimeSources()) project.createSourceFile(`/${path}`, text);
  return project;
}

/** TypeScript takes time with the square of a function's length, and gives up on the longest. */
export const isCheckable = (files: Files): boolean => [...files.values()].every(({ length }) => length <= MAX_CHECKED);

/** Indents a module that is too large to check, and keeps the user's compiler from trying. Its types still hold for callers. */
export function unchecked(files: Files): Files {
  const indented = (text: string): string => {
    let depth = 0;
    const lines = text.split("\n").map((line) => {
      if (/^[}\]]/.test(line)) depth = Math.max(0, depth - 1);
      return line && "  ".repeat(/[{[]$/.test(line) ? depth++ : depth) + line;
    });
    return `// @ts-nocheck\n${lines.join("\n")}`;
  };
  return new Map([...files].map(([path, text]) => [path, indented(text)]));
}

/** Formats a module's own files, and fails unless they compile. */
export function typeChecked(files: Files): Files {
  const sources = [...files].map(([path, text]) =>
    sharedProject().createSourceFile(`/${path}`, text, { overwrite: true }),
  );
  for (const source of sources) source.formatText({ indentSize: 2, ensureNewLineAtEndOfFile: true });
  const program = sharedProject().getProgram();
  const [problem] = sources.flatMap((source) => [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ]);
  if (problem) {
    const message = sharedProject()
      .formatDiagnosticsWithColorAndContext([problem])
      .replace(/\p{Cc}\[\d+m/gu, "");
    fail("internal", undefined, `the generated code does not compile: ${message}`);
  }
  return new Map(sources.map((source) => [source.getBaseName(), source.getFullText()]));
}
