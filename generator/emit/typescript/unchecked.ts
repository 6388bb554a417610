import type { Files } from "../../host/host.js";

const MAX_CHECKED_CHARACTERS = 240_000;

/** TypeScript takes time with the square of a function's length, and gives up on the longest. */
export const isCheckable = (files: Files): boolean =>
  [...files].every(([path, { length }]) => path === "wasm.ts" || length <= MAX_CHECKED_CHARACTERS);

/** Keeps the user's compiler from checking a module. Its types still hold for callers. */
export const unchecked = (files: Files): Files =>
  new Map([...files].map(([path, text]) => [path, `// @ts-nocheck\n${text}`]));
