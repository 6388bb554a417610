import { fail, KermackError, type Reporter } from "../../diagnostics/diagnostic.js";
import { Source, type Span } from "../../diagnostics/source.js";
import { decode } from "../../syntax/decode.js";

/** A file by its path from the manuscript's folder. Throws a KermackError to say why not. */
export type ReadFile = (path: string) => string | Uint8Array | undefined;

/** Of all files together. One that is read twice counts twice. */
export const MAX_MANUSCRIPT_BYTES = 2_000_000;
const MAX_FILES = 1000;

export interface TexFile {
  /** From the manuscript's folder. */
  readonly path: string;
  readonly source: Source;
}

export const folderOf = (path: string): string =>
  path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

/** A path without `.` and `..`, unless it leaves the folder or names a command. */
function pathWithin(folder: string, path: string): string | undefined {
  if (/^[/~]|[|:\\\p{Cc}]/u.test(path)) return undefined;
  const parts: string[] = [];
  for (const part of (folder + path).split("/")) {
    if (part === ".." && !parts.pop()) return undefined;
    if (!["", ".", ".."].includes(part)) parts.push(part);
  }
  return parts.join("/");
}

/** The files of one manuscript. */
export class Files {
  private bytes = 0;
  private requests = 0;

  constructor(
    private readonly mainName: string,
    private readonly readFile: ReadFile | undefined,
    private readonly reporter: Reporter,
  ) {}

  main(content: string | Uint8Array): TexFile {
    return this.file(this.mainName.slice(folderOf(this.mainName).length), content, undefined);
  }

  /** What `\input` names, from the first of some folders that has it. Warns if none does. */
  input(name: string, folders: readonly string[], span: Span): TexFile | undefined {
    const endings = name.endsWith(".tex") ? [""] : [".tex", ""];
    const paths = folders.flatMap((folder) =>
      endings.flatMap((ending) => pathWithin(folder, name + ending) ?? []),
    );
    if (paths.length === 0)
      return this.leaveOut(span, `\`${name}\` is not a file within the manuscript's folder`);
    return this.firstOf(paths, span, `there is no file \`${name}\``);
  }

  /** A package of the author's own. Most packages are TeX's, so a missing one is no news. */
  style(name: string, span: Span): TexFile | undefined {
    const path = pathWithin("", `${name}.sty`);
    return path ? this.firstOf([path], span, undefined) : undefined;
  }

  private firstOf(paths: string[], span: Span, ifMissing: string | undefined): TexFile | undefined {
    if (++this.requests > MAX_FILES)
      fail("limit", span, `a manuscript may name at most ${MAX_FILES} files`, "Name fewer.");
    for (const path of new Set(paths)) {
      let content;
      try {
        content = this.readFile?.(path);
      } catch (error) {
        if (!(error instanceof KermackError)) throw error;
        return this.leaveOut(span, error.diagnostics[0]!.message);
      }
      if (content !== undefined) return this.file(path, content, span);
    }
    return ifMissing ? this.leaveOut(span, ifMissing) : undefined;
  }

  private leaveOut(span: Span, cause: string): undefined {
    this.reporter.report(
      "manuscript-source",
      span,
      `${cause}, so it was left out`,
      "If it holds macros or a part of the model, copy it into the manuscript's folder.",
    );
    return undefined;
  }

  private file(path: string, content: string | Uint8Array, span: Span | undefined): TexFile {
    this.bytes += content.length;
    if (this.bytes > MAX_MANUSCRIPT_BYTES)
      fail(
        "limit",
        span,
        `${this.mainName} is larger than ${MAX_MANUSCRIPT_BYTES / 1e6} MB with the files it reads`,
        "Import the chapter that holds the model.",
      );
    const text = typeof content === "string" ? content : decode(content).text;
    return { path, source: new Source(folderOf(this.mainName) + path, text) };
  }
}
