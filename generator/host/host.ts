import type * as Xlsx from "@e965/xlsx";
import type * as Latex from "@unified-latex/unified-latex-util-pegjs";
import type * as Csv from "csv-parse/sync";
import type * as Zip from "fflate";
import type Handlebars from "handlebars";
import type { MathJsInstance } from "mathjs";
import type * as Sucrase from "sucrase";

/** Text files by their path. */
export type Files = Map<string, string>;

export interface Nerdamer {
  (text: string): { text(): string };
  flush(): void;
}

/**
 * All that the compiler needs of the platform. `#host` is `node/host.ts` or `browser/host.ts`, as
 * `imports` in package.json decides. Libraries are functions, so that Node loads each on first use.
 */
export interface Host {
  /** A file that comes with Kermack, by its path from the package's root. */
  packageFile(path: string): string;
  /** The paths of all files within one of its folders. */
  packageFilesIn(folder: string): string[];
  csv(): typeof Csv;
  handlebars(): typeof Handlebars;
  latex(): Pick<typeof Latex, "LatexPegParser">;
  mathjs(): MathJsInstance;
  nerdamer(): Nerdamer;
  sucrase(): Pick<typeof Sucrase, "transform">;
  xlsx(): Pick<typeof Xlsx, "read" | "SSF">;
  zip(): Pick<typeof Zip, "Unzip" | "UnzipInflate" | "zipSync">;
  /** Fails unless generated files compile. TypeScript is too large for a page. */
  readonly checkTypes: ((files: Files, runtime: Files) => void) | undefined;
}
