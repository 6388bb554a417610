import { type ImportedManuscript, importManuscript } from "../manuscript/import.js";
import { MAX_MANUSCRIPT_BYTES } from "../manuscript/read/files.js";
import { nativePath, readStart, withFile } from "./files.js";
import { manuscriptFiles } from "./read-manuscript.js";

export function importManuscriptFile(
  path: string,
  { system, infected }: { system?: string; infected?: string[] },
): ImportedManuscript {
  const content = withFile("read", path, () =>
    readStart(nativePath(path), MAX_MANUSCRIPT_BYTES + 1),
  );
  const names = infected?.join().match(/(?:[^\s,;{]|\{[^}]*\})+/g) ?? undefined;
  return importManuscript(content, {
    name: path,
    readFile: manuscriptFiles(path),
    system,
    infected: names,
  });
}
