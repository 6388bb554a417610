// What ids stood for earlier. Before time 0, SBML's initial assignments and assignment rules hold.
import { add, sub } from "../algebra/arithmetic.js";
import { delayed, delaysIn } from "../algebra/delays.js";
import { differentiate } from "../algebra/differentiate.js";
import { type Expr, isZero, ONE, same, symbol, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { initialName } from "../algebra/indices.js";
import { memoisedFold, namesIn, substitute, withArgs } from "../algebra/traverse.js";
import type { Meanings } from "./read-math.js";
import type { Statement } from "./spec-text.js";
import type { Variable, Variables } from "./variables.js";
import type { Element } from "./xml.js";

export class Past {
  private readonly upToStart = new Map<string, Meanings>();
  /** Only a state or a let can be delayed, so a parameter that an event sets gets a let. */
  private readonly lets = new Map<Variable, string>();

  constructor(
    private readonly translation: Variables,
    /** SBML's time. */
    private readonly elapsed: Expr,
  ) {}

  /** The meanings at a time of SBML that is not after 0. */
  before(time: Expr): Meanings {
    const { translation, upToStart } = this;
    if (upToStart.has(time.key)) return upToStart.get(time.key)!;
    const meanings = translation.meaningsAt(
      time,
      (variable, then) => translation.formulaOf(variable, then, () => this.held(variable, time)),
      (lag, at) => this.before(sub(time, this.checked(lag, at))),
    );
    const rateOf = (id: string, at: Element): Expr => this.rateBefore(id, at, time);
    upToStart.set(time.key, isZero(time) ? meanings : { ...meanings, rateOf });
    return upToStart.get(time.key)!;
  }

  /** The meanings `lag` ago in a run, with every formula written out. */
  readonly earlier = (lag: Expr, at: Element): Meanings => {
    const { translation } = this;
    if (isZero(lag)) return translation.writtenOut;
    const time = sub(this.elapsed, this.checked(lag, at));
    const meanings = translation.meaningsAt(
      time,
      (variable, then) => translation.formulaOf(variable, then, () => this.ago(variable, lag, at)),
      (further, where) => this.earlier(add(lag, this.checked(further, where)), where),
    );
    const rateOf = (id: string, where: Element): Expr =>
      call(
        "if",
        call("<", time, ZERO),
        this.rateBefore(id, where, time),
        meanings.rateOf(id, where),
      );
    return { ...meanings, rateOf };
  };

  private checked(lag: Expr, at: Element): Expr {
    const { numberOf, inventory } = this.translation;
    if (numberOf(lag) < 0) inventory.file.invalid(at, "this delay has a negative lag");
    return lag;
  }

  /** Reactions and rate rules act only from time 0 on. */
  private rateBefore(id: string, at: Element, time: Expr): Expr {
    const slope = differentiate(this.before(this.elapsed).of(id, at), "t");
    return substitute(slope, [["t", add(time, this.translation.start)]]);
  }

  /** A holder's value at a time that is not after 0, unless that is its first value. */
  private historyOf(variable: Variable, time: Expr): Expr | undefined {
    const { translation } = this;
    if (isZero(time)) return undefined;
    const value = translation.initialOf(variable, this.before(time));
    return value && !same(value, translation.initialOf(variable)!) ? value : undefined;
  }

  private held(variable: Variable, time: Expr): Expr {
    const { name, role } = variable.holder!;
    const history = this.historyOf(variable, time);
    if (history) return history;
    if (role === "state") return symbol(initialName(name));
    // In a run, an event may have given the parameter another value by now.
    const hasMoved = !isZero(time) && this.translation.moves(name);
    return (hasMoved && this.translation.initialOf(variable, this.before(time))) || symbol(name);
  }

  private ago(variable: Variable, lag: Expr, at: Element): Expr {
    const { translation } = this;
    const { name, role } = variable.holder!;
    const time = sub(this.elapsed, lag);
    let value: Expr = symbol(name);
    if (translation.moves(name)) {
      if (![...namesIn([lag])].every((own) => translation.isConstant(own)))
        translation.inventory.file.refuse(
          at,
          "the lag of this delay changes, and a spec has only constant lags",
        );
      if (role === "state") return delayed(value, lag);
      if (!this.lets.has(variable))
        this.lets.set(variable, translation.names.fresh(`${name}_value`));
      value = delayed(symbol(this.lets.get(variable)!), lag);
    }
    const history = this.historyOf(variable, time);
    return history ? call("if", call("<", time, ZERO), history, value) : value;
  }

  /** The lets and histories that the delays in some formulas need. */
  statementsFor(formulas: readonly Expr[]): Statement[] {
    const read = namesIn(delaysIn(formulas).map(({ args }) => args[0]!));
    const lets = [...this.lets].flatMap(([{ holder }, name]) =>
      read.has(name) ? [{ parts: [`let ${name} = `, symbol(holder!.name)] }] : [],
    );
    const isEarly = call("<", symbol("t"), this.translation.start);
    const settled = memoisedFold<Expr>((part, args) =>
      same(part, isEarly) ? ONE : withArgs(part, args),
    );
    const histories = this.translation.all().flatMap((variable) => {
      const { name, role } = variable.holder ?? {};
      const value = role === "state" && read.has(name!) && this.historyOf(variable, this.elapsed);
      return value ? [{ parts: [`history ${name} = `, settled(value)] }] : [];
    });
    return [...lets, ...histories];
  }
}
