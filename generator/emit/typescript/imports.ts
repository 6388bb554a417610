/** What routines may need of the runtime, by the file that has it. */
const SOURCES = {
  "core/fill": ["fill", "fillAll", "spans"],
  "core/inputs": ["Pieces"],
  "numerics/bits": ["fromHighWord", "highWord"],
  "numerics/extremes": ["greater", "lesser"],
  "numerics/special": ["acting", "digamma", "gammaFunction", "modulo", "nonNegative", "ratio"],
} as const;

/** A function that printed code calls. */
export type Helper = (typeof SOURCES)[keyof typeof SOURCES][number];

export function importsOf(used: ReadonlySet<Helper>, isScript: boolean): string[] {
  // `gamma` is left free, since most models have a parameter of that name.
  const specifier = (name: Helper): string =>
    name === "gammaFunction" ? `gamma${isScript ? ":" : " as"} ${name}` : name;
  return Object.entries<readonly Helper[]>(SOURCES).flatMap(([source, names]) => {
    const needed = names.filter((name) => used.has(name)).map(specifier);
    if (needed.length === 0) return [];
    const list = `{ ${needed.join(", ")} }`;
    const path = `"./runtime/${source}.js"`;
    return [isScript ? `const ${list} = require(${path});` : `import ${list} from ${path};`];
  });
}
