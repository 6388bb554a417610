// The right formula for a manuscript's failing claim, as its author would type it.
import { type Expr, isUndefined } from "../algebra/expression.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import {
  definitionsIn,
  finder,
  memoisedFold,
  namesIn,
  withEqualArgs,
} from "../algebra/traverse.js";
import { numeral } from "../document/document.js";
import type { PrintedArray } from "../manuscript/draft.js";
import { claimLineAt, ImportedSource, type Provenance } from "../manuscript/imported-source.js";
import { fileSpan, type Model } from "../model/model.js";
import { inNotation } from "../print/latex.js";
import { fromOwnEquation } from "./endemic/own-equation.js";
import type { Finding } from "./finding.js";
import { isOfSeries } from "./subjects.js";

/** Past this many names and numbers, a formula keeps our abbreviations and defines them. */
const MAX_WRITTEN_OUT = 150;

const bare = (latex: string): string => latex.replace(/[\s{}]|\\ensuremath|\\xspace/g, "");

/** Every name at the endemic equilibrium, with as many stars as the author gives to some. */
function starredLike(notation: ReadonlyMap<string, string>): [string, string][] {
  const example = [...notation].find(([name]) => name.endsWith("_star"))?.[1] ?? "";
  const mark = /\^(?:\{[^{}]*\}|\*|\\\w+)/.exec(example)?.[0] ?? "^{*}";
  return [...notation].map(([name, latex]) => [
    `${name}_star`,
    (latex.includes("^") ? `{${latex}}` : latex) + mark,
  ]);
}

class AuthorsHand {
  private readonly macros: ReadonlyMap<string, string>;
  private readonly notation: ReadonlyMap<string, string>;
  private readonly lets: ReadonlySet<string>;
  private readonly fingerprint = fingerprinter();
  private readonly abbreviations = new Map<bigint, Expr>();

  constructor(model: Model, { macros, notation }: Provenance) {
    this.macros = new Map([...macros].map(([macro, meaning]) => [bare(meaning), macro]));
    const names = [...starredLike(notation), ...notation];
    this.notation = new Map(names.map(([name, latex]) => [name, this.typed(latex)]));
    this.lets = new Set(model.lets.map(({ name }) => name));
    for (const { value } of model.lets) this.abbreviations.set(this.fingerprint(value), value);
  }

  /** The author's macro for a symbol, if there is one. */
  typed(latex: string): string {
    return this.macros.get(bare(latex)) ?? latex;
  }

  /** A formula, and the definitions of those abbreviations in it that the author lacks. */
  write(formula: Expr): { latex: string; definitions: string[] } {
    const writtenOut = this.abbreviated(formula, (name) => this.lets.has(name));
    const shown =
      writtenOut.size <= MAX_WRITTEN_OUT ? writtenOut : this.abbreviated(formula, () => true);
    const print = (expr: Expr): string => inNotation(expr, this.notation);
    const definitions = definitionsIn([shown])
      .filter(({ name }) => !this.lets.has(name))
      .map((one) => `${print(one)} = ${print(one.args[0]!)}`);
    return { latex: print(shown), definitions };
  }

  private abbreviated(formula: Expr, keeps: (name: string) => boolean): Expr {
    return memoisedFold<Expr>((part, args) => {
      const own = part.args.length > 0 && this.abbreviations.get(this.fingerprint(part));
      if (own && part.key !== formula.key) return own;
      return part.kind === "named" && !keeps(part.name) ? args[0]! : withEqualArgs(part, args);
    })(formula);
  }
}

function arrayText({ environment }: PrintedArray, rows: readonly (readonly string[])[]): string {
  if (!environment) return `\\left(${rows[0]!.join(", ")}\\right)`;
  const body = rows.map((row) => row.join(" & ")).join(" \\\\ ");
  return `\\begin{${environment}} ${body} \\end{${environment}}`;
}

interface Repair {
  readonly relation: string;
  readonly latex: string;
  readonly definitions: readonly string[];
  /** The formula is not the coordinate, but has it as a root. */
  readonly isPolynomial?: boolean;
}

function repairOf(model: Model, hand: AuthorsHand, finding: Finding): Repair | undefined {
  const { claim, verdict, derived, values } = finding;
  if (verdict !== "fails" || !("tolerance" in claim)) return undefined;
  if (claim.tolerance && !isOfSeries(claim))
    return (
      values && { relation: "\\approx", latex: numeral(values.derived).latex, definitions: [] }
    );
  const state = model.states.find(({ name }) => claim.subjectText === `endemic(${name})`)?.name;
  const formula = derived ?? (state && finding.point ? fromOwnEquation(model, state) : undefined);
  if (!formula || finder(isUndefined)(formula)) return undefined;
  const isPolynomial = !!state && namesIn([formula]).has(`${state}_star`);
  return { relation: "=", ...hand.write(formula), isPolynomial };
}

/** Empty for a spec that was not imported. A tuple or matrix comes whole, with all its repairs. */
export function correctionsOf(model: Model, findings: readonly Finding[]): Map<Finding, string> {
  const { source } = fileSpan(model);
  if (!(source instanceof ImportedSource)) return new Map();
  const hand = new AuthorsHand(model, source.provenance);
  const repairs = findings.flatMap((finding) => {
    const printed = claimLineAt(finding.claim.span)?.printed;
    const repair = printed && repairOf(model, hand, finding);
    return repair ? [{ finding, ...printed, ...repair }] : [];
  });
  const corrections = repairs.map((repair) => {
    const { finding, left, relation, entry } = repair;
    const together = entry
      ? repairs.filter((one) => one.entry?.of === entry.of && !one.isPolynomial)
      : [];
    const rows = entry?.of.rows.map((row) => row.map((cell) => hand.typed(cell))) ?? [[""]];
    for (const one of together) rows[one.entry?.row ?? 0]![one.entry?.column ?? 0] = one.latex;
    const right = entry ? arrayText(entry.of, rows) : repair.latex;
    const definitions = new Set([repair, ...together].flatMap((one) => one.definitions));
    const equation = repair.isPolynomial
      ? `${repair.latex} = 0`
      : `${hand.typed(left)} ${relation} ${right}`;
    return [finding, [equation, ...definitions].join(", \\quad ")] as const;
  });
  return new Map(corrections);
}
