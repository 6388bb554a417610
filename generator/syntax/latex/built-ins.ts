// Functions and constants in LaTeX that need no declaration.
import { type Atom, isJust, isOperand, isRound, isSign, refuse, type Row } from "./atom.js";
import { FENCE_FUNCTIONS, FUNCTION_WORDS } from "./commands.js";
import { called, type Phrase, quotient, single, textOfPhrase } from "./phrase.js";
import type { Factors, Place } from "./readers.js";
import { raisedOn } from "./symbols.js";

/** `\sin^2(x)`, `\log_{10} x` or `\max\{a, b\}`. */
export function builtIn(reader: Factors, head: Atom): Phrase {
  const own = FUNCTION_WORDS.get(head.text) ?? head.text;
  const place = /^(?:sin|cos|tan)$/.test(own) ? "angle" : undefined;
  const isEnclosed = reader.peek()?.kind === "bracket" && !FENCE_FUNCTIONS.has(reader.peek()!.text);
  const bracket = isEnclosed ? reader.next() : undefined;
  const args = bracket ? reader.arguments(bracket, place) : [bareArgument(reader, head, place)];
  const span = reader.since(head);
  if (head.above.some((power) => isSign(power[0], "-")))
    refuse(head, "may be an inverse or a reciprocal");
  let value = called(own, args, span);
  if (head.below.length > 0) {
    if (own !== "log") refuse(head, "is not understood");
    const base = ["10", "2"].find((digits) => isJust(head.below, digits));
    if (base) value = called(`log${base}`, args, span);
    else if (!isJust(head.below, "e"))
      value = quotient(value, called("log", [reader.inner(head.below, head)], span), span);
  }
  value = reader.withPowers(value, { ...head, below: [] });
  return bracket ? reader.withPowers(value, bracket) : value;
}

/** Without brackets, as in `\cos 2\pi t`, the argument goes up to a sign or the next function. */
function bareArgument(reader: Factors, head: Atom, place: Place | undefined): Phrase {
  const row: Atom[] = [];
  if (isSign(reader.peek(), "-")) row.push(reader.next());
  while (isOperand(reader.peek()) && reader.peek()!.kind !== "command") row.push(reader.next());
  const argument = reader.inner(row, head, place);
  if (row.length > 1 && !(place && row.at(-1)!.text === "t")) {
    const taken = `\`${head.text}(${textOfPhrase(argument)})\``;
    reader.reading.doubt(reader.since(head), taken, "a function of the first factor alone");
  }
  return argument;
}

/** `e^x`, `\pi` and `\Gamma(x)`, unless they are names of the model. */
export function constant(
  reader: Factors,
  symbol: Atom,
  before: Atom | undefined,
): Phrase | undefined {
  const { reading } = reader;
  const { text } = symbol;
  const { scripts, marks } = raisedOn(symbol);
  const isKnown = reading.isKnown(text);
  if (marks.length > 0) return undefined;
  if (text === "e" && scripts[0] && !isJust(scripts[0], "0")) {
    if (!isKnown || symbol.font === "text") {
      const power = called("exp", [reader.inner(scripts[0], symbol)], symbol);
      return reader.withPowers(power, symbol, scripts.slice(1));
    }
    if (scripts[0].length > 1) reading.doubt(symbol, "a power of the name `e`", "`exp(…)`");
  }
  if (text === "pi" && !reading.inSpec) {
    const isConstant = reader.inAngle || before?.kind === "number";
    if (isKnown && isConstant) reading.doubt(symbol, "the name `pi`", "3.14159…");
    if (!isKnown && isConstant) return reader.withPowers(single("pi", symbol), symbol);
    if (!isKnown) reading.doubt(symbol, "a parameter", "3.14159…");
  }
  if (text !== "Gamma" || !isRound(reader.peek()) || reading.isFunction(text)) return undefined;
  const [inside] = reader.peek()!.parts as [Row];
  if (
    isKnown ||
    isJust(inside, "t") ||
    inside.some((atom) => reading.isState(atom.text) && !reading.inSpec)
  )
    return undefined;
  if (!reading.inSpec && !isSign(inside.at(-2), "+") && !isSign(inside[1], "+"))
    reading.doubt(symbol, "the gamma function", "a factor `Gamma`");
  return builtIn(reader, symbol);
}
