import { div, mul, sub } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, ONE, symbol, ZERO } from "../algebra/expression.js";
import { RESERVED } from "../syntax/vocabulary.js";
import { solved } from "./algebraic-rules.js";
import { rateOf } from "./effects.js";
import { Ids } from "./ids.js";
import type { Inventory, Item } from "./inventory.js";
import { Past } from "./past.js";
import { MathReader, type Meanings } from "./read-math.js";
import type { Variable, Variables } from "./variables.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

export type { Variable };

const heldNow = ({ holder }: Variable): Expr => symbol(holder!.name);

const localsOf = (law: Element | undefined): Element[] => [
  ...listIn(law, "listOfLocalParameters"),
  ...listIn(law, "listOfParameters"),
];

function hasUnitSize({ element, initialAssignment, assignmentRule }: Item): boolean {
  return !initialAssignment && !assignmentRule && Number(attributeOf(element, "size") ?? 1) === 1;
}

/** The meaning of every id of a file in the terms of a spec. */
export class Translation implements Variables {
  readonly math: MathReader;
  readonly names: Ids;
  readonly variables: Map<Item, Variable> = new Map();
  /** The local parameters of each reaction, by their id there. */
  readonly locals: Map<Item, Map<string, Variable>> = new Map();
  readonly start: Expr;
  /** In the course of a run; the same with every formula written out; and at the start. */
  readonly now: Meanings;
  readonly writtenOut: Meanings;
  readonly atStart: Meanings;
  readonly past: Past;
  private readonly byHolder = new Map<string, Variable>();
  readonly numberOf: (expr: Expr) => number = evaluator((name) => {
    const variable = this.byHolder.get(name.replace("(0)", ""));
    const value = variable && this.initialOf(variable);
    return value && this.numberOf(value);
  });

  /** `avoided` are the names of functions that the spec needs. */
  constructor(
    readonly inventory: Inventory,
    avoided: readonly string[],
  ) {
    const { file, model, items, own } = inventory;
    this.math = new MathReader(file, model, attributeOf(own, "mark"), (at, message) =>
      inventory.note(at, message),
    );
    this.names = new Ids([...items.keys(), ...RESERVED, ...avoided]);
    this.start = this.attributeValue(own, "start") ?? ZERO;
    for (const item of items.values())
      this.variables.set(item, this.variableOf(item, [...RESERVED, ...avoided].includes(item.id)));
    for (const reaction of [...items.values()].filter(({ kind }) => kind === "reaction")) {
      const locals = localsOf(childOf(reaction.element, "kineticLaw")).map((element) =>
        this.localOf(reaction, element),
      );
      this.locals.set(reaction, new Map(locals.map((local) => [local.item.id, local])));
    }
    for (const variable of this.all())
      if (variable.holder) this.byHolder.set(variable.holder.name, variable);
    const elapsed = sub(symbol("t"), this.start);
    this.past = new Past(this, elapsed);
    const { earlier } = this.past;
    this.now = this.meaningsAt(elapsed, ({ name }) => symbol(name), earlier);
    this.writtenOut = this.meaningsAt(elapsed, (own, now) => this.formulaOf(own, now), earlier);
    this.atStart = this.past.before(ZERO);
  }

  all(): Variable[] {
    return [
      ...this.variables.values(),
      ...[...this.locals.values()].flatMap((own) => [...own.values()]),
    ];
  }

  variable(id: string | undefined, at: Element): Variable {
    return this.variables.get(this.inventory.item(id, at))!;
  }

  attributeValue(element: Element | undefined, name: string): Expr | undefined {
    const text = attributeOf(element, name);
    return text === undefined ? undefined : this.math.number(text, element!);
  }

  /** A reaction's own parameter becomes one of the spec, with the reaction's id in its name. */
  private localOf(reaction: Item, element: Element): Variable {
    const id = attributeOf(element, "id") ?? "";
    const name = this.names.fresh(`${id}_${reaction.id}`.replace(/\W|^(?=\d)/g, "_"));
    return {
      item: { id, kind: "parameter", element },
      name,
      holder: { name, role: "param" },
      volume: undefined,
      holdsAmount: false,
      isColumn: false,
    };
  }

  /** The compartment of a species whose id means a concentration. */
  private volumeOf({ kind, element }: Item): Item | undefined {
    if (kind !== "species") return undefined;
    const home = this.inventory.item(attributeOf(element, "compartment"), element);
    const isPoint = Number(attributeOf(home.element, "spatialDimensions")) === 0;
    return isPoint || flagOf(element, "hasOnlySubstanceUnits", false) ? undefined : home;
  }

  private variableOf(item: Item, isReserved: boolean): Variable {
    const { id, element, kind } = item;
    const name = isReserved ? this.names.fresh(`${id}_`) : id;
    if (isReserved)
      this.inventory.note(
        element,
        `\`${id}\` is renamed to \`${name}\`, since the spec needs that word`,
      );
    const volume = this.volumeOf(item);
    if (kind === "reaction" || (item.assignmentRule && this.inventory.changes(item)))
      return { item, name, holder: undefined, volume, holdsAmount: false, isColumn: true };
    const needsAmount = (home: Item): boolean =>
      this.inventory.changes(home) ||
      (!!item.reacts && this.inventory.isCounted && !hasUnitSize(home));
    const holdsAmount = !!volume && needsAmount(volume) && !item.rateRule && !item.assignmentRule;
    const role = (item.reacts ?? item.rateRule) ? "state" : "param";
    const isColumn =
      kind === "species" ||
      !!item.assignmentRule ||
      !!item.isAssignedByEvent ||
      (kind !== "speciesReference" && !flagOf(element, "constant", true));
    return {
      item,
      name,
      holder: { name: holdsAmount ? this.names.fresh(`${name}_amount`) : name, role },
      volume,
      holdsAmount,
      isColumn,
    };
  }

  /** Whether a holder's value can move during a run. */
  moves(name: string): boolean {
    const { holder, item } = this.byHolder.get(name) ?? {};
    return holder?.role === "state" || !!item?.isAssignedByEvent;
  }

  /** The holder behind a name of the spec, if it has one. */
  holderOf(name: string): string | undefined {
    const item = this.inventory.items.get(name);
    return (this.byHolder.get(name) ?? (item && this.variables.get(item)))?.holder?.name;
  }

  isConstant(name: string): boolean {
    return this.byHolder.has(name) && !this.moves(name);
  }

  meaningsAt(
    time: Expr,
    valueOf: (variable: Variable, meanings: Meanings) => Expr,
    earlier: Meanings["earlier"],
  ): Meanings {
    const known = new Map<string, Expr>();
    const meanings: Meanings = {
      time,
      of: (id, at) => {
        if (!known.has(id)) {
          const original = this.inventory.originalOf(this.inventory.item(id, at));
          known.set(id, valueOf(this.variables.get(original)!, meanings));
        }
        return known.get(id)!;
      },
      rateOf: (id, at) => rateOf(this, this.variable(id, at), at, meanings),
      earlier,
    };
    return meanings;
  }

  private ruleOf(item: Item, meanings: Meanings): Expr | undefined {
    return item.assignmentRule?.localName === "algebraicRule"
      ? solved(this, item, meanings)
      : this.math.formulaIn(item.assignmentRule, meanings);
  }

  /** What an id means: its rule, its kinetic law, or its holder. */
  formulaOf(variable: Variable, meanings: Meanings, held = heldNow): Expr {
    const { item, holder, volume, holdsAmount } = variable;
    if (holder) {
      const value = held(variable);
      return holdsAmount ? div(value, meanings.of(volume!.id, item.element)) : value;
    }
    if (item.assignmentRule) return this.ruleOf(item, meanings)!;
    const local = (id: string): Variable | undefined => this.locals.get(item)!.get(id);
    const inLaw = (outer: Meanings): Meanings => ({
      time: outer.time,
      of: (id, at) => (local(id) ? symbol(local(id)!.name) : outer.of(id, at)),
      rateOf: (id, at) => (local(id) ? ZERO : outer.rateOf(id, at)),
      earlier: (lag, at) => inLaw(outer.earlier(lag, at)),
    });
    return (
      this.math.formulaIn(childOf(item.element, "kineticLaw"), inLaw(meanings)) ??
      this.inventory.file.refuse(item.element, `${labelOf(item.element)} has no kinetic law`)
    );
  }

  /** The first value of a holder, if the file gives one. */
  initialOf({ item, volume, holdsAmount }: Variable, meanings = this.atStart): Expr | undefined {
    const { element, kind } = item;
    const size = (): Expr => meanings.of(attributeOf(element, "compartment")!, element);
    const assigned =
      this.ruleOf(item, meanings) ?? this.math.formulaIn(item.initialAssignment, meanings);
    if (assigned) return holdsAmount ? mul(assigned, size()) : assigned;
    if (kind === "parameter") return this.attributeValue(element, "value");
    if (kind === "speciesReference") return this.attributeValue(element, "stoichiometry") ?? ONE;
    if (kind === "compartment") return this.attributeValue(element, "size");
    const amount = this.attributeValue(element, "initialAmount");
    const concentration = this.attributeValue(element, "initialConcentration");
    return volume && !holdsAmount
      ? (concentration ?? (amount && div(amount, size())))
      : (amount ?? (concentration && mul(concentration, size())));
  }
}
