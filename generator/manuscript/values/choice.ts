// Takes one value for each name, so that together they make a valid spec.
import { lineOf, type Span } from "../../diagnostics/source.js";
import { type Amount, bracketed } from "./amount.js";
import type { Mention } from "./mention.js";
import { sizeOf } from "./numbers.js";
import type { Symbols } from "./symbols.js";

export interface Choice extends Amount {
  readonly mention: Mention;
}

const NAME = /(?<![\w.])([A-Za-z_]\w*)(\(0\))?/g;
const MOST_LISTED = 4;
const DEEPEST = 100;

export function isSame(a: string, b: string): boolean {
  const size = sizeOf(a);
  return a === b || Math.abs(size - sizeOf(b)) <= 1e-12 * Math.abs(size);
}

/** Whether a decimal of three or more digits is what a value rounds to. */
function isRounding(decimal: string, value: string): boolean {
  const digits =
    /^[\d.]+(?=e|$)/.exec(decimal)?.[0].replace(".", "").replace(/^0+/, "").length ?? 0;
  return (
    digits >= 3 && digits <= 17 && Number(sizeOf(value).toPrecision(digits)) === Number(decimal)
  );
}

function placeOf(span: Span, beside: Span): string {
  const file = span.source === beside.source ? "" : ` of ${span.source.name}`;
  return `line ${lineOf(span)}${file}`;
}

export class Choices {
  private readonly mentions = new Map<string, Mention[]>();
  private readonly chosen = new Map<string, Choice | undefined>();
  private readonly underWay = new Set<string>();

  constructor(
    mentions: readonly Mention[],
    private readonly symbols: Symbols,
  ) {
    const isElsewhere = ({ position }: Mention): number => Number(!symbols.model.isAbout(position));
    const isInText = ({ rank }: Mention): number => Math.sign(rank);
    const ordered = mentions.toSorted(
      (a, b) => isInText(a) - isInText(b) || isElsewhere(a) - isElsewhere(b) || a.rank - b.rank,
    );
    for (const mention of ordered) {
      if (!this.mentions.has(mention.name)) this.mentions.set(mention.name, []);
      this.mentions.get(mention.name)!.push(mention);
    }
  }

  /** The value of a name. That of a let is the number that the manuscript gives for its start. */
  of(name: string): Choice | undefined {
    if (this.chosen.has(name)) return this.chosen.get(name);
    this.underWay.add(name);
    let choice: Choice | undefined;
    for (const mention of this.mentions.get(name) ?? []) {
      if (mention.scenario === undefined) choice ??= this.valid(mention);
    }
    this.underWay.delete(name);
    this.chosen.set(name, choice);
    return choice;
  }

  /** What a reader should know of the choice: where it is from, and what else is on offer. */
  remarksOn({ mention, text }: Choice): string[] {
    const others = new Map<string, Span>();
    for (const { amounts, span, scenario } of this.mentions.get(mention.name)!) {
      const other = amounts.find(({ names, isPicked }) => names.length === 0 && !isPicked)?.text;
      const isKnown = amounts.some((form) =>
        [text, ...mention.amounts.map((own) => own.text)].some(
          (own) => isSame(own, form.text) || isRounding(form.text, own),
        ),
      );
      if (other && !isKnown && scenario === undefined && !others.has(other))
        others.set(other, span);
    }
    const listed = [...others].map(([other, span]) => `${other} (${placeOf(span, mention.span)})`);
    const more = listed.length > MOST_LISTED ? ", and more" : "";
    const remarks: string[] = [];
    if (listed.length > 0)
      remarks.push(
        `${text} was taken. The manuscript also gives ` +
          `${listed.slice(0, MOST_LISTED).join(", ")}${more}.`,
      );
    if (!this.symbols.model.isAbout(mention.position))
      remarks.push("The value stands in a part that may be about another system.");
    return remarks;
  }

  private valid(mention: Mention): Choice | undefined {
    for (const amount of mention.amounts) {
      const choice = this.resolved(amount, mention);
      if (choice) return choice;
    }
    return undefined;
  }

  private resolved(amount: Amount, mention: Mention): Choice | undefined {
    const { model, states } = this.symbols;
    const guesses = [...amount.guesses];
    let isValid = !/\bt\b/.test(amount.text);
    const text = amount.text.replace(NAME, (whole: string, written: string, atStart?: string) => {
      if (!amount.names.includes(written)) return whole;
      const state = this.symbols.stateBehind(written);
      const name = state ?? written;
      const isCircular = this.underWay.has(name) || this.underWay.size > DEEPEST;
      const value = isCircular ? undefined : this.of(name);
      if (isCircular || (state === "R" && !states.has(mention.name))) isValid = false;
      if (states.has(name)) {
        if (!state && !atStart && !states.has(mention.name)) isValid = false;
        return state ? `${state}(0)` : whole;
      }
      if (model.parameters.includes(name)) return name;
      if (!value) isValid = false;
      if (!value || !(model.lets.includes(name) || atStart)) return whole;
      // A total such as N is made of the states, so their values cannot be made of it.
      guesses.push(`${whole} was replaced by its value, ${value.text}.`, ...value.guesses);
      return bracketed(value.text);
    });
    const left = new Set([...text.matchAll(NAME)].map(([, name]) => name));
    const names = amount.names.filter((name) => left.has(name));
    return isValid ? { ...amount, text, names, guesses, mention } : undefined;
  }
}
