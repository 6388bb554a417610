import { asciiLetter } from "../syntax/characters.js";
import { labelKey } from "../syntax/labels.js";

const WORDS: Readonly<Record<string, string>> = {
  "+": "plus",
  "<": "under",
  ">": "over",
  "<=": "upto",
  ">=": "from",
};

/** A name in the characters of an id: `S[65+]` is `S_65plus`. */
export const asId = (name: string): string =>
  name
    .replace(/[\])"]/g, "")
    .replace(/[<>]=|\W/gu, (sign) => WORDS[labelKey(sign)] ?? asciiLetter(sign) ?? "_");

/** Hands out ids that are not yet taken: `k`, `k_2`, `k_3`, … */
export class Ids {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  fresh(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++)
      name = `${wanted}${wanted.endsWith("_") ? "" : "_"}${count}`;
    this.taken.add(name);
    return name;
  }
}
