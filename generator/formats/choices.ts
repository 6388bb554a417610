import { didYouMean, listed } from "../../runtime/core/suggest.js";

const MAX_LISTED = 100;

/** A remedy that suggests and lists the names that there are. */
export function choicesFor(name: string, names: readonly string[], what: string): string {
  if (names.length === 0) return `There are no ${what}.`;
  const listing = `The ${what} are: ${listed(names, MAX_LISTED)}.`;
  return `${didYouMean(name, names) ?? ""} ${listing}`.trim();
}
