// Which turns of independent loops run at once. Each keeps its own order of operations, so the
// results are those of the loops as they are written.
import type { Local, Range, Statement } from "../../lower/routine.js";
import { allStatements, entriesReadIn, follows, sizeOf } from "../../lower/walk.js";

/** One of the turns, or one of the two runs, that some code works on at once. */
export interface Turn {
  /** By the name of a counter: how far this turn is ahead of it. */
  readonly shifts: ReadonlyMap<string, number>;
  readonly run: number;
}

const ONLY_TURN: Turn = { shifts: new Map(), run: 0 };
export const ONE_RUN: readonly Turn[] = [ONLY_TURN];
export const BOTH_RUNS: readonly Turn[] = [ONLY_TURN, { ...ONLY_TURN, run: 1 }];

/** The vector registers that V8 has to spare on x86-64, where they are fewest. */
const REGISTERS = 13;
const MAX_TURNS_WITHOUT_SUMS = 4;
/** A body is repeated for further turns only up to this size. */
const MAX_REPEATED_SIZE = 400;
/** Inner loops with no more turns than this are too short to run on their own. */
const MAX_UNROLLED_TURNS = 8;

type Loop = Extract<Statement, { readonly kind: "loop" }>;

/** A loop's turns in tiles: some whole ones, and then the rest. */
export interface Tiling {
  /** The body inside any short inner loops, whose turns are all in each tile. */
  readonly body: readonly Statement[];
  readonly wholeTiles: number;
  /** How far the counter moves for each tile. */
  readonly stride: number;
  /** The turns of the tile that starts this far ahead of the counter. */
  readonly turnsFrom: (first: number, count: number) => Turn[];
  readonly rest: number;
}

function countOf({ from, to, isIndependent }: Range): number | undefined {
  return isIndependent && to.kind === "number" ? to.value.toNumber() - from : undefined;
}

function turnsOf({ counter }: Range, first: number, count: number, inner: readonly Turn[]): Turn[] {
  return Array.from({ length: count }).flatMap((_, step) =>
    inner.map(({ shifts }) => ({
      shifts: new Map([...shifts, [counter.name, first + step]]),
      run: 0,
    })),
  );
}

/** The turns of the independent loops that make up a body. Undefined if they are too many. */
function unrolled(
  body: readonly Statement[],
): { turns: readonly Turn[]; body: readonly Statement[] } | undefined {
  const only = body.length === 1 && body[0]!.kind === "loop" ? body[0]! : undefined;
  const count = only && countOf(only.range);
  if (!only || count === undefined) return { turns: ONE_RUN, body };
  const inner = unrolled(only.body);
  if (!inner || count * inner.turns.length > MAX_UNROLLED_TURNS) return undefined;
  return { turns: turnsOf(only.range, only.range.from, count, inner.turns), body: inner.body };
}

/** The locals that gather the `lesser` or `greater` of all turns. */
export function extremesIn(body: readonly Statement[]): { local: Local; operator: string }[] {
  return allStatements(body).flatMap((statement) => {
    if (statement.kind !== "assign") return [];
    const { target, value } = statement;
    if (target.kind !== "local" || value.kind !== "operation") return [];
    const { operator } = value;
    return operator === "lesser" || operator === "greater" ? [{ local: target, operator }] : [];
  });
}

/** What one vector holds in a loop that sums: V8 does all of a turn's loads before it adds. */
function registersFor({ body }: Loop, counter: Local): number {
  const loads = entriesReadIn(body).filter(({ at }) => follows(at, counter));
  return body.length + loads.length;
}

function turnsAtOnce(body: readonly Statement[], counter: Local): number {
  const loops = allStatements(body).filter((own) => own.kind === "loop");
  const innermost = loops.filter((own) => own.body.every(({ kind }) => kind === "assign"));
  const registers = Math.max(...innermost.map((own) => registersFor(own, counter)));
  const vectors = innermost.length ? REGISTERS / registers : MAX_TURNS_WITHOUT_SUMS / 2;
  return 2 * Math.max(1, Math.floor(Math.min(vectors, MAX_REPEATED_SIZE / sizeOf(body))));
}

/** Undefined for a loop that must run turn by turn, or whose inner loops are long enough. */
export function tilingOf({ range, body }: Loop): Tiling | undefined {
  const count = countOf(range);
  const inner = count === undefined ? undefined : unrolled(body);
  if (!count || !inner?.turns.length) return undefined;
  const most = Math.max(1, Math.floor(turnsAtOnce(inner.body, range.counter) / inner.turns.length));
  // Tiles are of about one size, and an odd number of turns would leave half a vector idle.
  const balanced = Math.ceil(count / Math.ceil(count / most));
  const stride = balanced + ((balanced * inner.turns.length) % 2);
  return {
    body: inner.body,
    wholeTiles: Math.floor(count / stride),
    stride,
    turnsFrom: (first, length) => turnsOf(range, first, length, inner.turns),
    rest: count % stride,
  };
}
