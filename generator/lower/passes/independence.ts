import type { Statement } from "../routine.js";
import { allStatements, follows } from "../walk.js";

/**
 * Marks the loops whose every turn writes entries of its own. That is enough for the loops of
 * `inLoops`, which read no other element of what they write.
 */
export function withIndependenceMarked(statements: readonly Statement[]): Statement[] {
  return statements.map((statement) => {
    if (statement.kind !== "loop") return statement;
    const { range, body } = statement;
    const all = allStatements(body);
    const own = new Set(all.flatMap((inner) => (inner.kind === "let" ? [inner.local.name] : [])));
    const isIndependent = all.every((inner) => {
      if (inner.kind !== "assign") return true;
      const { target } = inner;
      return target.kind === "local" ? own.has(target.name) : follows(target.at, range.counter);
    });
    return { ...statement, range: { ...range, isIndependent }, body: withIndependenceMarked(body) };
  });
}
