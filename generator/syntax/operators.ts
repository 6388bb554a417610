// The `derivative` statement, which says what kind the fractional derivatives are.
import { didYouMean } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Cursor } from "./cursor.js";
import { isMark } from "./lexer.js";
import { FRACTIONAL_OPERATORS, type OperatorSyntax, type Syntax } from "./tree.js";

const STARTS = ["jump", "continuous"] as const;
const OPTIONS: Readonly<Record<OperatorSyntax["operator"], readonly string[]>> = {
  caputo: [],
  caputo_fabrizio: ["M", "start"],
  atangana_baleanu: ["M", "start"],
  fractal_fractional: ["tau"],
};

function oneOf<Choice extends string>(
  typed: string,
  choices: readonly Choice[],
  cursor: Cursor,
): Choice {
  const choice = choices.find((own) => own.toLowerCase() === typed.toLowerCase());
  if (choice) return choice;
  const known = choices.length > 0 ? `There are: ${choices.join(", ")}.` : "It takes no options.";
  return fail(
    "syntax",
    cursor.last,
    `\`${typed}\` cannot stand here`,
    didYouMean(typed, choices) ?? known,
  );
}

export function readOperator(cursor: Cursor, value: () => Syntax): OperatorSyntax {
  let typed = cursor.word("a kind of derivative").name;
  if (isMark(cursor.peek(), "-")) typed += `_${cursor.next() && cursor.word().name}`;
  const operator = oneOf(typed, FRACTIONAL_OPERATORS, cursor);
  const read: { -readonly [Key in keyof OperatorSyntax]: OperatorSyntax[Key] } = {
    kind: "derivative",
    operator,
  };
  const given = new Set<string>();
  while (cursor.take(",")) {
    const option = oneOf(cursor.word("an option").name, OPTIONS[operator], cursor);
    if (given.has(option)) fail("duplicate", cursor.last, `\`${option}\` is given twice`);
    given.add(option);
    cursor.expect("=");
    if (option === "start") read.start = oneOf(cursor.word().name, STARTS, cursor);
    else read[option === "M" ? "normalisation" : "dimension"] = value();
  }
  return read;
}
