import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { numberOf, parseName, splitAtEquals } from "../model/options.js";
import type { Varied } from "../sweep/design.js";
import { listOf } from "./solver-flags.js";

const MAX_COUNT = 1e7;

/** Reads `NAME=A,B,C`, or `NAME=LO:HI` with an optional `:COUNT` and `:log`. */
export function parseVaried(model: Model, origin: string, text: string): Varied {
  const usage = (problem: string): never =>
    fail(
      "usage",
      undefined,
      `${origin} ${text}: ${problem}`,
      "Write NAME=LO:HI:COUNT, NAME=LO:HI:COUNT:log or NAME=A,B,C.",
    );
  const [left, ...rest] = splitAtEquals(text);
  const right = rest.length > 0 ? rest.join("=") : usage("there is no `=`");
  const name = parseName(model, origin, left!);
  const parts = right.split(":").map((part) => part.trim());
  const isLog = parts.length > 2 && parts.at(-1)!.toLowerCase() === "log" && !!parts.pop();
  const numbers = (parts.length > 1 ? parts : listOf(origin, right)).map((part) =>
    numberOf(model, origin, part),
  );
  if (parts.length === 1)
    return {
      name,
      list: numbers,
      count: numbers.length,
      low: Math.min(...numbers),
      high: Math.max(...numbers),
      isLog,
    };
  const [low, high, count] = numbers as [number, number, number?];
  if (
    parts.length > 3 ||
    (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_COUNT))
  )
    usage("COUNT must be a whole number from 1 to 10 million");
  if (isLog && !(low > 0 && high > 0)) usage("a logarithmic range needs positive ends");
  return { name, low, high, count, isLog };
}
