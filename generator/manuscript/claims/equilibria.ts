// Printed equilibria: tuples, and marked coordinates such as `S^* = …`.
import { itemsIn } from "../../syntax/latex/math.js";
import { isNumber, type Meanings, type Reading } from "./glossary.js";
import { type Marked, type Place, type Statement } from "./paper.js";
import type { Reproduction } from "./reproduction.js";
import type { Sheet } from "./sheet.js";
import { isOfThirdKind, placeNamedIn } from "./words.js";

const isZero = (latex: string): boolean => latex.trim() === "0";

/** Where the paper says what a mark such as the star, or a name such as E_0, stands for. */
interface Usage {
  readonly sign: string;
  readonly place: Place;
  readonly position: number;
}

export class Equilibria {
  private readonly usages: Usage[] = [];

  constructor(
    private readonly sheet: Sheet,
    private readonly reproduction: Reproduction,
  ) {}

  find(): void {
    const { statements } = this.sheet.paper;
    for (const statement of statements) this.readTuples(statement);
    for (const statement of statements) this.readCoordinate(statement);
  }

  /** What a mark or a name stood for when it was last explained, or is first explained later. */
  placeOf(sign: string | undefined, { position }: Statement): Place | undefined {
    const usages = this.usages
      .filter((one) => one.sign === sign)
      .sort((a, b) => a.position - b.position);
    return (usages.findLast((one) => one.position <= position) ?? usages[0])?.place;
  }

  /** The names in a formula about one equilibrium. */
  meanings(place: Place, at: Statement, ownMark?: string): Meanings {
    return (name) => {
      if (name === this.reproduction.name) return "R0";
      const marked = this.markedBy(name);
      if (!marked) return undefined;
      const { stem, mark } = marked;
      const usual = mark === "0" ? "dfe" : place;
      const own = mark === ownMark ? place : (this.placeOf(mark, at) ?? usual);
      return own === "dfe" || place === "dfe" ? `dfe(${stem})` : `${stem}_star`;
    };
  }

  private markedBy(name: string | undefined): Marked | undefined {
    return name === this.reproduction.name ? undefined : this.sheet.paper.marked.get(name ?? "");
  }

  /** The states that a tuple of names lists, such as `(S^*, I^*, R^*)`. */
  private headOf(entries: readonly string[]): Marked[] | undefined {
    const { paper } = this.sheet;
    const head = entries.flatMap((latex) => {
      const { name = "", args = [] } = paper.nameIn(latex) ?? {};
      const one = paper.names.has(name) ? { stem: name, mark: "" } : paper.marked.get(name);
      return one && args.length === 0 && paper.model.states.includes(one.stem) ? [one] : [];
    });
    return head.length === entries.length ? head : undefined;
  }

  private readTuples(statement: Statement): void {
    const { sheet } = this;
    const { states, infected } = sheet.paper.model;
    const { formula, left, rights, position } = statement;
    if (sheet.paper.values.used.has(formula) || isOfThirdKind(formula)) return;
    const tuples = [left, ...rights.map(({ latex }) => latex)].flatMap((latex) => {
      const rows = itemsIn(latex);
      return rows?.length === 1 && rows[0]!.length > 1 ? [rows[0]!] : [];
    });
    const head = tuples.map((entries) => this.headOf(entries)).find(Boolean);
    const order = head?.map(({ stem }) => stem) ?? states;
    const said = placeNamedIn(formula.lead);
    const remember = (place: Place): void => {
      for (const sign of [head?.[0]!.mark, statement.name])
        if (sign) this.usages.push({ sign, place, position });
    };
    const points = tuples.filter((entries) => !this.headOf(entries));
    if (head && points.length === 0 && said) remember(said);
    if (!head && (!statement.name || statement.args.includes("0"))) return;
    const isSpokenOf = !!said || /equilibri|steady/i.test(formula.lead + formula.section);
    for (const entries of points) {
      if (entries.length !== order.length) {
        if (said)
          sheet.omit(statement, `it has ${entries.length} entries for ${order.length} states`);
        continue;
      }
      const ofInfected = entries.filter((_, at) => infected.includes(order[at]!));
      const zeros = entries.filter(isZero).length;
      const isFree = ofInfected.length > 0 && ofInfected.every(isZero);
      const isNumeric = entries.every(isNumber);
      // The origin, a point on the boundary and an initial state are none of our two equilibria.
      if (zeros === entries.length || (isNumeric && !isSpokenOf)) continue;
      if (!isFree && (zeros > 0 || !(isSpokenOf || head))) {
        if (said) sheet.omit(statement, `its zeros do not fit the order (${order.join(", ")})`);
        continue;
      }
      if (!isFree && head && ["", "0"].includes(head[0]!.mark) && said !== "endemic") continue;
      remember(isFree ? "dfe" : "endemic");
      this.addTuple(statement, entries, order, isFree ? "dfe" : "endemic", head);
    }
  }

  private addTuple(
    statement: Statement,
    entries: readonly string[],
    order: readonly string[],
    place: Place,
    head: readonly Marked[] | undefined,
  ): void {
    const { sheet } = this;
    const meanings = this.meanings(place, statement, head?.[0]!.mark);
    const readings = entries.map((latex) => sheet.glossary.read(latex, statement, meanings));
    if (readings.includes(undefined)) return sheet.omit(statement, "an entry is not understood");
    const isTelling = entries.filter((entry) => !isZero(entry)).length > 1;
    const guesses =
      head || !isTelling
        ? []
        : [
            `The tuple is taken in the order of the equations, ` +
              `(${order.join(", ")}), but may have another.`,
          ];
    const of = { environment: undefined, rows: [entries] };
    const candidates = (readings as Reading[]).map((reading, column) => ({
      subject: `${place}(${order[column]})`,
      reading,
      isExact: !isNumber(reading.text) || /^[01]$/.test(reading.text),
      printed: { left: statement.left, entry: { of, row: 0, column } },
      guesses,
    }));
    const saysSomething = (
      { subject, reading }: (typeof candidates)[number],
      at: number,
    ): boolean => reading.text !== subject && reading.text !== `${order[at]}_star`;
    sheet.add(statement, candidates.filter(saysSomething));
  }

  /**
   * An infected coordinate with the same mark, in the same display, shows which equilibrium it is.
   */
  private placeByZeros({ formula }: Statement, mark: string): Place | undefined {
    const { statements, model } = this.sheet.paper;
    const telling = statements.find((one) => {
      const marked = this.markedBy(one.name);
      const isBeside =
        one.formula === formula ||
        (formula.display !== undefined && one.formula.display === formula.display);
      return isBeside && marked?.mark === mark && model.infected.includes(marked.stem);
    });
    return telling && (isZero(telling.rights.at(-1)!.latex) ? "dfe" : "endemic");
  }

  private readCoordinate(statement: Statement): void {
    const { sheet } = this;
    const { formula, name, args, left, position } = statement;
    const marked = this.markedBy(name);
    if (!marked || args.length > 0 || name === "R_0" || isOfThirdKind(formula)) return;
    const { stem, mark } = marked;
    const said = placeNamedIn(formula.lead);
    const isOfZero = mark === "0";
    // S_0 is more often an initial value, and a bar or hat more often a scaled state.
    const isPlain = mark.startsWith("star") || (isOfZero && left.includes("^"));
    if (sheet.paper.values.used.has(formula) || !(isPlain || said || this.placeOf(mark, statement)))
      return;
    if (
      isOfZero &&
      !isPlain &&
      statement.rights.some(({ latex }) => isNumber(latex) || latex.includes("(0)"))
    )
      return;
    const known = isOfZero
      ? "dfe"
      : (this.placeByZeros(statement, mark) ??
        said ??
        this.placeOf(mark, statement) ??
        placeNamedIn(formula.section));
    const place = known ?? "endemic";
    const guesses = known
      ? []
      : [`${left} is taken at the endemic equilibrium, but may be at the disease-free one.`];
    if (known) this.usages.push({ sign: mark, place, position });
    sheet.addSides(statement, `${place}(${stem})`, this.meanings(place, statement, mark), guesses);
  }
}
