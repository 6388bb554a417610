import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Model } from "../model.js";
import { GroupValues } from "./group-values.js";
import { type Mixing, mixingsOf, populationPowers } from "./mixing.js";

/** Of more groups than this, the first stand for all. */
const MAX_GROUPS = 200;
/** Surveys miss reciprocity by up to this share of all contacts between groups. */
const SURVEY_MISMATCH = 0.25;

interface Mismatch {
  /** How much of the contacts between groups is not matched in the other direction, from 0 to 1. */
  readonly share: number;
  /** How many pairs of groups that rests on, counting those with few contacts less. */
  readonly pairs: number;
}

/** `contacts(i, j)` is the total that group i has with group j. */
function mismatchOf(size: number, contacts: (i: number, j: number) => number): Mismatch {
  let unmatched = 0;
  let all = 0;
  let squares = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const there = contacts(i, j);
      const back = contacts(j, i);
      unmatched += Math.abs(there - back);
      all += there + back;
      squares += (there + back) ** 2;
    }
  }
  return { share: unmatched / all, pairs: all ** 2 / squares };
}

/** The fewer the pairs, the more easily a survey's noise favours the transpose by chance. */
function favoursTranspose(used: Mismatch, transposed: Mismatch): boolean {
  const chance = 1 / Math.sqrt(used.pairs);
  const clearly = (1.2 + 1.5 * chance) * transposed.share + 0.2 * chance;
  return transposed.share <= SURVEY_MISMATCH && used.share > clearly;
}

function checkMixing(model: Model, mixing: Mixing, values: GroupValues, reporter: Reporter): void {
  const { matrix, receiver, source, span } = mixing;
  const axis = matrix.axes[0]!;
  const populations = values.populations(axis, mixing.cofactors);
  if (!populations) return;
  const powers = populationPowers(model, mixing, populations);
  // Without a division by either population, the matrix is taken as contacts of the receiver.
  const excess = powers.receiver - powers.source;
  if (![-1, 0, 1].includes(excess)) return;
  const perPersonOf = excess < 0 ? source : receiver;
  const isByRow = matrix.args[0]!.key === perPersonOf.key;

  const entry = values.matrix(matrix.name);
  const { sizes } = populations;
  const size = Math.min(axis.size, MAX_GROUPS);
  const byRow = mismatchOf(size, (i, j) => sizes[i]! * entry(i, j));
  const byColumn = mismatchOf(size, (i, j) => sizes[i]! * entry(j, i));
  const [used, transposed] = isByRow ? [byRow, byColumn] : [byColumn, byRow];
  if (!favoursTranspose(used, transposed)) return;

  const [i, j] = matrix.args.map(
    (subscript) => (subscript.key === source.key ? source : receiver).name,
  );
  const percent = ({ share }: Mismatch): string => `${Math.round(100 * share)}%`;
  const message =
    `\`${matrix.name}\` would be reciprocal only if transposed: with the populations of ` +
    `${populations.origin}, contacts between groups differ in the two directions by ` +
    `${percent(used)} as it is used, and by ${percent(transposed)} if transposed`;
  const help =
    `Write \`${matrix.name}[${j}, ${i}]\` for \`${matrix.name}[${i}, ${j}]\`, ` +
    `or transpose its numbers.`;
  reporter.report("transposed-contacts", span, message, help);
}

/** Group i has as many contacts with group j as j has with i: N_i C_ij = N_j C_ji. */
export function checkReciprocity(model: Model, reporter: Reporter): void {
  const values = new GroupValues(model);
  const seen = new Set<string>();
  for (const mixing of mixingsOf(model)) {
    if (seen.has(mixing.matrix.key)) continue;
    seen.add(mixing.matrix.key);
    checkMixing(model, mixing, values, reporter);
  }
}
