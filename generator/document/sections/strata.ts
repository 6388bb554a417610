import { type Expr, isZero } from "../../algebra/expression.js";
import { labelOn } from "../../algebra/indices.js";
import { nodesOf } from "../../algebra/traverse.js";
import type { Groups } from "../../derive/strata/groups.js";
import type { Indexed } from "../../derive/strata/indexed.js";
import type { Model } from "../../model/model.js";
import { unmarker } from "../../model/system.js";
import { type Document, namesOf, notation, type Notation, prose } from "../document.js";
import { COUNTED } from "./disease-free.js";
import { derivativeOf } from "./model.js";

const MAX_LINES = 60;
const MAX_LENGTH = 600;

/** The flows and equations as they were written, with their indices. */
export function describeStatements(document: Document, model: Model): void {
  const unmarked = unmarker();
  document.list(
    [...model.scope.axes.values()].map((axis) => {
      const members =
        axis.labels && axis.size <= 20
          ? axis.labels.join(", ")
          : `${labelOn(axis, axis.first)} to ${labelOn(axis, axis.first + axis.size - 1)}`;
      return [`The index ${axis.name} runs over ${members}.`];
    }),
  );
  const rates = [
    ...model.flows.map(({ rate }) => rate),
    ...model.equations.map(({ value }) => value),
  ];
  if (rates.length > MAX_LINES || nodesOf(rates).length > MAX_LENGTH)
    return document.paragraph("The equations are too long to repeat here.");
  const end = (target: Expr | undefined): Expr | string => target ?? "outside";
  document.table(
    ["From", "To", "Rate"],
    model.flows.map(({ from, to, rate }) => [end(from), end(to), unmarked(rate)]),
  );
  const orderOf = (name: string): Expr => model.states.find((state) => state.name === name)!.order;
  document.formulas(
    model.equations.map(({ target, value }) => [
      derivativeOf(document, target, orderOf(target.name), model.derivative),
      unmarked(value),
    ]),
  );
}

export function describeCounted(document: Document, { rule, gains }: Groups): void {
  const terms = [
    ...gains.flows.map(({ to, rate }) => [to!, rate] as const),
    ...gains.equations.map(({ target, value }) => [target, value] as const),
  ].filter(([, rate]) => !isZero(rate));
  const isShort =
    terms.length <= MAX_LINES && nodesOf(terms.map(([, rate]) => rate)).length <= MAX_LENGTH;
  document.paragraph(isShort ? COUNTED[rule] : COUNTED[rule].replace(/:$/, "."));
  if (isShort) document.list(terms.map(([target, rate]) => prose`into ${target}: ${rate}`));
}

export function describeIndexed(document: Document, { infected }: Groups, indexed: Indexed): void {
  const { own, other, coordinates, F, local, V, K } = indexed;
  const block = (name: string, ...indices: Expr[]): Notation => {
    const labels = indices.map((index) => document.math(index));
    return notation(
      `${name}[${labels.map(({ text }) => text).join(",")}]`,
      `${name}^{(${labels.map(({ latex }) => latex).join(",")})}`,
    );
  };
  document.paragraph("Without disease,");
  document.formulas(
    coordinates
      .filter(({ target }) => !infected.includes(target.name))
      .map(({ target, value }) => [target, value]),
  );
  document.paragraph(
    prose`Each matrix has a block for each stratum ${own} that is infected from a stratum ${other},
      in the order ${namesOf(infected)}. The blocks of ${notation("V")} lie on its diagonal.`,
  );
  document.matrix(block("F", own, other), F);
  if (!local.flat().every(isZero)) {
    document.paragraph(prose`Where ${own} is ${other}, this is added:`);
    document.matrix(block("F", own), local);
  }
  document.matrix(block("V", own), V);
  if (K) document.matrix(block("K", own, other), K);
}
