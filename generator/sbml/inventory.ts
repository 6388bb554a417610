import { type Diagnostic, diagnostic, type Reporter } from "../diagnostics/diagnostic.js";
import { determinedBy, type Item } from "./items.js";
import {
  attributeOf,
  childOf,
  childrenOf,
  type Element,
  flagOf,
  idsIn,
  labelOf,
  listIn,
  OWN_NAMESPACE,
  type XmlFile,
} from "./xml.js";

const HARMLESS_PACKAGES = /\/(?:layout|render|l3v2extendedmath)\b/;

export type { Item };

export const hasMath = (element: Element | undefined): boolean =>
  childrenOf(childOf(element, "math")).length > 0;
const referencesOf = (reaction: Element): Element[] => [
  ...listIn(reaction, "listOfReactants"),
  ...listIn(reaction, "listOfProducts"),
];

/** What an SBML file holds, by id. Making it refuses whatever a spec cannot express at all. */
export class Inventory {
  readonly model: Element;
  readonly items: Map<string, Item> = new Map();
  readonly events: Element[];
  /** The annotation of a file that Kermack exported. */
  readonly own: Element | undefined;
  /** Whether each species that reacts starts at a whole amount, as a stochastic run needs. */
  readonly isCounted: boolean;
  private readonly changing = new Map<Item, boolean>();
  readonly notes: Map<string, Diagnostic> = new Map();

  constructor(
    readonly file: XmlFile,
    reporter: Reporter,
  ) {
    const { root } = file;
    this.checkRoot(reporter);
    this.model = childOf(root, "model") ?? file.invalid(root, "the file holds no model");
    this.own = childrenOf(childOf(this.model, "annotation")).find(
      ({ namespaceURI }) => namespaceURI === OWN_NAMESPACE,
    );
    this.events = this.list("listOfEvents");
    const reactions = this.list("listOfReactions");
    const identified = reactions
      .flatMap(referencesOf)
      .filter((reference) => attributeOf(reference, "id"));
    const lists = ["listOfCompartments", "listOfParameters", "listOfSpecies"];
    const quantities = lists.flatMap((list) => this.list(list));
    reporter.each([...quantities, ...identified, ...reactions], (element) => this.add(element));
    reporter.throwIfErrors();
    const rules = [...this.list("listOfInitialAssignments"), ...this.list("listOfRules")];
    const algebraic = rules.filter((rule) => rule.localName === "algebraicRule" && hasMath(rule));
    reporter.each(
      rules.filter((rule) => !algebraic.includes(rule)),
      (rule) => this.attach(rule),
    );
    reporter.each(reactions, (reaction) => this.markReactants(reaction));
    const assignments = this.events.flatMap((event) => listIn(event, "listOfEventAssignments"));
    reporter.each(assignments.filter(hasMath), (assignment) => {
      this.item(attributeOf(assignment, "variable"), assignment).isAssignedByEvent = true;
    });
    for (const [item, rule] of determinedBy(algebraic, this.items, file, reporter))
      item.assignmentRule = rule;
    this.isCounted = [...this.items.values()].every(
      ({ reacts, element }) =>
        !reacts || Number.isSafeInteger(Number(attributeOf(element, "initialAmount"))),
    );
    for (const constraint of this.list("listOfConstraints"))
      this.note(
        constraint,
        `${labelOf(constraint)} is left out; it does not change the trajectories`,
      );
  }

  /** The file is SBML of a level that is read, and requires no package. */
  private checkRoot(reporter: Reporter): void {
    const { file } = this;
    const { root } = file;
    if (root.localName !== "sbml")
      file.invalid(root, `this is not SBML: it starts with <${root.localName}>`);
    const level = attributeOf(root, "level");
    if (level !== "2" && level !== "3")
      file.refuse(root, `this is SBML Level ${level}, and only Levels 2 and 3 are read`);
    const packages = [...root.attributes].filter(
      ({ localName, namespaceURI }) =>
        localName === "required" && !HARMLESS_PACKAGES.test(namespaceURI ?? ""),
    );
    reporter.each(packages, ({ prefix, name }) => {
      if (flagOf(root, name, false))
        file.refuse(root, `the model requires the package \`${prefix}\``);
      this.note(root, `the optional package \`${prefix}\` is left out`);
    });
    reporter.throwIfErrors();
  }

  private list(name: string): Element[] {
    return listIn(this.model, name);
  }

  note(at: Element, message: string): void {
    if (!this.notes.has(message))
      this.notes.set(message, diagnostic("sbml-note", this.file.spanOf(at), message));
  }

  item(id: string | undefined, at: Element): Item {
    return (
      this.items.get(id ?? "") ??
      this.file.invalid(
        at,
        `\`${id ?? ""}\` is not the id of a compartment, species, parameter or reaction`,
      )
    );
  }

  /** Whether its value can move during a run. One with a rule in constants alone cannot. */
  changes(item: Item): boolean {
    const { assignmentRule, element, kind } = item;
    if (!this.changing.has(item)) {
      // A rule that leads back to itself is reported when it is read.
      this.changing.set(item, true);
      const symbols = childOf(assignmentRule, "math")?.getElementsByTagNameNS("*", "csymbol") ?? [];
      const home = kind === "species" ? [attributeOf(element, "compartment") ?? ""] : [];
      const ids = assignmentRule ? idsIn(assignmentRule) : home;
      const moves =
        kind === "reaction" ||
        !!(item.rateRule ?? item.reacts ?? item.isAssignedByEvent) ||
        [...symbols].some((own) => !attributeOf(own, "definitionURL")?.endsWith("/avogadro"));
      this.changing.set(
        item,
        moves || ids.some((id) => this.items.has(id) && this.changes(this.items.get(id)!)),
      );
    }
    return this.changing.get(item)!;
  }

  /**
   * COPASI copies a value into a `ModelValue_7` to use it at the start. For a constant, the copy is
   * the thing itself.
   */
  originalOf(item: Item): Item {
    const [formula] = childrenOf(childOf(item.initialAssignment, "math"));
    const isCopy =
      formula?.localName === "ci" && childOf(childOf(item.element, "annotation"), "initialValue");
    const original = isCopy ? this.items.get(formula.textContent!.trim()) : undefined;
    return original && !this.changes(original) && !this.changes(item) ? original : item;
  }

  private add(element: Element): void {
    const id = attributeOf(element, "id") ?? "";
    if (!/^[A-Za-z_]\w*$/.test(id))
      this.file.invalid(element, `${labelOf(element)} has no valid id`);
    if (this.items.has(id)) this.file.invalid(element, `the id \`${id}\` is used twice`);
    this.items.set(id, { id, kind: element.localName as Item["kind"], element });
  }

  private attach(rule: Element): void {
    const kind = rule.localName;
    if (!hasMath(rule)) return this.note(rule, `${labelOf(rule)} has no formula, and so no effect`);
    if (kind !== "initialAssignment" && kind !== "assignmentRule" && kind !== "rateRule")
      return this.file.refuse(rule, `${labelOf(rule)} cannot be expressed in a spec`);
    const item = this.item(attributeOf(rule, "variable") ?? attributeOf(rule, "symbol"), rule);
    if (item[kind] ?? (kind !== "initialAssignment" && (item.assignmentRule ?? item.rateRule)))
      this.file.invalid(rule, `\`${item.id}\` is set by two rules`);
    item[kind] = rule;
  }

  private markReactants(reaction: Element): void {
    if (flagOf(reaction, "fast", false))
      this.file.refuse(reaction, `${labelOf(reaction)} is fast, which a spec cannot express`);
    for (const reference of referencesOf(reaction)) {
      const species = this.item(attributeOf(reference, "species"), reference);
      if (
        flagOf(species.element, "boundaryCondition", false) ||
        flagOf(species.element, "constant", false)
      )
        continue;
      if (species.assignmentRule ?? species.rateRule)
        this.file.invalid(reference, `\`${species.id}\` is changed by both a rule and a reaction`);
      if (!hasMath(childOf(reaction, "kineticLaw")))
        this.file.refuse(reaction, `${labelOf(reaction)} has no kinetic law`);
      species.reacts = true;
    }
  }
}
