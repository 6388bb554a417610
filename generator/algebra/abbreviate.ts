import { type Expr, named } from "./expression.js";
import { memoisedFold, nodesOf, withEqualArgs } from "./traverse.js";

/** Hands out names that nothing else uses. */
export class Names {
  private readonly taken: Set<string>;
  private readonly counters = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** The wanted name, with a suffix if it is taken. */
  claim(wanted: string): string {
    if (this.taken.has(wanted)) return this.numbered(`${wanted}_`);
    this.taken.add(wanted);
    return wanted;
  }

  numbered(stem: string): string {
    let count = (this.counters.get(stem) ?? 0) + 1;
    while (this.taken.has(`${stem}${count}`)) count++;
    this.counters.set(stem, count);
    return this.claim(`${stem}${count}`);
  }
}

const MAX_UNNAMED_DEPTH = 40;
/** A power up to this size, such as (a + b)^2, reads better than a name. */
const SHORT_POWER = 6;

/**
 * Names what repeats, across any number of calls, so that a shared graph prints at a length a
 * person can read.
 */
export class Abbreviator {
  private readonly known = new Map<string, Expr>();

  constructor(readonly names: Names) {}

  name(expr: Expr, stem = "k"): Expr {
    if (!this.known.has(expr.key)) this.known.set(expr.key, named(this.names.numbered(stem), expr));
    return this.known.get(expr.key)!;
  }

  /** Gives the wanted name, or one like it. Asking again gives the same. */
  called(wanted: string, expr: Expr): Expr {
    const key = `${wanted} ${expr.key}`;
    if (!this.known.has(key)) this.known.set(key, named(this.names.claim(wanted), expr));
    return this.known.get(key)!;
  }

  /** A part gets a name where that saves at least `saving` names and numbers. */
  shorten(roots: readonly Expr[], saving = 12): Expr[] {
    const children = (expr: Expr): readonly Expr[] => (expr.kind === "named" ? [] : expr.args);
    const uses = new Map<string, number>();
    const parts = nodesOf(roots, children).flatMap(children);
    for (const { key } of parts) uses.set(key, (uses.get(key) ?? 0) + 1);
    const indexed = memoisedFold<boolean>(
      (expr, inner) => expr.kind === "index" || inner.includes(true),
    );
    const visit = memoisedFold<{ form: Expr; depth: number }>((expr, inner) => {
      const forms = inner.map((part) => part.form);
      const form = inner.length ? withEqualArgs(expr, forms) : expr;
      const depth = 1 + inner.reduce((most, part) => Math.max(most, part.depth), 0);
      const count = uses.get(expr.key) ?? 0;
      const pays = form.size > 2 && count * (form.size - 1) - form.size >= saving;
      const nameable =
        form.kind === "sum" ||
        form.kind === "product" ||
        (form.kind === "power" && form.size > SHORT_POWER);
      const getsName = nameable && (pays || depth > MAX_UNNAMED_DEPTH) && !indexed(form);
      return getsName ? { form: this.name(form), depth: 0 } : { form, depth };
    }, children);
    return roots.map((root) => visit(root).form);
  }
}
