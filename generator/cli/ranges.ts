import { range } from "../algebra/matrix.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { parseName } from "../model/options.js";
import { listOf, numberOf } from "./solver-flags.js";

const MAX_COUNT = 1e7;

/** A name with its values, or with only the ends of a range. */
export interface Varied {
  readonly name: string;
  readonly values: number[] | undefined;
  readonly low: number;
  readonly high: number;
  readonly isLog: boolean;
}

/** Reads `NAME=A,B,C`, or `NAME=LO:HI` with an optional `:COUNT` and `:log`. */
export function parseVaried(model: Model, origin: string, text: string): Varied {
  const usage = (problem: string): never =>
    fail(
      "usage",
      undefined,
      `${origin} ${text}: ${problem}`,
      "Write NAME=LO:HI:COUNT, NAME=LO:HI:COUNT:log or NAME=A,B,C.",
    );
  const [, left, right] = /^([^=]*)=(.*)$/s.exec(text) ?? usage("there is no `=`");
  const name = parseName(model, origin, left!);
  const parts = right!.split(":").map((part) => part.trim());
  const isLog = parts.length > 2 && parts.at(-1)!.toLowerCase() === "log" && !!parts.pop();
  const numbers = (parts.length > 1 ? parts : listOf(origin, right!)).map((part) => numberOf(model, origin, part));
  if (parts.length === 1)
    return { name, values: numbers, low: Math.min(...numbers), high: Math.max(...numbers), isLog };
  const [low, high, count] = numbers as [number, number, number?];
  if (parts.length > 3 || (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_COUNT)))
    usage("COUNT must be a whole number from 1 to 10 million");
  if (isLog && !(low > 0 && high > 0)) usage("a logarithmic range needs positive ends");
  const at = (share: number): number =>
    Number((isLog ? low * (high / low) ** share : low + (high - low) * share).toPrecision(15));
  return {
    name,
    values:
      count === undefined
        ? undefined
        : range(count).map((k) => (k === 0 ? low : k === count - 1 ? high : at(k / (count - 1)))),
    low,
    high,
    isLog,
  };
}
