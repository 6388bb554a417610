import { type Atom, atomOf, isSign, refuse, type Row } from "./atom.js";
import { ACCENT_COMMANDS, BRACES, DERIVATIVES, FONTS, FRACTIONS, WRAPPERS } from "./commands.js";
import { accented, inFont, spacedAs, stretched } from "./fonts.js";
import type { Atoms } from "./readers.js";
import type { Lexeme } from "./scanner.js";

const OVERSET: Readonly<Record<string, string>> = { ".": "dot", "*": "dot", sim: "tilde" };
const TEXT_LETTERS = /\s*\{\s*((?:[A-Za-z\d ]|\\_)*)\}/y;

/** The atoms that a command makes of its arguments. */
export function readCommand(reader: Atoms, command: Lexeme): Row {
  const { text } = command;
  const argument = (): Row => reader.argument(command);
  const made = (kind: Atom["kind"], ...parts: Row[]): Row => [
    atomOf(kind, text, reader.since(command), parts),
  ];
  const dressed = (row: Row): Row => stretched(row, reader.since(command));
  if (FRACTIONS.includes(text)) return made("fraction", argument(), argument());
  if (text === "sqrt") return made("root", reader.optional(), argument());
  if (text === "begin") return table(reader, command);
  if (text === "abs") return made("bracket", argument()).map((bars) => ({ ...bars, text: "|" }));
  if (WRAPPERS.includes(text)) return spacedAs(command, argument());
  if (FONTS.has(text)) return dressed(fontArgument(reader, command));
  if (ACCENT_COMMANDS.has(text))
    return dressed(accented(argument(), ACCENT_COMMANDS.get(text)!, command));
  if (text === "overset" || text === "stackrel") {
    const accent = OVERSET[argument()[0]?.text ?? ""];
    if (typeof accent !== "string") refuse(reader.since(command), "is not understood");
    return dressed(accented(argument(), accent, command));
  }
  if (BRACES.includes(text)) return annotated(reader, argument());
  if (text === "prescript") {
    const scripts = { above: [argument()], below: argument() };
    return [{ ...made("empty")[0]!, ...scripts }, ...argument()];
  }
  if (text === "dd") return [{ ...atomOf("letter", "d", command), font: "text" }];
  if (!DERIVATIVES.includes(text)) return made("command");
  const order = reader.optional();
  const first = reader.scanner.isAt("{") ? argument() : undefined;
  if (!first) return [{ ...atomOf("letter", "d", command), font: "text" }];
  return made("command", order, first, reader.scanner.isAt("{") ? argument() : []);
}

function fontArgument(reader: Atoms, command: Lexeme): Row {
  const font = FONTS.get(command.text)!;
  const isText = font === "text" && !command.text.startsWith("math");
  const words = isText ? reader.scanner.match(TEXT_LETTERS)?.[1]!.trim() : undefined;
  if (words === undefined || !/[A-Za-z].*[^ ]/.test(words)) {
    if (words !== undefined) reader.scanner.moveTo(command.end);
    return inFont(reader.argument(command), font);
  }
  return [{ ...atomOf("word", words.replace(/\\_| +/g, "_"), command), font }];
}

/** Passes over the remark on a brace, which need not be mathematics. */
function annotated(reader: Atoms, row: Row): Row {
  const { scanner } = reader;
  if (!scanner.isAt("^", "_")) return row;
  const script = scanner.next();
  if (!scanner.isAt("{")) return reader.argument(script) && row;
  for (let open = 0; scanner.peek();) {
    open += Number(scanner.isAt("{")) - Number(scanner.isAt("}"));
    scanner.next();
    if (open === 0) return row;
  }
  return refuse(script, "is not closed");
}

function table(reader: Atoms, begin: Lexeme): Row {
  const { scanner } = reader;
  const name = scanner.match(/\s*\{(\w+)\*?\}/y)?.[1] ?? refuse(begin, "lacks its environment");
  if (name === "array") scanner.match(/\s*(?:\[\w\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}/y);
  else scanner.match(/\[[lcrtb]\]/y);
  reader.tables++;
  const cells = reader.enclosed(reader.since(begin), "end");
  reader.tables--;
  scanner.match(/\s*\{\w+\*?\}/y);
  if (!/^(?:split|aligned|gathered|multlined)$/.test(name))
    return [atomOf("table", name, reader.since(begin), [cells])];
  return cells.filter((atom) => !isSign(atom, "&", "\\\\"));
}
