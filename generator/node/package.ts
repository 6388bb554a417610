import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Loads a library on the spot, which `import` cannot do within a synchronous function. */
export const load: (name: string) => unknown = createRequire(import.meta.url);

const root = dirname(createRequire(import.meta.url).resolve("kermack/package.json"));

/** Where a file of this copy of Kermack lies. */
export const packagePath = (...parts: string[]): string => join(root, ...parts);
