// Tells what each column of a table holds, by its heading or else by its cells.
import { amountsIn } from "./amount.js";
import { anyOf, wordsOf } from "./flat-text.js";
import type { Block, Cell } from "./layout.js";
import type { Symbols } from "./symbols.js";
import { timeUnitIn } from "./units.js";

export interface Columns {
  /** The baseline comes first. */
  readonly values: readonly number[];
  readonly range: number | undefined;
  readonly meaning: number | undefined;
  readonly unit: number | undefined;
}

type Role = "value" | "range" | "meaning" | "unit" | "index" | "other";

export const VALUE = anyOf(
  /\b(?:val(?:ue|or|eur)|wert|nilai|de[gğ]er|vler)|значен|值/,
  /\b(?:estimat|baseline|default|nominal|fitted|mean\b|median)/,
);
const BASELINE = /base|default|nominal|\bused\b/i;
const INDEX = anyOf(
  /sensitiv|sensib|elastic|\b[ií]nd(?:ex|ice)|Upsilon/,
  /prcc|sobol|correlat|\bp.?val|\bsign\b/,
);
const NO_VALUES = /\bpriors?\b|\berrors?\b|converge|\bcpu\b|eigenvalue/i;
/** The first pattern that a heading matches tells its role. */
const ROLES: readonly (readonly [Role, RegExp])[] = [
  ["index", INDEX],
  ["other", /prior|distribution|initial guess|^[\d.]+ ?%$/i],
  ["other", /^(?:s\.?[de]\b|std|standard)|\b(?:error|varian[cz]|bias|rmse|ess\b|r.?hat)/i],
  ["other", /\b(?:m(?:in|ax)(?:imum)?\b|lower|upper|(?:low|high) val)|^(?:low|high)$/i],
  ["range", /^(?:(?!val|mean|median|estim|base)\S+ )?(?:range|rango|interval|faixa|bereich)/i],
  ["range", /^(?:[\d ]+% ?)?(?:bounds?|CI|CrI|HPD|confidence|credible)\b|^values? range/i],
  ["meaning", /^(?:\S+ )?(?:descri|meaning|defini|interpret|signific|explanation)/i],
  ["meaning", /^(?:bedeutung|beschreib|keterangan|açıklama)/i],
  ["value", VALUE],
  ["unit", /^(?:unit|unid|einheit|dimens|satuan|birim)/i],
  ["other", /\b(?:refs?\b|r[eé]f[eé]r|source|fuente|fonte|quelle|sumber|kaynak|citation)/i],
  ["other", /\b(?:notes?\b|remark|comment|status|proved|verdict|stab)|^(?:no\.?|#|s\/?n|year)$/i],
];
const OF_NAMES = /par[aâá]m|name|nom|variable|quantit|compartment|class/i;
const SOURCE = /^(?:assum|estimat|fitted|calibrat|calculat|this (?:study|work))|et al|\d{4}\)?$/i;

const wordCount = (cell: Cell): number => cell.flat.split("§").length - 1;

function roleOfCells(cells: readonly Cell[], symbols: Symbols): Role {
  const most = (test: (cell: Cell) => boolean): boolean =>
    cells.filter(test).length * 2 >= cells.length;
  const isRowNumbers =
    cells.length > 1 && cells.every(({ flat }, at) => parseFloat(flat) === at + 1);
  if (cells.length === 0 || isRowNumbers) return "other";
  if (most(({ flat }) => /^\[[\d, -]+\]$/.test(flat))) return "other";
  if (most(({ flat }) => /^[([][^§]*[)\]]$|^[\d.]+ ?-+ ?[\d.]+/.test(flat))) return "range";
  const isNumber = ({ flat }: Cell): boolean =>
    !/^1 ?\/ ?\(?§/.test(flat) && amountsIn(flat, symbols).some(({ names }) => names.length === 0);
  if (most(isNumber)) return "value";
  if (
    most(
      (cell) =>
        wordCount(cell) <= 3 && !/rate/i.test(cell.flat) && timeUnitIn(cell.flat) !== undefined,
    )
  )
    return "unit";
  if (most(({ flat }) => SOURCE.test(wordsOf(flat)))) return "other";
  // Verdicts repeat, and meanings do not.
  const isVaried = new Set(cells.map(({ flat }) => flat)).size * 2 > cells.length;
  return isVaried && most((cell) => wordCount(cell) > 0) ? "meaning" : "other";
}

export function columnsOf(block: Block, caption: string, symbols: Symbols): Columns {
  const { heads, rows, symbolColumn } = block;
  const cellsOf = (at: number): Cell[] =>
    rows
      .filter((row) => row[symbolColumn]?.targets.length)
      .flatMap((row) => row[at] ?? [])
      .filter(({ flat }) => /[^-\s]/.test(flat));
  const roles = heads.map((head, at): Role => {
    if (at === symbolColumn) return "other";
    return (
      ROLES.find(([, pattern]) => pattern.test(head))?.[0] ?? roleOfCells(cellsOf(at), symbols)
    );
  });
  const having = (role: Role): number[] =>
    roles.flatMap((other, at) => (other === role ? [at] : []));

  const saysValues = /parameters? values|values of (?:the )?(?:model )?param|baseline val/i.test(
    caption,
  );
  const isOfResults = (INDEX.test(caption) || NO_VALUES.test(caption)) && !saysValues;
  const hasIndices = having("index").length > 0;
  const holdsValues = (at: number): boolean => {
    const isSigned = cellsOf(at).some(({ flat }) => /^[-+] ?[\d.]/.test(flat));
    if (!VALUE.test(heads[at]!)) return !isOfResults && !hasIndices && !isSigned;
    if (!INDEX.test(caption) || hasIndices) return true;
    return saysValues && !isSigned;
  };
  // Under another heading, a few words may well be a result, such as "no bound found".
  const holdsMeanings = (at: number): boolean => {
    const head = heads[at]!;
    const isNamed = ROLES.some(([, pattern]) => pattern.test(head)) || OF_NAMES.test(head);
    const phrases = new Set(
      cellsOf(at)
        .map(({ flat }) => flat)
        .filter((flat) => flat.startsWith("§")),
    );
    return head === "" || isNamed || (phrases.size >= 3 && phrases.size === cellsOf(at).length);
  };
  const preference = (at: number): number => {
    if (BASELINE.test(heads[at]!)) return 0;
    return VALUE.test(heads[at]!) && !/initial/i.test(heads[at]!) ? 1 : 2;
  };
  const words = (at: number): number => cellsOf(at).reduce((sum, cell) => sum + wordCount(cell), 0);
  return {
    values: having("value")
      .filter(holdsValues)
      .sort((a, b) => preference(a) - preference(b)),
    range: isOfResults ? undefined : having("range")[0],

    meaning: having("meaning")
      .filter(holdsMeanings)
      .sort((a, b) => words(b) - words(a))[0],
    unit: having("unit")[0],
  };
}
