import { div, mul, neg, sub, sumOf } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, ONE, symbol, ZERO } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import { RESERVED } from "../syntax/vocabulary.js";
import { Ids } from "./ids.js";
import { hasMath, type Inventory, type Item } from "./inventory.js";
import { MathReader, type Meanings } from "./read-math.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

/** How an item appears in the spec. */
export interface Variable {
  readonly item: Item;
  /** What formulas call it. */
  readonly name: string;
  /**
   * The parameter or state that holds its value, unless a formula gives it. Where that has another
   * name, `name` is an output.
   */
  readonly holder: { readonly name: string; readonly role: "param" | "state" } | undefined;
  /** The compartment by which a species' amount is divided, if its id means a concentration. */
  readonly volume: Item | undefined;
  /** In a compartment that changes, the holder keeps the amount. */
  readonly holdsAmount: boolean;
  readonly isColumn: boolean;
}

/** A reaction's effect on one holder: `count × scale × rate`. */
export interface Effect {
  readonly variable: Variable;
  readonly count: Expr;
  readonly scale: Expr;
}

const localsOf = (law: Element | undefined): Element[] => [
  ...listIn(law, "listOfLocalParameters"),
  ...listIn(law, "listOfParameters"),
];

/** The meaning of every id of a file in the terms of a spec. */
export class Translation {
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
    this.now = this.meanings(elapsed, ({ name }) => symbol(name));
    this.writtenOut = this.meanings(elapsed, (variable) =>
      this.formulaOf(variable, this.writtenOut, ({ name }) => symbol(name)),
    );
    this.atStart = this.meanings(ZERO, (variable) => this.valueAtStart(variable));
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
    const holdsAmount =
      !!volume && this.inventory.changes(volume) && !item.rateRule && !item.assignmentRule;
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

  private meanings(time: Expr, valueOf: (variable: Variable) => Expr): Meanings {
    const known = new Map<string, Expr>();
    const meanings: Meanings = {
      time,
      of: (id, at) => {
        if (!known.has(id)) {
          const original = this.inventory.originalOf(this.inventory.item(id, at));
          known.set(id, valueOf(this.variables.get(original)!));
        }
        return known.get(id)!;
      },
      rateOf: (id, at) => this.rateOf(this.variable(id, at), at, meanings),
    };
    return meanings;
  }

  /** What an id means: its rule, its kinetic law, or its holder. */
  formulaOf(
    { item, holder, volume, holdsAmount }: Variable,
    meanings: Meanings,
    held = (own: NonNullable<Variable["holder"]>): Expr => symbol(own.name),
  ): Expr {
    if (holder)
      return holdsAmount ? div(held(holder), meanings.of(volume!.id, item.element)) : held(holder);
    if (item.assignmentRule) return this.math.formulaIn(item.assignmentRule, meanings)!;
    const local = (id: string): Variable | undefined => this.locals.get(item)!.get(id);
    const inLaw: Meanings = {
      time: meanings.time,
      of: (id, at) => (local(id) ? symbol(local(id)!.name) : meanings.of(id, at)),
      rateOf: (id, at) => (local(id) ? ZERO : meanings.rateOf(id, at)),
    };
    return (
      this.math.formulaIn(childOf(item.element, "kineticLaw"), inLaw) ??
      this.inventory.file.refuse(item.element, `${labelOf(item.element)} has no kinetic law`)
    );
  }

  private valueAtStart(variable: Variable): Expr {
    return this.formulaOf(variable, this.atStart, ({ name, role }) =>
      symbol(role === "state" ? initialName(name) : name),
    );
  }

  /** The first value of a holder, if the file gives one. */
  initialOf({ item, volume, holdsAmount }: Variable): Expr | undefined {
    const { element, kind } = item;
    const size = (): Expr => this.atStart.of(attributeOf(element, "compartment")!, element);
    const assigned = this.math.formulaIn(
      item.assignmentRule ?? item.initialAssignment,
      this.atStart,
    );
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

  private stoichiometryOf(reference: Element, meanings: Meanings): Expr {
    const formula = childOf(reference, "stoichiometryMath");
    if (hasMath(formula)) return this.math.formulaIn(formula, meanings)!;
    const id = attributeOf(reference, "id");
    const item = id === undefined ? undefined : this.inventory.item(id, reference);
    if (item && (this.inventory.changes(item) || (item.initialAssignment ?? item.assignmentRule)))
      return meanings.of(item.id, reference);
    return this.attributeValue(reference, "stoichiometry") ?? ONE;
  }

  effectsOf(reaction: Item, meanings: Meanings): Effect[] {
    const counts = new Map<Variable, Expr[]>();
    for (const list of ["listOfReactants", "listOfProducts"]) {
      for (const reference of listIn(reaction.element, list)) {
        const variable = this.variable(attributeOf(reference, "species"), reference);
        const count = this.stoichiometryOf(reference, meanings);
        const signed = list === "listOfReactants" ? neg(count) : count;
        if (variable.item.reacts) counts.set(variable, [...(counts.get(variable) ?? []), signed]);
      }
    }
    return [...counts].map(([variable, own]) => {
      const { item, volume, holdsAmount } = variable;
      const conversion =
        attributeOf(item.element, "conversionFactor") ??
        attributeOf(this.inventory.model, "conversionFactor");
      return {
        variable,
        count: sumOf(own),
        scale: div(
          conversion ? meanings.of(conversion, item.element) : ONE,
          volume && !holdsAmount ? meanings.of(volume.id, item.element) : ONE,
        ),
      };
    });
  }

  private rateOf(variable: Variable, at: Element, meanings: Meanings): Expr {
    const { item, holder, holdsAmount, volume } = variable;
    if (!holder)
      return this.inventory.file.refuse(
        at,
        `\`${item.id}\` has a formula of its own, so SBML gives it no rate`,
      );
    if (item.rateRule) return this.math.formulaIn(item.rateRule, meanings)!;
    const terms = [...this.locals.keys()].flatMap((reaction) =>
      this.effectsOf(reaction, meanings).flatMap((effect) =>
        effect.variable === variable
          ? [mul(effect.count, effect.scale, meanings.of(reaction.id, at))]
          : [],
      ),
    );
    if (!holdsAmount) return sumOf(terms);
    const dilution = mul(meanings.of(item.id, at), meanings.rateOf(volume!.id, at));
    return div(sub(sumOf(terms), dilution), meanings.of(volume!.id, at));
  }
}
