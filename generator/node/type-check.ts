import type * as TsMorph from "ts-morph";
import { fail } from "../diagnostics/diagnostic.js";
import type { Files } from "../host/host.js";
import { load } from "./package.js";

let project: TsMorph.Project | undefined;

/** One project serves every module, so the runtime is parsed once. */
function sharedProject(runtime: Files): TsMorph.Project {
  if (project) return project;
  const { Project, ts } = load("ts-morph") as typeof TsMorph;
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
  for (const [path, text] of runtime) project.createSourceFile(`/${path}`, text);
  return project;
}

/** Fails unless a module's own files compile. */
export function checkTypes(files: Files, runtime: Files): void {
  const project = sharedProject(runtime);
  const sources = [...files].map(([path, text]) =>
    project.createSourceFile(`/${path}`, text, { overwrite: true }),
  );
  const program = project.getProgram();
  const [problem] = sources.flatMap((source) => [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ]);
  if (!problem) return;
  const coloured = project.formatDiagnosticsWithColorAndContext([problem]);
  const message = coloured.replace(/\p{Cc}\[\d+m/gu, "");
  fail("internal", undefined, `the generated code does not compile: ${message}`);
}
