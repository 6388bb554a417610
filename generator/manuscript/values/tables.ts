// Values and meanings in tables.
import type { Tabular } from "../manuscript.js";
import { plainText } from "../read/plain-text.js";
import { type Amount, amountsIn } from "./amount.js";
import { type Columns, columnsOf, VALUE } from "./columns.js";
import { entriesOf } from "./flat-text.js";
import { type Block, blocksOf, type Cell, type Row } from "./layout.js";
import {
  amountsFor,
  INITIAL,
  type Meaning,
  meaningOf,
  type Mention,
  RANK,
  withGuess,
} from "./mention.js";
import { mentionsInCell } from "./sentences.js";
import type { Symbols } from "./symbols.js";
import { timeUnitIn } from "./units.js";

export interface Findings {
  readonly mentions: Mention[];
  readonly meanings: Meaning[];
}

/** A row with symbols, joined with the rows that its description runs on in. */
interface Entry {
  readonly symbol: Cell;
  readonly cells: (Cell | undefined)[];
  /** The heading within the table that it stands under. */
  readonly group: string;
  description: string;
}

/** More columns of values than this are results. */
const MOST_SCENARIOS = 8;
const OF_PARAMETERS = /par[aâá]m|symbol/i;

function entriesIn({ rows, symbolColumn }: Block, { meaning }: Columns): Entry[] {
  const entries: Entry[] = [];
  const descriptionOf = (row: Row): string =>
    meaning === undefined ? "" : plainText(row[meaning]?.latex ?? "").replace(/^[-–—]+$/, "");
  let group = "";
  let open: Entry | undefined;
  for (const row of rows) {
    const symbol = row[symbolColumn];
    const filled = row.filter((cell) => cell?.flat);
    if (symbol?.targets.length) {
      open = {
        symbol,
        cells: [...row],
        group,
        description: descriptionOf(row) || symbol.description,
      };
      entries.push(open);
    } else if (open && !symbol?.flat && !/^\\textbf/.test(row[0]?.latex ?? "")) {
      const { cells } = open;
      open.description = `${open.description} ${descriptionOf(row)}`.trim();
      row.forEach((cell, at) => {
        if (!cells[at]?.flat) cells[at] = cell;
      });
    } else {
      open = undefined;
      if (filled.length === 1) group = plainText(filled[0]!.latex);
    }
  }
  return entries;
}

/** The value that a cell gives to each symbol of its row. */
function amountsOfCell(cell: Cell, symbol: Cell, symbols: Symbols): Amount[][] {
  const count = symbol.targets.length;
  const isInterval = count === 2 && cell.flat.startsWith("[");
  const entries = isInterval ? undefined : entriesOf(cell.flat, count);
  if (entries) return entries.map((entry) => amountsIn(entry, symbols));
  const shared = amountsIn(cell.flat, symbols).filter(({ isPicked }) => !isPicked);
  const guess = "Its row has one value for several symbols, and each was given it.";
  return symbol.targets.map(() => (symbol.flat.includes("=") ? shared : withGuess(shared, guess)));
}

function mentionsOfBlock(
  block: Block,
  columns: Columns,
  entries: readonly Entry[],
  caption: string,
  symbols: Symbols,
): Mention[] {
  const { heads } = block;
  const title = `${caption} ${heads.join(" ")}`;
  const isOfValues = VALUE.test(title) || OF_PARAMETERS.test(title) || INITIAL.test(title);
  const isDoubtful = columns.values.length > 1 && !isOfValues;
  if (columns.values.length > MOST_SCENARIOS) return [];
  const mentions: Mention[] = [];
  for (const { symbol, cells, group, description } of entries) {
    const context =
      `${INITIAL.test(description) || /reprodu/i.test(description) ? "" : title} ` +
      `${group} ${description}`;
    const mentionsAt = (column: number, scenario: string | undefined): Mention[] => {
      const cell = cells[column];
      if (!cell) return [];
      const unitCell = columns.unit === undefined ? "" : (cells[columns.unit]?.flat ?? "");
      const unitInWords = /\(([^()]*)\)$|per \w+$/.exec(description)?.[0] ?? "";
      const unit =
        timeUnitIn(`${unitCell} ${symbol.aside} ${unitInWords}`) ??
        timeUnitIn(/\(.*\)/.exec(heads[column] ?? "")?.[0] ?? "");
      const isPercent =
        /^\(?\\?%\)?$/.test(unitCell) || /\(%\)/.test(`${description} ${heads[column]}`);
      return amountsOfCell(cell, symbol, symbols).flatMap((found, at): Mention[] => {
        const target = symbol.targets[at]!;
        let amounts = found.map((amount) => ({ ...amount, unit: amount.unit ?? unit }));
        if (isPercent && /^[\d.]+$/.test(amounts[0]?.text ?? ""))
          amounts = withGuess(
            [{ ...amounts[0]!, text: `${amounts[0]!.text}%` }],
            "Its unit is given as %.",
          );
        if (symbols.states.has(target.name) && target.form === "plain" && !INITIAL.test(context)) {
          if (!OF_PARAMETERS.test(title) || /equil|steady|final|peak/i.test(title)) return [];
          amounts = withGuess(amounts, "The table does not say that this is the initial value.");
        }
        if (isDoubtful)
          amounts = withGuess(amounts, "The table may hold results, and not settings.");
        amounts = amountsFor(target, amounts, context, symbols);
        if (amounts.length === 0) return [];
        const rank = isDoubtful || amounts[0]!.isPicked ? RANK.doubtful : RANK.table;
        const { span, position } = cell;
        return [
          { name: target.name, amounts, span, position, rank, ...(scenario && { scenario }) },
        ];
      });
    };
    const isRepeated = entries.some(
      (other) =>
        other.symbol.flat === symbol.flat &&
        other.group !== group &&
        mentions.some(({ span }) => other.cells.some((cell) => cell?.span === span)),
    );
    const [baseline, ...others] = columns.values;
    const first =
      baseline === undefined ? [] : mentionsAt(baseline, isRepeated ? group : undefined);
    mentions.push(
      ...first,
      ...others.flatMap((at) => mentionsAt(at, heads[at] || `column ${at + 1}`)),
    );
    if (first.length === 0 && columns.range !== undefined)
      mentions.push(...mentionsAt(columns.range, undefined));
  }
  return mentions;
}

/** Cells that are equations themselves, such as `$S(0) = 990$`. */
function mentionsOfEquations(
  table: Tabular,
  blocks: readonly Block[],
  caption: string,
  symbols: Symbols,
): Mention[] {
  const beside = new Set(
    blocks.flatMap(({ rows, symbolColumn }) =>
      rows
        .filter((row) => row[symbolColumn]?.targets.length)
        .flatMap((row) => row.map((cell) => cell?.span)),
    ),
  );
  return table.rows.flatMap((row, at) => {
    const context = `${caption} ${row[0]?.latex ?? ""}`;
    // Over a column of results, `\alpha = 0.9` names a case.
    const isHead =
      at === 0 &&
      table.rows
        .slice(1)
        .some((other) => other.some(({ latex }) => /^\$?[-\d.]+\$?$/.test(latex.trim())));
    return row
      .filter(({ latex, span }) => !isHead && latex.includes("=") && !beside.has(span))
      .flatMap((cell) => mentionsInCell(cell, context, symbols));
  });
}

export function findingsInTable(table: Tabular, symbols: Symbols): Findings {
  const caption = plainText(table.caption);
  const blocks = blocksOf(table, symbols);
  const mentions: Mention[] = [];
  const meanings: Meaning[] = [];
  for (const block of blocks) {
    const columns = columnsOf(block, caption, symbols);
    const entries = entriesIn(block, columns);
    mentions.push(...mentionsOfBlock(block, columns, entries, caption, symbols));
    for (const { symbol, description } of entries.filter((entry) => entry.description)) {
      const named = symbol.targets.filter(({ form }) => form !== "nought");
      meanings.push(...named.map((target) => meaningOf(target, description, symbol)));
    }
  }
  return {
    mentions: [...mentions, ...mentionsOfEquations(table, blocks, caption, symbols)],
    meanings,
  };
}
