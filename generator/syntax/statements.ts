import { didYouMean } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import { textOf } from "../diagnostics/source.js";
import { readClaim } from "./claims.js";
import { Cursor } from "./cursor.js";
import { readDerivative } from "./derivative.js";
import { ExpressionParser } from "./expressions.js";
import { readFlow } from "./flows.js";
import type { Guesses } from "./guesses.js";
import { readMembers } from "./index-members.js";
import { isMark, isWord, type Token } from "./lexer.js";
import { hasMark, isOutputParam, keywordAt, KEYWORDS } from "./lines.js";
import { joinLocalNumber } from "./local-numbers.js";
import { readOperator } from "./operators.js";
import { readTableFile } from "./table-file.js";
import type { Assignment, Declaration, Reference, Statement, Syntax } from "./tree.js";
import { readSchedule, readTest } from "./triggers.js";
import type { Vocabulary } from "./vocabulary.js";

const INTERPOLATIONS = ["step", "linear", "spline"] as const;
/** What may stand in brackets after a name that is declared, as in `state S(0) = 1`. */
const MOMENTS: Readonly<Record<Declaration["role"], readonly string[]>> = {
  param: [],
  state: ["t", "0"],
  let: ["t"],
  output: ["t"],
  input: ["t"],
};
const isDeclaring = (keyword: string): keyword is Declaration["role"] => keyword in MOMENTS;
const KEYWORD_FOR: ReadonlyMap<string, string> = new Map(
  Object.entries({
    parameter: "param",
    parameters: "param",
    const: "param",
    var: "state",
    compartment: "state",
  }),
);

/** Parses the tokens of one line, or of one option's value. */
export class StatementParser {
  readonly cursor: Cursor;
  readonly expressions: ExpressionParser;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly vocabulary: Vocabulary,
    private readonly guesses: Guesses,
  ) {
    this.cursor = new Cursor(tokens);
    this.expressions = new ExpressionParser(this.cursor, vocabulary, guesses);
  }

  statements(): Statement[] {
    const { cursor } = this;
    const keyword = keywordAt(this.tokens);
    if (keyword) cursor.next();
    if (isOutputParam(this.tokens)) {
      cursor.next();
      return cursor.commaSeparated(() => ({ ...this.declaration("param"), isColumn: true }));
    }
    if (keyword === "control") return cursor.commaSeparated(() => this.control());
    if (keyword && isDeclaring(keyword))
      return cursor.commaSeparated(() => this.declaration(keyword));
    const statement = keyword ? this.keywordStatement(keyword) : this.flowOrEquation();
    cursor.takeString();
    return [{ ...statement, span: cursor.since(this.tokens[0]!) } as Statement];
  }

  private keywordStatement(keyword: string): Partial<Statement> {
    const { cursor, expressions } = this;
    const states = (): Reference[] => cursor.commaSeparated(() => expressions.target());
    const assignments = (): Assignment[] => cursor.commaSeparated(() => this.assignment());
    switch (keyword) {
      case "model":
        return {
          kind: "model",
          title: cursor.takeString() ?? cursor.expected("a title in quotes"),
        };
      case "index":
        return this.index();
      case "order":
        cursor.take("=");
        return {
          kind: "order",
          order: this.value(),
          states: cursor.takeWord("for") ? states() : [],
        };
      case "infected":
        return { kind: "infected", states: states() };
      case "dfe":
      case "guess":
      case "history":
        return { kind: keyword, assignments: assignments() };
      case "time": {
        const first = isWord(cursor.peek(), "to") ? undefined : this.value();
        if (cursor.takeWord("to") || cursor.take(".."))
          return { kind: "time", start: first, end: this.value() };
        return { kind: "time", start: undefined, end: first! };
      }
      case "deterministic":
        return { kind: keyword, reason: cursor.takeString()! };
      case "origin": {
        const date = cursor.takeString()!;
        return {
          kind: "origin",
          date,
          unit: cursor.takeWord("in") ? cursor.word("a unit") : undefined,
        };
      }
      case "scenario": {
        const { name } = cursor.word("the scenario's name");
        cursor.expect(":");
        return { kind: "scenario", name, assignments: assignments() };
      }
      case "derivative":
        return readOperator(cursor, () => this.value());
      case "minimize":
      case "maximize":
        // A paper gives its objective a name: `minimize J = …`.
        if (isMark(cursor.peek(1), "=")) cursor.replace(2, []);
        expressions.inObjective = true;
        return {
          kind: "objective",
          isMaximum: keyword === "maximize",
          value: expressions.expression(),
        };
      case "at":
      case "when": {
        const trigger =
          keyword === "at"
            ? readSchedule(cursor, expressions, this.guesses)
            : readTest(cursor, expressions);
        const head = cursor.since(this.tokens[0]!);
        cursor.expect(":");
        return { kind: "change", trigger, head, assignments: assignments() };
      }
      default:
        return readClaim(this, this.vocabulary);
    }
  }

  value(): Syntax {
    const { cursor } = this;
    if (cursor.takeWord("from")) return readTableFile(cursor);
    joinLocalNumber(cursor);
    return this.expressions.expression();
  }

  assignment(): Assignment {
    const target = this.expressions.target();
    this.cursor.expect("=");
    return { target, value: this.value() };
  }

  private declaration(role: Declaration["role"], moments = MOMENTS[role]): Declaration {
    const { cursor } = this;
    const { name, span } = cursor.word();
    let subscripts: Declaration["subscripts"] = [];
    if (cursor.take("[")) {
      subscripts = cursor.commaSeparated(() => ({
        variable: cursor.word("an index"),
        axis: cursor.takeWord("in") ? cursor.word("an index") : undefined,
      }));
      cursor.expect("]");
    }
    if (isMark(cursor.peek(), "(") && moments.includes(cursor.peek(1)?.text ?? ""))
      this.expressions.bracketed();
    const hasValue = cursor.take("=");
    if (!hasValue && role !== "param" && role !== "state") cursor.expected("`=`");
    const interpolation = role === "input" ? this.interpolation() : undefined;
    const value = hasValue ? this.value() : undefined;
    return {
      kind: "declaration",
      role,
      name,
      span,
      subscripts,
      value,
      interpolation,
      description: cursor.takeString() ?? "",
    };
  }

  private control(): Declaration {
    const { cursor } = this;
    const declared = this.declaration("param", ["t"]);
    if (!declared.value || !(cursor.takeWord("to") || cursor.take("..")))
      cursor.expected("its bounds", "Write it as `control u = 0 to 0.9`.");
    return { ...declared, upper: this.value(), description: cursor.takeString() ?? "" };
  }

  private interpolation(): Declaration["interpolation"] {
    const found = INTERPOLATIONS.find((word) => word === this.cursor.peek()?.text.toLowerCase());
    if (!found)
      this.cursor.expected(
        "`step`, `linear` or `spline`",
        'Write it as `input eta = step [[0, 1], [30, 0.4]]` or `step from "eta.csv"`.',
      );
    this.cursor.next();
    return found;
  }

  private index(): Partial<Statement> {
    const { cursor } = this;
    const { name } = cursor.word();
    cursor.expect("=");
    return { kind: "index", name, members: readMembers(cursor) };
  }

  private flowOrEquation(): Partial<Statement> {
    const { cursor, expressions } = this;
    if (hasMark(this.tokens, "->")) return readFlow(cursor, expressions, this.vocabulary);
    const derivative =
      readDerivative(cursor, expressions, this.vocabulary) ?? this.unknownStatement();
    cursor.expect("=");
    expressions.inRate = true;
    return { kind: "equation", ...derivative, value: expressions.expression() };
  }

  private unknownStatement(): never {
    const [first, second] = this.tokens as [Token, Token | undefined];
    const { text } = first;
    const keyword = KEYWORD_FOR.get(text.toLowerCase());
    let help = keyword ? `Did you mean \`${keyword}\`?` : didYouMean(text, KEYWORDS);
    if (isMark(first, "+", "-", "*", "/")) help = "To continue the line above, indent this one.";
    else if (text === "origin") help = 'Put the date in quotes: `origin "2020-03-01"`.';
    else if (text === "when") help = "Write it as `when I > 500: beta = 0.1`.";
    else if (first.kind === "name" && isMark(second, "=", "(")) {
      const isState = this.vocabulary.get(text)?.role === "state";
      help = isState
        ? `Write \`state ${text} = …\` for its initial value, or \`${text}' = …\` for its equation.`
        : `Start the line with \`param\`, \`state\` or \`let\`.`;
    }
    fail("syntax", first, `\`${textOf(first)}\` does not start a statement`, help);
  }
}
