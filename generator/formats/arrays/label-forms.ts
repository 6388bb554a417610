import { labelKey, labelText } from "../../syntax/labels.js";
import { unaccented } from "../../syntax/names.js";

const AGE_PREFIX =
  /^(?:(?:contact[ _.])?age[ds]?[ _.]?(?:group)?|group|[agvxy])[ _.]*(?=[\d<>[]|under|over)/;
const YEARS = /(?<=[\d+])[ _]?(?:years?(?: old)?|yrs?|y)(?![a-z])/g;
const OPEN_END = /^(\d+)[ _]?(?:\+|p|plus|(?:and|or|&)[ _]?(?:over|older|above|more|up))$/;
/** R turns each sign in a head into a dot: `X65.` was `65+`, and `X.0.18.` was `[0,18)`. */
const DOTTED_OPEN_END = /^(\d+)\.(?:inf\.)?$/;
const DOTTED_INTERVAL = /^(\d+)\.{1,2}(\d+)\.$/;

/** A band of ages as `0-4` or `65+`, or a number, in whichever way a table writes it. */
function bandOf(text: string): string | undefined {
  const band = text.replace(AGE_PREFIX, "").replace(YEARS, "").trim();
  const numbersIn = (pattern: RegExp): number[] => pattern.exec(band)?.slice(1).map(Number) ?? [];
  const range = (low: number, high: number): string => (low === high ? `${low}` : `${low}-${high}`);

  const [single] = numbersIn(/^(\d+)$/);
  if (single !== undefined) return `${single}`;
  const [low, high] = numbersIn(/^\[?(\d+)[ _]?(?:-|_|\.|,|to)[ _]?(\d+)\]?$/);
  if (high !== undefined) return range(low!, high);
  const [from, below] = [/^\[(\d+), ?(\d+)\)$/, DOTTED_INTERVAL].flatMap(numbersIn);
  if (below !== undefined) return range(from!, below - 1);
  const [under] = numbersIn(/^(?:<|under|less than|lt)[ _]?(\d+)$/);
  if (under !== undefined) return range(0, under - 1);
  const [atMost] = numbersIn(/^<= ?(\d+)$/);
  if (atMost !== undefined) return range(0, atMost);
  const openEnds = [OPEN_END, DOTTED_OPEN_END, /^(?:>=|ge) ?(\d+)$/, /^\[(\d+), ?inf[\])]$/];
  const [atLeast] = openEnds.flatMap(numbersIn);
  return atLeast === undefined ? undefined : `${atLeast}+`;
}

export const isPlainNumber = (cell: string): boolean =>
  /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(cell);

/** What the usual ways to write one label share: `00-04`, `0 to 4` and `<5`; `São_Paulo`. */
export function formOf(label: string): string {
  const text = labelText(label);
  if (isPlainNumber(text)) return String(Number(text));
  const plain = text.replace(/[^ -~]/g, (character) => labelKey(character) || " ").toLowerCase();
  // A sign tells `A+` from `A-`, while a hyphen within a name tells nothing.
  const letters = plain.replace(/[^\p{L}\p{N}+<>=-]|-(?=\p{L})/gu, "");
  const spelled = letters.replace(/\p{L}/gu, (letter) => unaccented(letter) ?? letter);
  return bandOf(plain) ?? spelled;
}

/** The number at which a label such as `5-9` or `X2` starts, or NaN. */
export const startOf = (label: string): number => Number(/\d+(?:\.\d+)?/.exec(formOf(label))?.[0]);

export const isBand = (label: string): boolean => /^\d+(?:-\d+|\+)$/.test(formOf(label));

/** The last age of a band, which is infinite for `65+`. */
export const endOf = (band: string): number => Number(formOf(band).split("-")[1] ?? Infinity);

/** Whether heads only count places, from 0 or from 1. */
export function countsPlaces(heads: readonly string[]): boolean {
  const starts = heads.map(startOf);
  return starts[0]! <= 1 && starts.every((start, at) => start === starts[0]! + at);
}

/** Whether heads stand in the order of the numbers in them. */
export function rises(heads: readonly string[]): boolean {
  const starts = heads.map(startOf);
  return starts.every((start, at) => start > (starts[at - 1] ?? -1));
}
