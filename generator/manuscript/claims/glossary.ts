// A claim's formula in the spec's words: its names are the model's, subjects, or abbreviations.
import { attempt } from "../../derive/lazy.js";
import { translate } from "../../syntax/latex/math.js";
import type { ClaimLine } from "../draft.js";
import type { Formula } from "../manuscript.js";
import type { Paper, Statement } from "./paper.js";

/** What a name stands for in one kind of claim, as spec text. */
export type Meanings = (name: string) => string | undefined;

export interface Abbreviation extends ClaimLine {
  readonly name: string;
}

export interface Reading {
  readonly text: string;
  readonly guesses: readonly string[];
  /** The lets that it needs, each after those that it uses. */
  readonly lets: readonly Abbreviation[];
  readonly used: readonly Formula[];
  readonly notation: readonly (readonly [name: string, latex: string])[];
  /** Names that nothing explains, as typed. */
  readonly unknown: readonly string[];
  /** The names of the model that it depends on, also through abbreviations. */
  readonly names: readonly string[];
  /** Whether it holds a subject, which a let of a spec cannot. */
  readonly isDerived: boolean;
}

const NAME = /(?<![\w.])[A-Za-z]\w*(?:\(0\))?/g;
const MAX_DEPTH = 6;
const MAX_LENGTH = 5000;
/** The spec's own words, and the names that mean something in any claim. */
const UNDECLARABLE = /^(?:t|and|or|not|in|to|for|from|within|hbar|pi|M\d+|R_?0)$/;

export const isNumber = (text: string): boolean =>
  /^[-+]?[\d.]+(?:e[-+]?\d+|\s*\*\s*10\^\(?-?\d+\)?)?$/.test(text.trim());

export class Glossary {
  private readonly definitions = new Map<string, Statement[]>();
  private readonly declared = new Map<string, string>();
  private readonly known: ReadonlySet<string>;

  constructor(private readonly paper: Paper) {
    for (const statement of paper.statements) {
      const { name, args, rights } = statement;
      if (
        !name ||
        (paper.names.has(name) && !name.startsWith("R_")) ||
        args.includes("0") ||
        !rights[0]!.isExact
      )
        continue;
      this.definitions.set(name, [...(this.definitions.get(name) ?? []), statement]);
    }
    // A left side such as `SI` is no reason to read every `SI` as one name.
    const defined = [...this.definitions.keys()].filter((name) => /_|^.$/.test(name));
    this.known = new Set([...paper.known, ...defined]);
  }

  /** Undefined if the mathematics is not understood. */
  read(latex: string, at: Statement, meanings: Meanings): Reading | undefined {
    return this.readWithin(latex, at, meanings, [], new Map());
  }

  /** Notes that a reading's lets are in the spec, and gives those that were not yet. */
  declare({ lets }: Reading): Abbreviation[] {
    return lets.filter(
      ({ name, text }) => !this.declared.has(name) && this.declared.set(name, text),
    );
  }

  private readWithin(
    latex: string,
    at: Statement,
    meanings: Meanings,
    open: readonly string[],
    done: Map<string, Reading | undefined>,
  ): Reading | undefined {
    const { paper } = this;
    const { states, functions } = paper.model;
    const context = { names: this.known, functions: new Set(functions), states: new Set(states) };
    const translated = attempt(() => translate(latex, context));
    if (!translated) return undefined;
    const parts: Reading[] = [];
    const text = translated.text.replace(NAME, (typed) => {
      const name = typed.replace("(0)", "");
      const asTyped = translated.names.get(name);
      if (asTyped === undefined) return typed;
      const part =
        this.partOfR0(typed, at, meanings, open, done) ??
        this.meaningOf(typed, meanings) ??
        this.abbreviation(typed, at, meanings, open, done);
      parts.push(part ?? { ...plain(typed), unknown: [asTyped] });
      if (part && !paper.names.has(name) && /^\w+(?:\(0\))?$/.test(part.text))
        parts.push({ ...plain(""), notation: [[part.text, asTyped]] });
      return part?.text ?? typed;
    });
    if (text.length > MAX_LENGTH) return undefined;
    const all = <T>(pick: (part: Reading) => readonly T[]): T[] => [
      ...new Set(parts.flatMap(pick)),
    ];
    return {
      text,
      guesses: [...translated.guesses, ...all((part) => part.guesses)],
      lets: all((part) => part.lets),
      used: all((part) => part.used),
      notation: all((part) => part.notation),
      unknown: all((part) => part.unknown),
      names: all((part) => part.names),
      isDerived: parts.some((part) => part.isDerived),
    };
  }

  /** Papers call a part of R0 `R_h`, even beside a state of that name. */
  private partOfR0(
    name: string,
    at: Statement,
    meanings: Meanings,
    open: readonly string[],
    done: Map<string, Reading | undefined>,
  ): Reading | undefined {
    if (!this.paper.model.states.includes(name) || !/^R_0(?:_2)?$/.test(at.name ?? ""))
      return undefined;
    const part = this.abbreviation(name, at, meanings, open, done);
    const guess = `In R0, ${name} is taken as its definition nearby, and not as the state.`;
    return part && { ...part, guesses: [...part.guesses, guess] };
  }

  private meaningOf(typed: string, meanings: Meanings): Reading | undefined {
    const name = typed.replace("(0)", "");
    if (this.paper.names.has(name)) return { ...plain(typed), names: [name] };
    const text = meanings(typed) ?? this.initialValueCalled(typed);
    return text === undefined ? undefined : { ...plain(text), isDerived: true };
  }

  /** As in `S(0) = n_1`. */
  private initialValueCalled(name: string): string | undefined {
    const { statements, model } = this.paper;
    const context = { names: this.known, functions: new Set<string>() };
    const naming = statements.find(
      (one) =>
        one.args[0] === "0" &&
        model.states.includes(one.name!) &&
        one.rights.some(({ latex }) => attempt(() => translate(latex, context))?.text === name),
    );
    return naming && `${naming.name}(0)`;
  }

  /** By the nearest definition that is understood. A bare number is a value, and no definition. */
  private abbreviation(
    name: string,
    at: Statement,
    meanings: Meanings,
    open: readonly string[],
    done: Map<string, Reading | undefined>,
  ): Reading | undefined {
    if (open.includes(name) || open.length > MAX_DEPTH) return undefined;
    if (done.has(name)) return done.get(name);
    done.set(name, undefined);
    const distance = ({ position }: Statement): number => Math.abs(position - at.position - 0.25);
    const nearest = (this.definitions.get(name) ?? [])
      .filter((one) => one !== at)
      .sort((a, b) => distance(a) - distance(b));
    for (const definition of nearest)
      for (const { latex } of definition.rights.filter(({ isExact }) => isExact)) {
        const body = this.readWithin(latex, at, meanings, [...open, name], done);
        if (!body || body.unknown.length > 0 || isNumber(body.text)) continue;
        done.set(name, this.referenceTo(name, definition, body));
        return done.get(name);
      }
    return undefined;
  }

  /** A let if it can be one, and otherwise the formula itself. */
  private referenceTo(name: string, { formula }: Statement, body: Reading): Reading {
    const text = `let ${name} = ${body.text}`;
    const used = [...body.used, formula];
    const isTaken =
      (this.declared.get(name) ?? text) !== text ||
      this.paper.names.has(name) ||
      this.paper.valuesUse(name);
    if (body.isDerived || isTaken || UNDECLARABLE.test(name))
      return { ...body, text: `(${body.text})`, used };
    const own = { name, text, span: formula.span, guesses: [] };
    return { ...body, text: name, lets: [...body.lets, own], used };
  }
}

function plain(text: string): Reading {
  return {
    text,
    guesses: [],
    lets: [],
    used: [],
    notation: [],
    unknown: [],
    names: [],
    isDerived: false,
  };
}
