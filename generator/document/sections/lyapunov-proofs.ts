import { mul, neg, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, ONE, same, symbol, termsOf } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import {
  bracketOf,
  type DiseaseFreeCertificate,
  type EndemicCertificate,
} from "../../derive/global/certificate.js";
import { dotOf, termOf } from "../../derive/global/check/disease-free.js";
import { reproducingBlocks } from "../../derive/global/check/ground.js";
import type { Dynamics } from "../../derive/global/dynamics.js";
import type { Proof } from "../../derive/global/proof.js";
import { type Bound, regionOf } from "../../derive/global/region.js";
import { lyapunovOf } from "../../derive/global/theorem.js";
import {
  type Document,
  joined,
  namesOf,
  notation,
  type Notation,
  prose,
  type Prose,
  R0,
} from "../document.js";

/** A ratio stands twice in its term, so a longer one gets a name. */
const LONG_RATIO = 12;

const L = notation("L");
const REGION = notation("Ω", "\\Omega");

export const boundNotation = (document: Document, { form, relation, bound }: Bound): Notation =>
  document.relation(form, relation, bound);

/** The region, with the disease-free state's formulas in the place of its stars. */
export function shownRegion({ dynamics, certificate }: Proof): Bound[] {
  const bounds = regionOf(dynamics, certificate);
  const atRest = (bound: Bound): Expr =>
    dynamics.context.simplify(dynamics.withRestFormulas(dynamics.atRest(bound.form)));
  const isImplied = (at: number): boolean => at < dynamics.implied.length;
  return bounds.map((bound, at) => (isImplied(at) ? bound : { ...bound, bound: atRest(bound) }));
}

const freeLetter = ({ context }: Dynamics, letters: string): string =>
  [...letters].find((letter) => !context.names.has(letter)) ?? letters[0]!;

const isFractional = ({ context }: Dynamics): boolean =>
  context.active.some((state) => !same(context.system.states[state]!.order, ONE));

function describeStatement(document: Document, proof: Proof, condition: Notation): void {
  const { dynamics, certificate } = proof;
  const region = shownRegion(proof);
  const limits = region.length
    ? prose` with ${joined(region.map((one) => boundNotation(document, one)))}`
    : [];
  const carriers = namesOf(
    reproducingBlocks(dynamics)
      .flat()
      .map((at) => dynamics.infected[at]!),
  );
  const place = prose`globally asymptotically stable in the region ${REGION} of non-negative
    states${limits}`;
  document.paragraph(
    certificate.kind === "endemic"
      ? prose`Theorem. If ${condition}, there is one endemic equilibrium. It is ${place}, apart from
        those in which all of ${carriers} are 0.`
      : prose`Theorem. If ${condition}, the disease-free equilibrium is ${place}.`,
  );
  document.define(region.map(({ bound }) => bound));
  const bounded = [...dynamics.conserved, ...certificate.bounded]
    .map(dynamics.inSpecTerms)
    .filter(dynamics.holdsState);
  const bounds = certificate.bounded.length
    ? prose`Solutions are bounded, as the rate of each of these shows: ${joined(bounded)}.`
    : prose`So solutions stay in ${REGION}, which is bounded.`;
  const attracts =
    certificate.settling.length > 0 ||
    (certificate.kind === "disease-free" && certificate.comparison.forms.length > 0);
  document.paragraph(
    prose`Proof. No state can turn negative. ${bounds}`,
    attracts
      ? prose` Comparison with linear equations shows that ${REGION} is invariant, and that every
        solution approaches it.`
      : [],
  );
}

/** For a Caputo order the derivative of a convex function is bounded, not given. */
function derivativeOf(document: Document, dynamics: Dynamics, expr: Expr): void {
  const [shown] = dynamics.context.abbreviator.shorten([expr]) as [Expr];
  if (isFractional(dynamics)) document.upperBound(notation("D^q L", "D^{q} L"), shown);
  else document.formulas([[notation("L'"), shown]]);
}

function describeDiseaseFree(
  document: Document,
  proof: Proof,
  certificate: DiseaseFreeCertificate,
  condition: Notation,
): void {
  const { dynamics } = proof;
  const { linear } = certificate;
  const x = dynamics.infected.map(symbol);
  const written = (term: Expr): Expr =>
    dynamics.implied.length
      ? dynamics.context.simplify(dynamics.withRestFormulas(dynamics.inSpecTerms(term)))
      : term;
  const shortfalls = certificate.shortfalls.map((terms) =>
    sumOf(terms.map((term) => written(termOf(dynamics, term)))),
  );
  const g = freeLetter(dynamics, "gGhH");
  const X = freeLetter(dynamics, "xXyY");
  const shortfallName = (at: number): Notation => {
    const { text, latex } = document.math(x[at]!);
    return notation(`${g}(${text})`, `${g}_{${latex}}`);
  };
  document.paragraph(
    prose`The infected states ${notation(X)} have the rates
      ${notation(`(F - V) ${X} - ${g}`)}, and in ${REGION} no entry of ${notation(g)}
      is negative. Those that are not 0 are`,
  );
  const shown = [...x.keys()].filter((at) => !isZero(shortfalls[at]!));
  document.formulas(shown.map((at) => [shortfallName(at), shortfalls[at]!]));
  const used = namesIn(shortfalls);
  const starred = dynamics.uninfected
    .map(symbol)
    .map(dynamics.atStar)
    .filter((star) => [...namesIn([star])].some((name) => used.has(name)));
  if (starred.length > 0) document.paragraph("A star marks the disease-free state:");
  document.formulas(starred.map((star) => [star, dynamics.withRestFormulas(star)]));

  if (linear) {
    document.paragraph("Take the Lyapunov function");
    document.formulas([[L, lyapunovOf(proof)!]]);
    const drains = linear.drains.map(({ margin, weights }) => mul(margin, dotOf(weights, x)));
    const losses = shown.flatMap((at) =>
      termsOf(shortfalls[at]!).map((term) => mul(linear.weights[at]!, term)),
    );
    derivativeOf(document, dynamics, sumOf([...drains, ...losses].map(neg)));
    const margins = joined(linear.drains.map(({ margin }) => margin));
    document.paragraph(
      prose`When ${document.relation(R0, "<", ONE)}, ${notation("V - F")} is a non-singular
        M-matrix. Then ${margins} must be positive, and no weight is negative.`,
    );
  } else {
    document.paragraph(
      prose`When ${document.relation(R0, "<", ONE)}, the inverse of ${notation("V - F")} has no
        negative entry. Take as ${L} the sum of the entries of
        ${notation(`(V - F)^-1 ${X}`, `(V - F)^{-1} ${X}`)}. It falls at least by the sum of the
        infected states.`,
    );
  }
  document.paragraph(
    prose`So ${L} does not rise when ${condition}, and an orbit on which it stays constant has no
      infection. Without infection the equations are linear and stable, so the largest invariant set
      there is the equilibrium. LaSalle's principle ends the proof.`,
  );
}

function describeEndemic(
  document: Document,
  proof: Proof,
  { cycles, squares }: EndemicCertificate,
): void {
  const { dynamics } = proof;
  document.paragraph(
    prose`When ${document.relation(R0, ">", ONE)}, the disease-free state repels, and infection
      reaches every state. So it persists, and there is a positive equilibrium, which a star marks.
      Take the Lyapunov function`,
  );
  document.formulas([[L, lyapunovOf(proof)!]]);
  document.paragraph("By the equilibrium's own equations,");
  const short = (ratio: Expr): Expr =>
    ratio.size > LONG_RATIO ? dynamics.context.abbreviator.name(ratio, "z") : ratio;
  const brackets = cycles.map(({ weight, ratio }) =>
    mul(dynamics.inSpecTerms(weight), bracketOf(short(dynamics.inSpecTerms(ratio)))),
  );
  derivativeOf(
    document,
    dynamics,
    sumOf([...squares.map(dynamics.inSpecTerms).map(neg), ...brackets]),
  );
  const bracket = notation("1 - z + log(z) <= 0", "1 - z + \\ln z \\le 0");
  const reason: Prose = cycles.length
    ? prose`The logarithms add up to 0, and ${bracket}, with equality only at 1. `
    : [];
  document.paragraph(
    reason,
    prose`${cycles.length ? "So no" : "No"} term is positive. The only orbit on which all of them
      vanish is the equilibrium, and LaSalle's principle ends the proof.`,
  );
}

export function describeProof(document: Document, proof: Proof, condition: Notation): void {
  const { certificate, dynamics } = proof;
  describeStatement(document, proof, condition);
  if (certificate.kind === "endemic") describeEndemic(document, proof, certificate);
  else describeDiseaseFree(document, proof, certificate, condition);
  const caputo = isFractional(dynamics)
    ? "Each term of L is convex, so the proof serves for any common Caputo order q up to 1. "
    : "";
  document.paragraph(`${caputo}A separate checker has confirmed each step exactly.`);
}
