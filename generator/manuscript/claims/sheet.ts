// The claims found so far, as lines of a spec.
import { attempt } from "../../derive/lazy.js";
import { printable, Reporter } from "../../diagnostics/diagnostic.js";
import { lineOf, Source } from "../../diagnostics/source.js";
import { parse } from "../../syntax/parse.js";
import type { ClaimLine, FoundClaims, PrintedClaim } from "../draft.js";
import type { Formula } from "../manuscript.js";
import { Glossary, isNumber, type Meanings, type Reading } from "./glossary.js";
import type { Paper, Statement } from "./paper.js";

export interface Candidate {
  readonly subject: string;
  readonly reading: Reading;
  readonly isExact: boolean;
  readonly printed: PrintedClaim;
  readonly guesses: readonly string[];
  /** A relative tolerance. */
  readonly within?: string | undefined;
}

interface Entry extends Candidate {
  readonly statement: Statement;
}

/** The numbers that a formula comes to for all values. */
const ROUND = /^[-+]?(?:0|1|1\/2|0\.5)$/;
const FOR_THESE_VALUES =
  "The number is taken to be for the values that were found, but may be for others.";

/** Whether a claim gives a rounded number, which belongs to one set of values. */
const isRounded = ({ isExact, reading }: Candidate): boolean => !isExact && isNumber(reading.text);

export class Sheet {
  readonly glossary: Glossary;
  private readonly entries: Entry[] = [];
  private readonly lets = new Map<Entry, ClaimLine[]>();
  private readonly omitted = new Map<Statement, string>();

  constructor(readonly paper: Paper) {
    this.glossary = new Glossary(paper);
  }

  /** Takes all of some claims, or else none. */
  add(statement: Statement, candidates: readonly Candidate[]): void {
    const unknown = new Set(candidates.flatMap(({ reading }) => reading.unknown));
    if (unknown.size > 0)
      return this.omit(statement, `the model and its definitions lack ${[...unknown].join(", ")}`);
    if (!candidates.every((one) => this.isValid(one)))
      return this.omit(statement, "a spec cannot say it");
    for (const candidate of candidates) {
      const entry = { ...candidate, statement };
      this.entries.push(entry);
      this.lets.set(entry, this.glossary.declare(entry.reading));
    }
  }

  /** One claim for each side of a chain that is understood. */
  addSides(
    statement: Statement,
    subject: string,
    meanings: Meanings,
    guesses: readonly string[],
  ): void {
    const endsInNumber = isNumber(statement.rights.at(-1)?.latex ?? "");
    for (const { latex, isExact } of statement.rights) {
      // In `E^* = I^* = 338.2`, the two are equal only at some values.
      if (endsInNumber && this.paper.marked.has(this.paper.nameIn(latex)?.name ?? "")) continue;
      const reading = this.glossary.read(latex, statement, meanings);
      if (
        !reading ||
        reading.text === subject ||
        (/^\w+\(0\)$/.test(reading.text) && subject === "R0")
      )
        continue;
      const isPlain = isNumber(reading.text);
      // An approximation in symbols has no tolerance to be held to.
      if (!isExact && !isPlain) continue;
      const isConstant = reading.names.length === 0 && !reading.isDerived;
      const isRough = !isExact || (isConstant && !ROUND.test(reading.text));
      const printed = { left: statement.left };
      this.add(statement, [{ subject, reading, isExact: !isRough, printed, guesses }]);
    }
  }

  omit(statement: Statement, reason: string): void {
    this.omitted.set(statement, reason);
  }

  private isValid({ subject, reading }: Candidate): boolean {
    const { states, parameters, lets: ofModel } = this.paper.model;
    const declared = [
      ...[...parameters, ...ofModel].map((name) => `param ${name}`),
      `state ${states.join(", ")}`,
    ];
    const lets = reading.lets.map(({ text }) => text);
    const text = [...declared, ...lets, `claim ${subject} = ${reading.text}`].join("\n");
    return !!attempt(() => parse(new Source("", text), new Reporter()));
  }

  /** Rounded numbers count only if there is one set of values, and the paper gives one number. */
  private obstacleTo(entry: Entry): string | undefined {
    if (entry.isExact) return undefined;
    const rivals = this.entries.filter((one) => one.subject === entry.subject && isRounded(one));
    const value = Number(entry.reading.text);
    const differs = ({ reading }: Entry): boolean =>
      Math.abs(Number(reading.text) / value - 1) > 0.02;
    if (!this.paper.hasOneSetOfValues()) return "the manuscript has no single, full set of values";
    return rivals.some(differs) ? "the manuscript gives other numbers for it too" : undefined;
  }

  finish(): FoundClaims {
    const meant = this.entries.filter((entry) => !this.obstacleTo(entry));
    meant.sort((a, b) => a.statement.position - b.statement.position);
    const labels = new Set<string>();
    const said = new Set<string>();
    const claims = meant.flatMap((entry): ClaimLine[] => {
      const { subject, reading, isExact, statement, printed, within } = entry;
      const { formula } = statement;
      const assertion = `${subject} ${isExact ? "=" : "~="} ${reading.text}`;
      const isRepeated = said.has(assertion) && formula.display === undefined;
      said.add(assertion);
      if (isRepeated) return [];
      const label = freeLabel(labels, formula, subject);
      const guesses = new Set([...entry.guesses, ...reading.guesses]);
      if (!isExact) guesses.add(FOR_THESE_VALUES);
      const text = `claim ${assertion}${within ? ` within ${within}` : ""} "${label}"`;
      return [{ text, span: formula.span, guesses: [...guesses], printed }];
    });
    const used = new Set(
      meant.flatMap(({ statement, reading }) => [statement.formula, ...reading.used]),
    );
    const unread = [...this.omitted].map(([{ formula, left }, reason]) => ({
      formula,
      what: left,
      reason,
    }));
    const untaken = this.entries.flatMap((entry) => {
      const { formula, left } = entry.statement;
      const reason = this.obstacleTo(entry);
      const what = entry.printed.entry ? entry.subject : left;
      return reason ? [{ formula, what: `${what} = ${entry.reading.text}`, reason }] : [];
    });
    const omissions = [...unread, ...untaken].map(({ formula, what, reason }) => {
      const omission = printable(`${what} is not audited, as ${reason}`);
      return { text: `# ${omission}.`, span: formula.span, guesses: [], omission };
    });
    return {
      lines: [...[...this.lets.values()].flat(), ...claims, ...omissions],
      notation: new Map(meant.flatMap(({ reading }) => reading.notation)),
      used,
    };
  }
}

/** The equation's own label for its first claim. Later ones add their subject, or a number. */
function freeLabel(taken: Set<string>, { label, span }: Formula, subject: string): string {
  const own = label?.replace(/["“”„\\#\s]+/g, " ").trim() || `line ${lineOf(span)}`;
  const part = /\((?!.*\()(.*?)\)/.exec(subject)?.[1];
  let free = taken.has(own) && part ? `${own} (${part})` : own;
  for (let count = 2; taken.has(free); count++)
    free = `${own} (${part ? `${part}, ` : ""}${count})`;
  taken.add(free);
  return free;
}
