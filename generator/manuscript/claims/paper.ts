import { attempt } from "../../derive/lazy.js";
import { nameIn, translate } from "../../syntax/latex/math.js";
import type { FoundModel, FoundValues } from "../draft.js";
import type { Formula, Manuscript } from "../manuscript.js";

export type Place = "dfe" | "endemic";

/** An equation about the system, which may be a claim or define a name for one. */
export interface Statement {
  readonly formula: Formula;
  readonly position: number;
  readonly left: string;
  /** The left side, if it is one name. */
  readonly name: string | undefined;
  readonly args: readonly string[];
  /** The later sides, up to the first inequality. */
  readonly rights: readonly { readonly latex: string; readonly isExact: boolean }[];
}

/** A state or let with a mark, such as the star of `S^*` or the 0 of `S^0`. */
export interface Marked {
  readonly stem: string;
  readonly mark: string;
}

const MARKS = ["star", "star_star", "bar", "hat", "tilde", "e"];

function statementOf(formula: Formula, position: number, names: ReadonlySet<string>): Statement {
  const [left = "", ...others] = formula.sides;
  const { relations } = formula;
  const end = relations.findIndex((relation) => relation !== "=" && relation !== "~=");
  const rights = others.slice(0, end < 0 ? undefined : end).map((latex, at) => ({
    latex,
    isExact: !relations.slice(0, at + 1).includes("~="),
  }));
  const { name, args = [] } = nameIn(left, names) ?? {};
  return { formula, position, left, name, args, rights };
}

/** What the finders of claims know of a manuscript. */
export class Paper {
  readonly statements: readonly Statement[];
  /** Those in a part that speaks of another system. */
  readonly elsewhere: readonly Statement[];
  /** The names of the model. */
  readonly names: ReadonlySet<string>;
  readonly marked: ReadonlyMap<string, Marked>;
  /** The names and their marked forms. */
  readonly known: ReadonlySet<string>;

  constructor(
    readonly manuscript: Manuscript,
    readonly model: FoundModel,
    readonly values: FoundValues,
  ) {
    this.names = new Set([...model.states, ...model.parameters, ...model.lets]);
    const spellings = [...model.lets, ...model.states].flatMap((stem) => {
      const forms = MARKS.map((mark) => [`${stem}_${mark}`, mark]);
      const zeros = [
        `${stem}_sup_0`,
        `${stem}_sup_o`,
        `${stem}_0`,
        `${stem}0`,
        stem.replace("_", "_0"),
      ];
      return [...forms, ...zeros.map((name) => [name, "0"])].map(
        ([name, mark]) => [name!, { stem, mark: mark! }] as const,
      );
    });
    const marked = new Map(spellings.filter(([name]) => !this.names.has(name)));
    this.marked = marked;
    // A calligraphic R_h is a reproduction number, also beside a state R_h.
    const calligraphic = model.states
      .filter((name) => name.startsWith("R_") && model.notation.get(name)?.startsWith("R"))
      .map((name) => name.replace("R", "R_cal"));
    this.known = new Set([...this.names, ...this.marked.keys(), ...calligraphic]);
    const all = manuscript.formulas
      .map((formula, position) => statementOf(formula, position, this.known))
      .filter(({ formula, rights }) => rights.length > 0 && !model.used.has(formula));
    this.statements = all.filter(({ position }) => model.isAbout(position));
    this.elsewhere = all.filter(({ position }) => !model.isAbout(position));
    for (const statement of this.statements)
      if (this.definesPartOfR0(statement)) marked.delete(statement.name!);
  }

  /** `R_{0h} = …` is a reproduction number, unless it stands in a row of states. */
  private definesPartOfR0(statement: Statement): boolean {
    const { name = "", rights } = statement;
    const { stem = "", mark } = this.marked.get(name) ?? {};
    if (mark !== "0" || !stem.startsWith("R_") || name.includes("_sup_")) return false;
    const isValue = rights.every(({ latex }) => this.isSingle(latex));
    return !isValue && (this.isUsedInR0(name) || !this.isBesideZeroMarked(statement));
  }

  private isUsedInR0(name: string): boolean {
    const context = { names: this.known, functions: new Set<string>() };
    return this.statements
      .filter((one) => /^R_0(?:_2)?$/.test(one.name ?? ""))
      .flatMap(({ rights }) => rights)
      .some(({ latex }) => attempt(() => translate(latex, context))?.names.has(name));
  }

  /** Whether a text is one name or one decimal. */
  isSingle(latex: string): boolean {
    return /^[\s\d.]+$/.test(latex) || !!this.nameIn(latex);
  }

  /** Whether another state's name with a 0, such as S_0, is given in the same display or next. */
  isBesideZeroMarked({ formula, position }: Statement): boolean {
    return this.statements.some((other) => {
      const { stem = "", mark } = this.marked.get(other.name ?? "") ?? {};
      const isNear = formula.display !== undefined || Math.abs(other.position - position) === 1;
      const isBeside = isNear && other.formula.display === formula.display;
      return isBeside && mark === "0" && !stem.startsWith("R");
    });
  }

  /** The name that a whole text is. */
  nameIn(latex: string): ReturnType<typeof nameIn> {
    return nameIn(latex, this.known);
  }

  /** Whether a value or a scenario needs a name as a parameter. */
  valuesUse(name: string): boolean {
    const { values, lines } = this.values;
    const texts = [...values.values()]
      .map(({ value }) => value)
      .concat(lines.map(({ text }) => text));
    return texts.some((text) => text?.split(/\W/).includes(name));
  }

  /** Whether a printed number can only be meant for the values that were taken. */
  hasOneSetOfValues(): boolean {
    const { values, lines } = this.values;
    const isComplete = this.model.parameters.every((name) => values.get(name)?.value !== undefined);
    return isComplete && !lines.some(({ text }) => text.startsWith("scenario"));
  }
}
