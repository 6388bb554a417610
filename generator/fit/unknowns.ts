import type { Setup } from "../../runtime/core/options.js";
import type { Values } from "../../runtime/core/values.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { numberOf, parseName, splitAtEquals } from "../model/options.js";
import { refuseRepeats } from "../model/repeats.js";

const LOWEST_ORDER = 0.05;

/**
 * A quantity to estimate. The search runs over its coordinate: its logarithm if it is positive, and
 * else itself.
 */
export interface Unknown {
  readonly name: string;
  readonly isState: boolean;
  readonly isLog: boolean;
  /** These three are coordinates. */
  readonly low: number;
  readonly high: number;
  readonly start: number;
  /** A change of the coordinate that would be large. */
  readonly scale: number;
}

export const valueAt = ({ isLog }: Pick<Unknown, "isLog">, coordinate: number): number =>
  isLog ? Math.exp(coordinate) : coordinate;

export function setupAt(unknowns: readonly Unknown[], point: readonly number[]): Setup {
  const group = (isState: boolean): object =>
    Object.fromEntries(
      unknowns.flatMap((own, k) =>
        own.isState === isState ? [[own.name, valueAt(own, point[k]!)]] : [],
      ),
    );
  return { params: group(false), initial: group(true) };
}

/** The lower bound where none is given. A value keeps its sign unless it is negative. */
function usualLow(given: number, isOrder: boolean): number {
  if (isOrder) return LOWEST_ORDER;
  return given < 0 ? -Infinity : 0;
}

/** The spec's value if it is in range, or else the range's middle, or else its one finite end. */
function firstGuess(given: number, low: number, high: number): number {
  if (given >= low && given <= high) return given;
  const middle = low > 0 ? Math.sqrt(low * high) : (low + high) / 2;
  return Number.isFinite(middle) ? middle : Math.min(high, Math.max(low, given));
}

/** Reads `NAME` or `NAME=LO:HI`, where either bound may be left out. */
function unknownOf(model: Model, { p, parameters, states }: Values, text: string): Unknown {
  const [left, right, ...rest] = splitAtEquals(text);
  const name = parseName(model, "--estimate", left!);
  const given = p[(parameters.get(name) ?? states.get(name))!.at]!;
  const isOrder = [model.derivative.dimension, ...model.states.map(({ order }) => order)].some(
    (own) => own.kind === "symbol" && own.name === name,
  );
  const bounds = (right ?? ":")
    .split(":")
    .map((part) => (part.trim() ? numberOf(model, "--estimate", part) : undefined));
  const low = bounds[0] ?? usualLow(given, isOrder);
  const high = Math.min(bounds[1] ?? Infinity, isOrder ? 1 : Infinity);
  if (rest.length > 0 || bounds.length !== 2 || !(low < high)) {
    const help = "Write NAME or NAME=LO:HI with LO below HI. Set the first guess with --set.";
    fail("usage", undefined, `--estimate ${text} gives no range`, help);
  }
  const isLog = low > 0 || (bounds[0] === undefined && low === 0 && given > 0);
  const start = firstGuess(given, low, high);
  if (!Number.isFinite(start))
    fail(
      "missing-value",
      undefined,
      `\`${name}\` has no value to start from`,
      `Give it one, or a range: --estimate ${name}=LO:HI.`,
    );
  const to = isLog ? Math.log : (value: number): number => value;
  return {
    name,
    isState: states.has(name),
    isLog,
    low: to(low),
    high: to(high),
    start: to(start),
    scale: isLog ? 1 : Math.min(high - low, Math.abs(start) || Infinity, Math.abs(start) + 1),
  };
}

/** `values` holds the spec's own values. */
export function unknownsOf(model: Model, values: Values, texts: readonly string[]): Unknown[] {
  const unknowns = texts
    .flatMap((text) => (splitAtEquals(text).length > 1 ? [text] : text.split(/,(?![^[]*\])/)))
    .map((text) => unknownOf(model, values, text));
  refuseRepeats(unknowns, "estimated");
  return unknowns.length
    ? unknowns
    : fail("usage", undefined, "there is nothing to estimate", "Add --estimate NAME.");
}
