import { splitSubscripts } from "../algebra/indices.js";
import { textOf } from "../diagnostics/source.js";
import { adjointNames } from "./adjoints.js";
import { labelKey, labelsIn } from "./labels.js";
import { isMark, isWord, type Token } from "./lexer.js";
import { depthChange, isOutputParam, keywordAt } from "./lines.js";
import { marksOf, spelled, unaccented } from "./names.js";
import { joinPrimes } from "./primes.js";
import type { Role, Syntax } from "./tree.js";

export const RESERVED: readonly string[] = "t and or not in to for from within".split(" ");
/** What a claim may ask of the model besides R0, each with an example. */
export const SUBJECTS: ReadonlyMap<string, string> = new Map(
  [
    "dfe(S)",
    "endemic(S)",
    "jacobian(S, I)",
    "sensitivity(beta)",
    "hpm(S, 2)",
    "ladm(S, 2)",
    "adm(S, 2)",
    "ham(S, 2)",
    "vim(S, 2)",
    "dtm(S, 2)",
    "value(I, 60)",
    "adjoint(S)",
    "transversality(S)",
    "optimal(u)",
  ].map((usage) => [usage.split("(")[0]!, usage]),
);
const ROLES: readonly string[] = ["param", "state", "let", "output", "input", "index"];

/** Names that mean something without being declared, the last three in claims. */
export const UNDECLARED: RegExp = /^(t|pi|hbar|R0|M\d+)$/;

/** A function of one's own. */
export interface Definition {
  readonly subscripts: readonly string[];
  readonly formals: readonly string[];
  /** Whether its arguments are declared names, so that it also has a value without them. */
  readonly isAlsoLet: boolean;
  readonly body: () => Syntax;
}

interface Entry {
  readonly role: Role;
  readonly indexed: boolean;
  readonly isControl?: boolean;
  /** For a let or an output, the names in its formula. */
  readonly uses?: readonly string[];
  /** For a name that is declared only with an accent, that marked name. */
  readonly marked?: string;
  /** Whether names other than t alone follow it in round brackets. */
  readonly takesArguments?: boolean;
  readonly definition?: Definition;
  /** Whether it is an argument of the function that is being read. */
  readonly isArgument?: boolean;
  /** For an index, its labels by their keys. */
  readonly labels?: ReadonlyMap<string, string>;
}

/** The declared names. Parsing needs them: `beta(1 - u)` is a product, and `exp(1 - u)` is not. */
export type Vocabulary = ReadonlyMap<string, Entry>;

function hasArguments(tokens: readonly Token[], head: number): boolean {
  let at = head + 1;
  if (isMark(tokens[at], "[")) while (tokens[at] && !isMark(tokens[at++], "]"));
  return isMark(tokens[at], "(") && !(isWord(tokens[at + 1], "t") && isMark(tokens[at + 2], ")"));
}

/** The names that a statement declares, each with its entry. */
export function declaredIn(statement: readonly Token[]): [Token, Entry][] {
  const own = isOutputParam(statement) ? statement.slice(1) : statement;
  const keyword = keywordAt(own);
  const role = (keyword === "control" ? "param" : keyword) as Role;
  if (!ROLES.includes(role)) return [];
  const tokens = joinPrimes(own, () => true);
  const declared: [Token, Entry][] = [];
  let uses: string[] = [];
  let depth = 0;
  tokens.forEach((token, at) => {
    depth += depthChange(token);
    if (token.kind !== "name") return;
    const isHead = at === 1 || (role !== "index" && depth === 0 && isMark(tokens[at - 1], ","));
    if (!isHead) return void uses.push(token.text);
    uses = [];
    const indexed = isMark(tokens[at + 1], "[");
    const isControl = keyword === "control";
    const entry = { role, indexed, isControl, ...(["let", "output"].includes(role) && { uses }) };
    const isFunction = role === "let" && hasArguments(tokens, at);
    declared.push([token, isFunction ? { ...entry, takesArguments: true } : entry]);
  });
  if (role !== "index") return declared;
  const labels = new Map(labelsIn(own).map((label) => [labelKey(label), label]));
  return declared.map(([token, entry]) => [token, { ...entry, labels }]);
}

export function vocabularyOf(declared: readonly [Token, Entry][], known: Vocabulary): Vocabulary {
  const vocabulary = new Map(known);
  const twins = new Map<string, Entry[]>();
  for (const [token, entry] of declared) {
    const earlier = vocabulary.get(token.text);
    if (!earlier || earlier.marked) vocabulary.set(token.text, entry);
    const plain = unaccented(textOf(token)) ?? token.text;
    if (plain !== token.text && entry.role !== "index")
      twins.set(plain, [...(twins.get(plain) ?? []), { ...entry, marked: token.text }]);
  }
  for (const [plain, [entry, rival]] of twins)
    if (!rival && !vocabulary.has(plain) && !RESERVED.includes(plain))
      vocabulary.set(plain, entry!);
  return vocabulary;
}

/** The names of claims, in which each state and let also has a starred twin or an adjoint. */
export function withStars(vocabulary: Vocabulary): Vocabulary {
  const starred = [...vocabulary]
    .filter(([, { role, marked }]) => !marked && ["state", "let", "output"].includes(role))
    .map(([name, { role, indexed }]) => [`${name}_star`, { role, indexed }] as const);
  const adjoints = [...adjointNames(vocabulary)].map(
    ([state, name]) => [name, vocabulary.get(state)!] as const,
  );
  return new Map([...starred, ...adjoints, ...vocabulary]);
}

/** The plain name that a marked name also answers to, if any. */
export function aliasOf(vocabulary: Vocabulary, name: string): string | undefined {
  const { stem } = marksOf(name);
  return vocabulary.get(stem)?.marked === name ? stem : undefined;
}

const labelsOf = new WeakMap<Vocabulary, ReadonlyMap<string, string>>();

/** The label of any index that a text spells. */
export function declaredLabel(vocabulary: Vocabulary, typed: string): string | undefined {
  if (!labelsOf.has(vocabulary)) {
    const all = [...vocabulary.values()].flatMap(({ labels }) => [...(labels ?? [])]);
    labelsOf.set(vocabulary, new Map(all));
  }
  return labelsOf.get(vocabulary)!.get(labelKey(typed));
}

/** The name of a column, such as `N̂[child]` or `S[0–4]`, as results have it. */
export const declaredName = (vocabulary: Vocabulary, column: string): string =>
  column
    .replace(/^[^[]+/, (typed) => {
      const name = spelled(typed.replace(/['′’]$/, "_prime")) ?? typed;
      return vocabulary.get(name)?.marked ?? name;
    })
    .replace(/(?<=\[).*(?=\]$)/, (inside) =>
      splitSubscripts(inside)
        .map((typed) => declaredLabel(vocabulary, typed) ?? typed)
        .join(","),
    );

/** The names that a let's value follows from, also through other lets. */
export function namesBehind(vocabulary: Vocabulary, name: string): Set<string> {
  const found = new Set(vocabulary.get(name)?.uses);
  for (const other of found) for (const next of vocabulary.get(other)?.uses ?? []) found.add(next);
  return found;
}
