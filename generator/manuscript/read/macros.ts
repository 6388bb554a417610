// The author's macros: how each kind of definition is read, and how a use is replaced.
import type { Span } from "../../diagnostics/source.js";
import { CASES, DISPLAYS, LAYOUTS, TABLES } from "./environments.js";
import { commandSet, type Node, type Nodes, print, spanOf, tokenAt } from "./nodes.js";
import type { Stream } from "./stream.js";

/** Takes one argument from what follows a macro. */
type Parameter = (stream: Stream) => Nodes;

export interface Macro {
  readonly parameters: readonly Parameter[];
  readonly body: Nodes;
  /** What `\def` wants before the first argument. */
  readonly prefix?: Nodes;
}

/** By `\name`, `\begin{name}` or `\end{name}`. */
export type Macros = Map<string, Macro>;

/** A new definition of one of these changes its looks, and would only hide its meaning. */
const STANDARD = commandSet(`begin end [ ] ( ) \\ { } , ; ! par item label ref eqref cite citep
  citet tag nonumber notag title chapter section subsection subsubsection paragraph caption input
  include frac dfrac tfrac sqrt left right dot ddot hat widehat tilde widetilde bar overline prime
  partial sum int exp log ln sin cos tan max min le leq ge geq approx equiv coloneqq cdot times
  quad qquad text textrm textbf textit emph mathrm mathbf mathit mathcal mathbb mathscr boldsymbol
  bm operatorname ensuremath underbrace hline toprule midrule bottomrule multicolumn multirow
  makecell footnote xspace`);
const LETTERS = commandSet(`alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota
  kappa lambda mu nu xi pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta
  Lambda Xi Pi Sigma Upsilon Phi Psi Omega`);
/** A macro that computes with these is left as it is, since half of its work would mislead. */
const PROGRAMMING = commandSet("@ if ifx ifnum ifdim ifcase ifcat csname futurelet loop catcode");

const required: Parameter = (stream) => stream.argument();
const optional =
  (fallback: Nodes): Parameter =>
  (stream) =>
    stream.option() ?? fallback;
const delimited =
  ([closer, ...others]: Nodes): Parameter =>
  (stream) => {
    const argument = stream.until(closer!.text);
    for (const { text } of others) stream.accept(text);
    return argument;
  };

const tokensAt = (span: Span, texts: string): Node[] =>
  texts.split(" ").map((text) => tokenAt(span, text));

const isProgram = ({ body }: Macro): boolean =>
  body.some(
    ({ text }, at) =>
      PROGRAMMING.has(text) || (text.startsWith("\\") && body[at + 1]?.text === "@"),
  );

function define(macros: Macros, name: string, macro: Macro | undefined): void {
  if (!/^\\(?:[a-zA-Z]+|[^@])$/.test(name) || STANDARD.has(name)) return;
  if (macro && !isProgram(macro)) macros.set(name, macro);
  else macros.delete(name);
}

/** A command with the rest of its name, which in a package may hold `@`. */
function readName(stream: Stream): string {
  let name = print(stream.argument());
  if (name === "\\@" || stream.peek()?.text === "@")
    while (/^[a-z@]$/i.test(stream.peek()?.text ?? "")) name += stream.next()!.text;
  return name;
}

/** `[2][default]` */
function readCount(stream: Stream): Parameter[] {
  const count = Number(/^\d$/.exec(print(stream.option() ?? []))?.[0] ?? 0);
  const fallback = stream.option();
  return Array.from({ length: count }, (_, at) =>
    at === 0 && fallback ? optional(fallback) : required,
  );
}

/** `{m O{default}}`. Undefined with any other kind of argument. */
function readSpecification(stream: Stream): Parameter[] | undefined {
  const parameters: Parameter[] = [];
  if (!stream.accept("{")) return undefined;
  for (let node; (node = stream.next()) && node.text !== "}";) {
    if (node.text === "m") parameters.push(required);
    else if (node.text === "O") parameters.push(optional(stream.argument()));
    else if (!" +!".includes(node.text)) {
      stream.putBack([node]);
      stream.until("}");
      return undefined;
    }
  }
  return parameters;
}

type Definer = (stream: Stream, macros: Macros, command: Node) => void;

const newCommand =
  (readParameters: (stream: Stream) => Parameter[] | undefined): Definer =>
  (stream, macros, command) => {
    stream.accept("*");
    const name = readName(stream);
    const parameters = readParameters(stream);
    const body = stream.argument();
    const isKept = /^\\provide/i.test(command.text) && (macros.has(name) || LETTERS.has(name));
    if (!isKept) define(macros, name, parameters && { parameters, body });
  };

const def: Definer = (stream, macros, command) => {
  const name = readName(stream);
  const delimiters: Node[][] = [[]];
  stream.skipSpaces();
  for (const node of stream.until("{")) {
    if (node.text === "#") delimiters.push([]);
    else delimiters.at(-1)!.push(node);
  }
  const body = stream.last?.text === "{" ? stream.until("}") : [];
  const [prefix, ...numbered] = delimiters;
  const parameters = numbered.map(([, ...after]) => (after[0] ? delimited(after) : required));
  const buildsOnItself = /^\\[ex]def/.test(command.text) && body.some(({ text }) => text === name);
  define(macros, name, buildsOnItself ? undefined : { parameters, body, prefix: prefix! });
};

const alias: Definer = (stream, macros) => {
  const name = readName(stream);
  stream.accept("=");
  const original = stream.upcoming();
  if (!original || "{}".includes(original.text)) return;
  const target = readName(stream);
  const copy = { parameters: [], body: [{ ...original, isStandard: true }] };
  const isUndone = target === "\\relax" || target === "\\undefined" || target.includes("@");
  define(macros, name, isUndone ? undefined : (macros.get(target) ?? copy));
};

const mathOperator: Definer = (stream, macros, command) => {
  stream.accept("*");
  const name = readName(stream);
  const body = [...tokensAt(command, "\\operatorname {"), ...stream.argument()];
  define(macros, name, { parameters: [], body: [...body, tokenAt(command, "}")] });
};

const pairedDelimiter: Definer = (stream, macros, command) => {
  const name = readName(stream);
  const body = [...stream.argument(), ...tokensAt(command, "# 1"), ...stream.argument()];
  define(macros, name, { parameters: [required], body, prefix: tokensAt(command, "*") });
};

const newEnvironment =
  (readParameters: (stream: Stream) => Parameter[] | undefined): Definer =>
  (stream, macros) => {
    stream.accept("*");
    const name = print(stream.argument());
    const parameters = readParameters(stream);
    const begin = { parameters: parameters ?? [], body: stream.argument() };
    const end = { parameters: [], body: stream.argument() };
    const plain = name.replace("*", "");
    const isStandard = [DISPLAYS, LAYOUTS, CASES, TABLES].some((names) => names.has(plain));
    if (!parameters || isStandard || /^(?:document|array|.?matrix)$/.test(plain)) return;
    if (isProgram(begin) || isProgram(end)) return;
    macros.set(`\\begin{${name}}`, begin).set(`\\end{${name}}`, end);
  };

const each = (names: string, definer: Definer): [string, Definer][] =>
  [...commandSet(names)].map((name) => [name, definer]);

export const DEFINERS: ReadonlyMap<string, Definer> = new Map([
  ...each("newcommand renewcommand providecommand DeclareRobustCommand", newCommand(readCount)),
  ...each(
    "NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand DeclareDocumentCommand",
    newCommand(readSpecification),
  ),
  ...each("def gdef edef xdef", def),
  ...each("let NewCommandCopy LetLtxMacro", alias),
  ...each("DeclareMathOperator", mathOperator),
  ...each("DeclarePairedDelimiter", pairedDelimiter),
  ...each("newenvironment renewenvironment", newEnvironment(readCount)),
  ...each("NewDocumentEnvironment", newEnvironment(readSpecification)),
]);

/**
 * What a use of a macro stands for. The body's tokens take the place of the use, and arguments keep
 * their own. `spend` hears of each addition before it is made.
 */
export function replacement(
  macro: Macro,
  use: Node,
  stream: Stream,
  spend: (tokens: number) => void,
): Node[] {
  const { prefix = [], parameters, body } = macro;
  spend(1 + prefix.length + parameters.length + body.length);
  for (const { text } of prefix) stream.accept(text);
  const args = parameters.map((parameter) => parameter(stream));
  const span = spanOf([use, stream.last ?? use]);
  const tokens: Node[] = [];
  for (let at = 0; at < body.length; at++) {
    const { text, isStandard } = body[at]!;
    const following = text === "#" ? body[at + 1]?.text : undefined;
    const argument = args[Number(following) - 1];
    if (argument ?? following === "#") at++;
    if (!argument) tokens.push(isStandard ? { ...span, text, isStandard } : tokenAt(span, text));
    spend(argument?.length ?? 0);
    for (const token of argument ?? []) tokens.push(token);
  }
  return tokens;
}
