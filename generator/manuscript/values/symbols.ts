// What a symbol in a table or a sentence gives a value to.
import { attempt } from "../../derive/lazy.js";
import { derivativeIn, nameIn } from "../../syntax/latex/math.js";
import type { FoundModel } from "../draft.js";
import type { Manuscript } from "../manuscript.js";
import { flatten, splitOutside, withinBrackets, WORD } from "./flat-text.js";
import { type DecimalMark, decimalMarkOf } from "./numbers.js";

export interface Target {
  readonly name: string;
  /** `S(0)` is "start", `S_0` is "nought", and `S` or `\beta` is "plain". */
  readonly form: "plain" | "start" | "nought";
  /** Written as `1/\gamma` or `\gamma^{-1}`. */
  readonly isReciprocal: boolean;
}

const RECIPROCALS = [
  /^1 ?\/(.+)$/,
  /^\\[dt]?frac ?\{? ?1 ?\}? ?\{(.+)\}$/,
  /^(.+)\^ ?\{ ?- ?1 ?\}$/,
];
const LONGEST_SYMBOL = 120;

export class Symbols {
  readonly names: ReadonlySet<string>;
  readonly states: ReadonlySet<string>;
  readonly orders = new Set<string>();
  readonly decimalMark: DecimalMark;
  private readonly noughts = new Map<string, string>();

  constructor(
    manuscript: Manuscript,
    readonly model: FoundModel,
  ) {
    this.names = new Set([...model.states, ...model.parameters, ...model.lets]);
    this.states = new Set(model.states);
    this.decimalMark = decimalMarkOf(manuscript);
    for (const state of model.states) this.noughts.set(`${state.replaceAll("_", "")}0`, state);
    for (const { sides } of model.used) {
      const order = attempt(() => derivativeIn(sides[0] ?? ""))?.order;
      const name = order && attempt(() => nameIn(order))?.name;
      if (name) this.orders.add(name);
    }
  }

  flatten(latex: string): string {
    return flatten(latex, this.names);
  }

  /** The state whose start a name such as `S_0` or `I_{h0}` may stand for. */
  stateBehind(name: string): string | undefined {
    return this.names.has(name) ? undefined : this.noughts.get(name.replaceAll("_", ""));
  }

  target(flat: string): Target | undefined {
    const text = flat.trim();
    if (text === "" || text.length > LONGEST_SYMBOL) return undefined;
    const inverted = RECIPROCALS.map((form) => form.exec(text)?.[1]).find(Boolean);
    const symbol = (inverted ?? text).trim();
    const isReciprocal = inverted !== undefined;
    // A name that is set as a word counts only if the model has it.
    const word = /^§(\p{L}+)(?: ?(_\S+))?( ?\(0\))?$/u.exec(symbol);
    if (!word && symbol.includes(WORD)) return undefined;
    const found = attempt(() => nameIn(word ? word.slice(1).join("") : symbol, this.names));
    if (!found || (word && !this.names.has(found.name))) return undefined;
    const { name, args } = found;
    const argument = args.join().replace(/[\s{}]/g, "");
    if (/^(?:0|t_0|t=0)$/.test(argument)) return { name, form: "start", isReciprocal };
    if (argument !== "" && argument !== "t") return undefined;
    const state = this.stateBehind(name);
    return { name: state ?? name, form: state ? "nought" : "plain", isReciprocal };
  }

  /** The symbols of `\alpha, \beta` or `(S(0), I(0))`, if the text holds nothing else. */
  targets(flat: string): Target[] | undefined {
    const tupleAtStart = /^(\(.*,.*\)) ?\(0\)$/.exec(flat.trim())?.[1];
    const list = withinBrackets(tupleAtStart ?? flat) ?? flat;
    const found = splitOutside(list, /,? §and |[,;=]/).map((entry) =>
      this.target(tupleAtStart ? `${entry}(0)` : entry),
    );
    return found.every((target) => target !== undefined) ? found : undefined;
  }
}
