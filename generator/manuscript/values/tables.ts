// Values and meanings in tables.
import type { Tabular } from "../manuscript.js";
import { plainText } from "../read/plain-text.js";
import { type Amount, amountsIn } from "./amount.js";
import { type Columns, columnsOf, VALUE } from "./columns.js";
import { entriesOf, wordsOf } from "./flat-text.js";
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
  /** The names with a dash for a value. */
  readonly blanks: string[];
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
const OF_PARAMETERS = /par[aâá]m|symbol|quantit/i;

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

/** Gives an amount the unit that its row or column states. */
function inUnit(amount: Amount, unit: string): Amount {
  const own = { ...amount, unit: amount.unit ?? timeUnitIn(unit) };
  if (/^[ (]*\\?%[ )]*$/.test(unit) && /^[\d.]+$/.test(own.text))
    return { ...own, text: `${own.text}%` };
  if (!/10 ?\^|\b10[0, ]*0\b|thousand|million|%/.test(unit) || own.text.endsWith("%")) return own;
  return withGuess([own], `Its unit, ${unit.trim()}, has a scale that was not applied.`)[0]!;
}

/** A block of a table, with what its columns hold. */
class ValueTable {
  private readonly title: string;
  private readonly mayBeResults: boolean;

  constructor(
    private readonly heads: readonly string[],
    private readonly columns: Columns,
    caption: string,
    private readonly symbols: Symbols,
  ) {
    this.title = `${caption} ${heads.join(" ")}`;
    const isOfValues = [VALUE, OF_PARAMETERS, INITIAL].some((words) => words.test(this.title));
    this.mayBeResults = columns.values.length > 1 && !isOfValues;
  }

  mentionsOf(entries: readonly Entry[]): Mention[] {
    const { values, range } = this.columns;
    if (values.length > MOST_SCENARIOS) return [];
    const [baseline, ...others] = values;
    const firstGroups = new Map(
      entries.toReversed().map(({ symbol, group }) => [symbol.flat, group]),
    );
    const under = (scenario: string, mentions: Mention[]): Mention[] =>
      mentions.map((mention) => ({ ...mention, scenario }));
    return entries.flatMap((entry) => {
      const exact = this.mentionsAt(entry, baseline);
      const own = exact.length > 0 ? exact : this.mentionsAt(entry, range);
      const isRepeated = firstGroups.get(entry.symbol.flat) !== entry.group;
      return [
        ...(isRepeated ? under(entry.group, own) : own),
        ...others.flatMap((at) =>
          under(this.heads[at] || `column ${at + 1}`, this.mentionsAt(entry, at)),
        ),
      ];
    });
  }

  private unitOf({ symbol, cells, description }: Entry, column: number): string {
    const { unit } = this.columns;
    const inDescription = /\([^()]*\)$|per \w+$/.exec(description)?.[0];
    const inHead = /\(.*\)/.exec(this.heads[column] ?? "")?.[0];
    const inColumn = unit === undefined ? undefined : cells[unit]?.flat;
    const isUnit = (text: string | undefined): boolean =>
      !!text && !/CI|CrI|HPD|interval/.test(text);
    return wordsOf([inColumn, symbol.aside, inDescription, inHead].find(isUnit) ?? "");
  }

  private mentionsAt(entry: Entry, column: number | undefined): Mention[] {
    const cell = column === undefined ? undefined : entry.cells[column];
    if (!cell) return [];
    const { symbols, title } = this;
    const context = `${title} ${entry.group} ${entry.description}`;
    const unit = this.unitOf(entry, column!);
    return amountsOfCell(cell, entry.symbol, symbols).flatMap((found, at): Mention[] => {
      const target = entry.symbol.targets[at]!;
      let amounts = found.map((amount) => inUnit(amount, unit));
      if (symbols.states.has(target.name) && target.form === "plain" && !INITIAL.test(context)) {
        if (!OF_PARAMETERS.test(title) || /equil|steady|final|peak/i.test(title)) return [];
        amounts = withGuess(amounts, "The table does not say that this is the initial value.");
      }
      if (this.mayBeResults)
        amounts = withGuess(amounts, "The table may hold results, and not settings.");
      amounts = amountsFor(target, amounts, context, symbols);
      if (amounts.length === 0) return [];
      const rank = this.mayBeResults || amounts[0]!.isPicked ? RANK.doubtful : RANK.table;
      return [{ name: target.name, amounts, span: cell.span, position: cell.position, rank }];
    });
  }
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
  const blanks: string[] = [];
  for (const block of blocks) {
    const columns = columnsOf(block, caption, symbols);
    const entries = entriesIn(block, columns);
    mentions.push(...new ValueTable(block.heads, columns, caption, symbols).mentionsOf(entries));
    const dashed = entries.filter(({ cells }) =>
      /^-+$/.test(cells[columns.values[0] ?? -1]?.flat ?? ""),
    );
    blanks.push(...dashed.flatMap(({ symbol }) => symbol.targets.map(({ name }) => name)));
    for (const { symbol, description } of entries.filter((entry) => entry.description)) {
      const named = symbol.targets.filter(({ form }) => form !== "nought");
      meanings.push(...named.map((target) => meaningOf(target, description, symbol)));
    }
  }
  return {
    mentions: [...mentions, ...mentionsOfEquations(table, blocks, caption, symbols)],
    meanings,
    blanks,
  };
}
