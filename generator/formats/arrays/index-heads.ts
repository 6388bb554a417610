import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Row } from "../rows.js";
import { type Grid, isNamed } from "./grid.js";
import { formOf } from "./label-forms.js";
import { doubt } from "./layout.js";

/** Fewer letters than this abbreviate too many names. */
const MIN_ABBREVIATION = 3;

/** The names that an index has alone. In `C[age, age]`, the word `age` is not one of them. */
function namesOf({ axes, use }: Grid, place: number): string[] {
  const { name } = axes[place]!;
  const variable = use.variables[place]!;
  const isOwnVariable = variable !== name && variable !== `${name}_${place + 1}`;
  const isAlone = axes.filter((axis) => axis.name === name).length === 1;
  return [...(isOwnVariable ? [variable] : []), ...(isAlone ? [name] : [])];
}

/** Whether a word is a name with letters left out, as `part` and `cnt` are. */
function abbreviates(word: string, name: string): boolean {
  const short = formOf(word);
  const long = formOf(name);
  if (short.length < MIN_ABBREVIATION || short[0] !== long[0]) return false;
  let found = 0;
  for (const letter of long) if (letter === short[found]) found++;
  return found === short.length;
}

/** Whether a head names one index, in full or by an abbreviation that fits no other. */
export function namesIndex(grid: Grid, head: string, place: number): boolean {
  const { axes } = grid;
  const words = [head, ...head.split(/[\s_.-]+/)];
  const placesBy = (fits: (word: string, name: string) => boolean): number[] =>
    [...axes.keys()].filter((at) =>
      namesOf(grid, at).some((name) => words.some((word) => fits(word, name))),
    );
  const named = placesBy(isNamed);
  if (named.length > 0 || axes.length === 1) return named.includes(place);
  const isIndex = (word: string): boolean => axes.some(({ name }) => isNamed(word, name));
  const abbreviated = placesBy((word, name) => !isIndex(word) && abbreviates(word, name));
  return abbreviated.length === 1 && abbreviated[0] === place;
}

/** What the heads of a table with labels across its columns say of its indices. */
export interface SideNames {
  /** The heads of the columns of labels. */
  readonly heads: readonly string[];
  /** Whether a cell names the index that runs across. */
  readonly namesAcross: boolean;
  readonly warnings: readonly Diagnostic[];
}

/**
 * The corner cell names the rows. But where pandas names both sides, the corner names the columns,
 * and a line of its own below names the rows.
 */
export function sideNames(
  grid: Grid,
  top: Row,
  across: number,
  values: readonly number[],
): SideNames {
  const heads = grid.headsIn(top);
  const plain = { heads, namesAcross: false, warnings: [] };
  const start = Math.min(...values);
  const next = grid.table.rows.find(({ line, isComment }) => line > top.line && !isComment);
  if (!next?.cells.some(Boolean) || next.cells.slice(start).some(Boolean)) return plain;

  const namesAny = (head: string): boolean => grid.axes.some((_, at) => namesIndex(grid, head, at));
  const corner = heads.slice(0, start).find(namesAny);
  const namesRows = next.cells.some(namesAny);
  if (!namesRows && corner === undefined) return plain;
  const { name } = grid.axes[across]!;
  const mayBeTurned = grid.axes.some((axis, at) => at !== across && axis.name === name);
  const below = next.cells.find(Boolean)!;
  const message =
    `\`${corner}\` is taken to name the columns and ` +
    `\`${below}\` the rows, but it may name the rows`;
  const help = `Name a variable of \`${grid.use.name}\` after \`${below}\`, or remove that line.`;
  return {
    heads: heads.map((head, at) => (at < start ? (next.cells[at] ?? "") : head)),
    namesAcross: corner !== undefined && namesIndex(grid, corner, across),
    warnings: mayBeTurned && !namesRows ? [doubt(grid.spanOf(next), message, help)] : [],
  };
}
