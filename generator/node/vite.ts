import { existsSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";
import { host } from "#host";
import { generateModule } from "../api/generate.js";
import { formatDiagnostic, KermackError } from "../diagnostics/diagnostic.js";
import { MARK } from "../formats/mark.js";
import type { Files } from "../host/host.js";
import { isMarked } from "./files.js";
import { applyUpdates, planUpdate } from "./module-folder.js";
import { digestOf } from "./module-watcher.js";
import { writeOutput } from "./output-file.js";
import { loadSpec } from "./read-spec.js";

export interface PluginOptions {
  /**
   * Whether to write `NAME.epi.d.ts` beside each spec, and the typed module under `.kermack`.
   * Default true.
   */
  readonly types?: boolean;
}

interface Context {
  addWatchFile(path: string): void;
  warn(message: string): void;
}

/** The part of Vite's plugin interface that is used, so that Kermack's types do not need Vite's. */
export interface Plugin {
  readonly name: string;
  readonly enforce: "pre";
  configResolved(config: { readonly root: string }): void;
  resolveId(source: string, importer: string | undefined): string | undefined;
  load(this: Context, id: string): { code: string; map: null } | undefined;
}

interface Built {
  readonly files: Files;
  readonly inputs: readonly string[];
  readonly digest: string;
}

/**
 * Each file of a module is the spec's path with a query, so Vite reloads them all when the spec
 * changes.
 */
function partOf(id: string): { spec: string; part: string } | undefined {
  const [, spec, query = ""] = /^([^?\0]*\.epi)(?:\?(.*))?$/i.exec(id) ?? [];
  const options = new URLSearchParams(query);
  return spec && !options.has("raw") && !options.has("url")
    ? { spec, part: options.get("part") ?? "index" }
    : undefined;
}

function writeTypes(root: string, spec: string, files: Files): void {
  const folder = join(
    root,
    ".kermack",
    ...relative(root, spec)
      .split(sep)
      .map((step) => step.replace(/^\.\.$|:/, "_")),
  );
  const entry = `./${relative(dirname(spec), folder).split(sep).join("/")}/index.js`;
  applyUpdates([planUpdate(folder, files)]);
  const types = `${spec}.d.ts`;
  const text = `// ${MARK}. Do not edit.\nexport * from ${JSON.stringify(entry)};\n`;
  // Like a module's files, this one says that it is not to be edited.
  writeOutput(types, [text], { force: existsSync(types) && isMarked(types) });
}

/** Lets Vite and Vitest import a `.epi` file as its generated module. */
export default function kermack({ types = true }: PluginOptions = {}): Plugin {
  const { transform } = host.sucrase();
  const built = new Map<string, Built>();
  let root = process.cwd();

  const build = (spec: string, context: Context): Built => {
    const inputs = [spec];
    try {
      const loaded = loadSpec(spec, {}, (table) => inputs.push(table));
      const digest = digestOf(inputs);
      const { files, warnings } = generateModule(loaded.model);
      for (const warning of [...loaded.warnings, ...warnings])
        context.warn(formatDiagnostic(warning));
      if (types) writeTypes(root, spec, files);
      return { files, inputs, digest };
    } catch (error) {
      for (const input of inputs) context.addWatchFile(input);
      throw error instanceof KermackError
        ? new Error(error.diagnostics.map(formatDiagnostic).join("\n"))
        : error;
    }
  };

  return {
    name: "kermack",
    enforce: "pre",
    configResolved: (config) => void (root = config.root),
    resolveId(source, importer = "") {
      const own = /^\.\.?\/.*\.js$/.test(source) ? partOf(importer) : undefined;
      return (
        own &&
        `${own.spec}?part=${posix.join(posix.dirname(own.part), source.slice(0, -".js".length))}`
      );
    },
    load(id) {
      const { spec, part } = partOf(id) ?? {};
      if (!spec) return undefined;
      const known = built.get(spec);
      const current = known && known.digest === digestOf(known.inputs) ? known : build(spec, this);
      built.set(spec, current);
      for (const table of current.inputs.slice(1)) this.addWatchFile(table);
      const text = current.files.get(`${part}.ts`);
      return text === undefined
        ? undefined
        : {
            code: transform(text, { transforms: ["typescript"], disableESTransforms: true }).code,
            map: null,
          };
    },
  };
}
