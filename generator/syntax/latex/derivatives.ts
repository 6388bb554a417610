// The many ways to print a derivative with respect to time.
import { isFractionalOperator } from "../tree.js";
import { type Atom, isBare, isJust, isRound, isSign, isSymbol, type Row, splitAt } from "./atom.js";
import { DERIVATIVES } from "./commands.js";
import { labelOf } from "./symbols.js";

export interface Differentiated {
  /** What the operator is applied to, without a dot or prime. */
  readonly operand: Row;
  readonly order: Row | undefined;
  /** `ordinary`, one of `FRACTIONAL_OPERATORS`, or the name of one that is not supported. */
  readonly operator: string;
  /**
   * The letters that say so, as in `{}^{ABC}D`. Without any, a fractional one counts as `caputo`.
   */
  readonly label?: string;
  /** The τ of `D^{\alpha,\tau}`. */
  readonly dimension?: Row;
}

const OPERATORS: readonly (readonly [RegExp, string])[] = [
  [/^(?:c|cap|caputo|lc|star)?$/i, "caputo"],
  [/^cfc?$/i, "caputo_fabrizio"],
  [/^abc?$/i, "atangana_baleanu"],
  [/^ffp?$/i, "fractal_fractional"],
  [/^(?:abr|cfr)$/i, "Riemann-type bounded-kernel"],
  [/^mabc?$/i, "modified Atangana-Baleanu"],
  [/^(?:rl|r|l)$/i, "Riemann-Liouville"],
  [/^ff/i, "fractal-fractional bounded-kernel"],
  [/^gl$/i, "Grünwald-Letnikov"],
];

/** The operator that the letters before a D stand for. */
export const operatorNamed = (label: string): string =>
  OPERATORS.find(([pattern]) => pattern.test(label))?.[1] ?? label;

/** Takes apart the upright `dS` and `dt`. */
function withLoneD(row: Row): Row {
  const [first, ...rest] = row;
  if (first?.kind !== "word" || !/^d[A-Za-z]/.test(first.text)) return row;
  const d: Atom = { ...first, kind: "letter", text: "d", below: [], above: [], accents: [] };
  return [d, { ...first, text: first.text.slice(1) }, ...rest];
}

const isD = (atom: Atom | undefined): boolean =>
  !!atom && ["d", "partial", "∂"].includes(atom.text) && atom.below.length === 0;
const textOfRow = (row: Row | undefined): string =>
  (row ?? []).map(({ text, below }) => text + textOfRow(below)).join("");

function withOrder(operand: Row, order: Row | undefined, operator = "caputo"): Differentiated {
  if (!order?.length || isJust(order, "1"))
    return { operand, order: undefined, operator: "ordinary" };
  const isWhole = order.length === 1 && /^\d+$/.test(order[0]!.text);
  if (!isWhole) return { operand, order, operator };
  return { operand, order, operator: order[0]!.text === "2" ? "second" : "higher" };
}

/** `\frac{dS}{dt}`, and `\frac{d}{dt}` before the rest. */
function leibniz(over: Row, under: Row, rest: Row): Differentiated | undefined {
  const [d, ...operand] = withLoneD(over);
  const [lower, time, ...more] = withLoneD(under);
  if (!isD(d) || !isD(lower) || time?.text !== "t" || time.below.length + more.length > 0)
    return undefined;
  const isTime = rest.length === 1 && isRound(rest[0]) && isJust(rest[0]!.parts[0]!, "t");
  if (operand.length > 0 && rest.length > 0 && !isTime) return undefined;
  const [order] = d!.above;
  if (textOfRow(order) !== textOfRow(time.above[0] ?? lower!.above[0] ?? order)) return undefined;
  const found = withOrder(operand.length > 0 ? operand : rest, order);
  // Some print the partial sign for a function of time alone.
  const hasOthers = found.operand.some(({ parts }) => parts[0]?.some((own) => isSign(own, ",")));
  return hasOthers ? { ...found, operator: "partial" } : found;
}

/** `\dv{S}{t}`, `\dv{t} S` and `\od[2]{S}{t}`. */
function shorthand({ parts }: Atom, rest: Row): Differentiated | undefined {
  const [order, first, second] = parts as [Row, Row, Row];
  const [operand, time] = second.length > 0 ? [first, second] : [[], first];
  if (!isJust(time, "t") || (operand.length > 0 && rest.length > 0)) return undefined;
  return withOrder([...operand, ...rest], order);
}

/** `{}^C_0 D_t^\alpha S`. */
function operatorD(row: Row): Differentiated | undefined {
  const prefix = row[0]?.kind === "empty" ? row[0] : undefined;
  const [d, ...operand] = row.slice(prefix ? 1 : 0);
  if (d?.text !== "D" || operand.length === 0) return undefined;
  const [order] = d.above;
  const below = labelOf(d.below) ?? "";
  if (!order) return below === "t" && !prefix ? withOrder(operand, undefined) : undefined;
  if (isSign(order[0], "*", "'")) return undefined;
  const named = /CF[CR]?|M?AB[CR]?|FF[A-Z]?|RL|GL/.exec(
    below + (labelOf(prefix?.below ?? []) ?? ""),
  )?.[0];
  const label = labelOf(prefix?.above[0] ?? []) ?? named ?? "";
  const operator = operatorNamed(label);
  const [own, dimension, more] = splitAt(order, ",");
  if (operator === "fractal_fractional" && dimension && !more)
    return { operand, order: own, operator, label, dimension };
  const hasTwoOrders =
    isFractionalOperator(operator) && order.some((atom) => isSign(atom, ",", ";"));
  return { ...withOrder(operand, order, hasTwoOrders ? "generalised Caputo" : operator), label };
}

/** `\dot S` and `S'`. */
function marked(row: Row): Differentiated | undefined {
  const at = row.findLastIndex(isSymbol);
  const symbol = row[at];
  if (!symbol) return undefined;
  const primes = symbol.above.flat().filter((atom) => isSign(atom, "'")).length;
  const dots = symbol.accents.filter((accent) => /^d?dot$/.test(accent));
  const count = dots.length > 0 ? dots.join("").split("d").length - 1 : primes;
  if (count === 0) return undefined;
  const above = symbol.above
    .map((script) => script.filter((atom) => dots.length > 0 || !isSign(atom, "'")))
    .filter((script) => script.length > 0);
  const accents = symbol.accents.filter((accent) => !dots.includes(accent));
  const operand = row.with(at, { ...symbol, above, accents });
  return { operand, order: undefined, operator: count === 1 ? "ordinary" : "second" };
}

/** The derivative that a whole row is, whatever its operand. */
export function differentiated(row: Row): Differentiated | undefined {
  const [first, ...rest] = row;
  if (!first) return undefined;
  if (first.kind === "fraction") return leibniz(first.parts[0]!, first.parts[1]!, rest);
  if (first.kind === "command" && DERIVATIVES.includes(first.text)) return shorthand(first, rest);
  const [over, under, more] = splitAt(row, "/");
  if (!under || more) return operatorD(row) ?? marked(row);
  const lower = withLoneD(under);
  const upper = over!.length === 1 && isRound(first) && isBare(first) ? first.parts[0]! : over!;
  return leibniz(upper, lower.slice(0, 2), lower.slice(2));
}

/** Whether an atom is a derivative by itself, as `\frac{dS}{dt}` is. */
export function isDerivative(atom: Atom): boolean {
  const isCandidate = atom.kind === "fraction" || atom.kind === "command";
  return isCandidate && differentiated([atom]) !== undefined;
}
