import { KermackError } from "../../diagnostics/diagnostic.js";
import { lineOf } from "../../diagnostics/source.js";
import { nameIn } from "../../syntax/latex/math.js";
import type { Formula, Manuscript } from "../manuscript.js";
import { equalSides, instancesOf, withMember } from "./equations.js";
import { readAny, type Reading } from "./reading.js";
import { namesOf, statesOf, type System } from "./systems.js";

/** A name of the equations that the manuscript gives a formula for. */
export interface Definition {
  readonly name: string;
  /** The names of its arguments, other than time alone. */
  readonly args: readonly string[];
  readonly reading: Reading;
  readonly formula: Formula;
  /** Besides those of its reading. */
  readonly guesses: readonly string[];
}

/** A formula in parameters alone is a definition only within this many displays of the system. */
const NEAR = 3;

const isTotal = ({ text }: Reading): boolean => /^\w+(?: \+ \w+)+$/.test(text);
/** A word beside a number is its unit. */
const hasUnit = ({ names }: Reading): boolean =>
  [...names.values()].some((latex) => /^\\(?:text|math|mbox)\w*\s*\{[^{}]*[a-z]{3}/.test(latex));

interface Statement {
  readonly args: readonly string[];
  readonly sides: readonly string[];
  readonly formula: Formula;
  readonly position: number;
  /** The name that it was written for, if that is another. */
  readonly general?: string;
}

/** The formulas that have a name on one side, by that name. */
function statementsOf(
  manuscript: Manuscript,
  names: ReadonlySet<string>,
): Map<string, Statement[]> {
  const byName = new Map<string, Statement[]>();
  manuscript.formulas.forEach((formula, position) => {
    for (const own of instancesOf(manuscript, position)) {
      const sides = [own.sides[0]!, ...equalSides(own)];
      // A total is also written the other way round, as in S + I + R = N.
      const at = nameIn(sides[0]!) || !sides[0]!.includes("+") ? 0 : 1;
      const head = sides.length > 1 ? nameIn(sides[at]!, names) : undefined;
      const args = head?.args.map((arg) => nameIn(arg, names)?.name ?? "") ?? [];
      if (!head || args.includes("")) continue;
      const statement = {
        args: args.join() === "t" ? [] : args,
        sides: sides.toSpliced(at, 1),
        formula,
        position,
      };
      byName.set(head.name, [...(byName.get(head.name) ?? []), statement]);
    }
  });
  return byName;
}

export class Definitions {
  readonly found = new Map<string, Definition>();
  /** Each name in the equations and definitions, as the author writes it. */
  readonly notation = new Map<string, string>();
  /** Names that are written with `(t)`. */
  readonly timed = new Set<string>();
  /** Names that have a formula which is not understood. */
  readonly unread = new Map<string, Formula>();
  private readonly statements: ReadonlyMap<string, readonly Statement[]>;
  private readonly states: readonly string[];
  private readonly open = new Set<string>();

  constructor(
    private readonly manuscript: Manuscript,
    private readonly system: System,
    private readonly isAbout: (position: number) => boolean,
  ) {
    this.statements = statementsOf(manuscript, system.context.names);
    this.states = statesOf(system);
    for (const { state, latex } of system.equations) this.notation.set(state, latex);
    for (const rate of system.rates) this.meet(rate as Reading, []);
  }

  private meet({ names, latex: whole }: Reading, args: readonly string[]): void {
    const compact = (text: string): string => text.replace(/\s|\\left|\\right/g, "");
    for (const [name, latex] of names) {
      if (compact(whole).includes(`${compact(latex)}(t)`)) this.timed.add(name);
      if (this.notation.has(name) || args.includes(name) || name === "t") continue;
      this.notation.set(name, latex);
      this.open.add(name);
      const definition = this.definitionOf(name);
      if (definition) {
        this.meet(definition.reading, definition.args);
        this.found.set(name, definition);
      }
      this.open.delete(name);
    }
  }

  /** The lets that change with time, so that `(t - tau)` after one is a delay and no factor. */
  varying(): string[] {
    const lets = [...this.found.values()].filter(({ args }) => args.length === 0);
    return lets.filter(({ reading }) => this.varies(reading, [])).map(({ name }) => name);
  }

  /** How many displays stand between a formula and the system. */
  private distanceOf(position: number): number {
    const { equations } = this.system;
    const first = equations[0]!.position;
    const last = equations.at(-1)!.position;
    const between = this.manuscript.formulas.slice(
      Math.min(position, last) + 1,
      Math.max(position, first),
    );
    const own = [position, first, last].map((at) => this.manuscript.formulas[at]!.display);
    return new Set(
      between
        .map(({ display }) => display)
        .filter((display) => display !== undefined && !own.includes(display)),
    ).size;
  }

  private varies({ names, text }: Reading, args: readonly string[], depth = 0): boolean {
    const isVarying = (name: string): boolean =>
      this.states.includes(name) ||
      (depth < 4 &&
        (this.statements.get(name) ?? []).some((own) => {
          const reading = readAny(own.sides, this.system.context);
          if (reading instanceof KermackError) return false;
          return (
            (isTotal(reading) || this.distanceOf(own.position) <= NEAR) &&
            this.varies(reading, own.args, depth + 1)
          );
        }));
    return args.length > 0 || /\bt\b/.test(text) || [...names.keys()].some(isVarying);
  }

  /**
   * Far from the system, an equation with a parameter on its left is more likely a step of a proof.
   */
  private mayDefine(name: string, statement: Statement, reading: Reading): boolean {
    const used = [...reading.names.keys()];
    const isCircular = used.some((own) => this.open.has(own) && !statement.args.includes(own));
    const isValue = used.length === 0 && !/\bt\b/.test(reading.text);
    const isAtRest = used.some((own) => own.includes("_star") && !this.states.includes(own));
    if (isCircular || isValue || isAtRest || reading.text.includes("(0)")) return false;
    const isNear = this.distanceOf(statement.position) <= NEAR;
    if (this.varies(reading, statement.args)) {
      const isCustomary =
        /^(?:N|lambda|Lambda)(?![a-z])/.test(name) || /\(/.test(statement.formula.sides[0]!);
      return isNear || isCustomary || isTotal(reading);
    }
    const isSum = / [-+] /.test(reading.text);
    // `a = b` gives two parameters one value, or assumes that they have.
    const isAlias = used.includes(reading.text);
    if (isAlias || hasUnit(reading) || (!isSum && this.hasNumber(name))) return false;
    const isAbbreviation = isSum && /^[a-zA-Z]_\d+$/.test(name);
    return (
      this.isAbout(statement.position) &&
      (isNear || isAbbreviation) &&
      !/\bR_?0\b/.test(reading.text)
    );
  }

  /** Whether the text or a table gives it a number, so that it is a parameter of its own. */
  private hasNumber(name: string): boolean {
    const isNumber = (latex: string): boolean => /^[\s$]*\d[\d.,]*\s*(?:$|[$\\])/.test(latex);
    const isName = (latex: string): boolean =>
      nameIn(latex.replaceAll("$", ""), this.system.context.names)?.name === name;
    const rows = this.manuscript.tables.flatMap((table) =>
      table.rows.map((row) => row.map(({ latex }) => latex)),
    );
    return (
      (this.statements.get(name) ?? []).some(
        ({ sides }) => sides.length === 1 && isNumber(sides[0]!),
      ) || rows.some((row) => row.some(isNumber) && row.some(isName))
    );
  }

  /** A formula for `\beta_x` also serves for `\beta_A`, if no `\beta_x` is in the equations. */
  private generalStatements(name: string): Statement[] {
    const [, stem, member] = /^([^_]+)_(\w)$/.exec(name) ?? [];
    const own = namesOf(this.system);
    return [...this.statements].flatMap(([general, statements]) => {
      const letter = general.slice(-1);
      if (general !== `${stem}_${letter}` || !/[ijkxX]/.test(letter) || own.has(general)) return [];
      return statements
        .filter(({ sides }) =>
          sides.some((side) => withMember(side, letter, "0") !== withMember(side, letter, "1")),
        )
        .map((one) => ({
          ...one,
          general,
          sides: one.sides.map((side) => withMember(side, letter, member!)),
        }));
    });
  }

  private definitionOf(name: string): Definition | undefined {
    const candidates = (this.statements.get(name) ?? this.generalStatements(name)).flatMap(
      (statement) => {
        const readings = statement.sides.map((side) => readAny([side], this.system.context));
        const reading = readings.find(
          (one) => !(one instanceof KermackError) && this.mayDefine(name, statement, one),
        );
        const isUnread =
          readings.every((one) => one instanceof KermackError) &&
          this.distanceOf(statement.position) <= NEAR;
        const isFunction =
          /\(/.test(statement.formula.sides[0]!) && this.isAbout(statement.position);
        if (!reading && statement.formula.display !== undefined && (isUnread || isFunction))
          this.unread.set(name, statement.formula);
        return reading ? [{ ...statement, reading: reading as Reading }] : [];
      },
    );
    type Candidate = (typeof candidates)[number];
    const rankOf = ({ position, reading, args }: Candidate): number =>
      this.distanceOf(position) +
      (this.isAbout(position) ? 0 : 1e3) +
      (this.varies(reading, args) ? 0 : 1e6);
    const [best, ...others] = candidates.sort((a, b) => rankOf(a) - rankOf(b));
    if (!best) return undefined;
    const rival = others.find(
      ({ reading, position }) =>
        reading.text !== best.reading.text &&
        (this.isAbout(position) || !this.isAbout(best.position)),
    );
    const doubt =
      rival &&
      `${name} is taken as ${best.reading.text}, while line ` +
        `${lineOf(rival.formula.span)} has ${rival.reading.text}.`;
    const instance = best.general && `The formula for ${best.general} is taken for ${name} too.`;
    return { ...best, name, guesses: [doubt, instance].filter((guess) => guess !== undefined) };
  }
}
