/** An object with a value for each name. Any name is an own property, `__proto__` too. */
export function byName<T>(names: readonly string[], valueOf: (at: number) => T): Record<string, T> {
  return Object.fromEntries(names.map((name, at) => [name, valueOf(at)]));
}
