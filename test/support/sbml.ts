import { importSbml } from "../../generator/index.js";
import { WORDS } from "./hostile.js";
import { expectClose, model, specText } from "./models.js";

/** Specs that use all that `export` must carry over. */
export const EXPORTED = {
  indonesia: specText("seir-indonesia"),
  vectors: specText("host-vector"),
  everything: `model "${WORDS}"
index age = young, old
param C[age, age] = [[3, 1], [1/3, 2]]
param gamma = 1/7 "${WORDS}"
param N = 100, population = 2*N, e = 0.00001
output param p = 0.1
state S[age] = N - 1, I[age] = 1, total = 0
input season = spline [[0, 1], [5, 1.2], [9, 0.7], [30, 1]]
input cover = linear [[3, 0], [8, e]]
input doses = step [[0, 0], [6, 0.01]]
infected I
dfe S[a] = N
let force[a] = season*p*sum(b in age, C[a, b]*I[b])/N
output share = I[old]/S[old](0)
S[a] -> I[a] : new(force[a]*S[a])
I[a] -> S[a] : (gamma + cover + doses)*I[a]
-> I[young] : new(0.01*I[old])
total' = if(mod(t, 4) < 1 and not t > 15, max(I[young], 2), sqrt(abs(sin(pi*t/50))))/population
at 1: p = 99
at 7.5: p = p/2, I[old] = 2*I[old]
time 2 to 20`,
  events: `index group = a, b
param k = 1, first = 0.7, level[group] = [3, 4.4]
state x[group] = 0, y = 1, count = 0
x[g]' = k
y' = -y/9
count' = 0
when x[g] > level[g]: x[g] = 0
when y < 0.5, after 1.3, with early values: y = 2*y, count = count + x[a]
when x[a] > 2.5, after 1, unless undone: count = count + 100
when y > 0.9, also at start: count = 2*count + 1
when y > 0.9, priority 2, also at start: count = count + 5
when y > 0.1, not at start: count = -1
at first every 2.15 to 12: k = 1.1*k, first = 5
at 3.33, 7.77: y = y + 0.01
time 2 to 20`,
  priorities: `state x = 0, y = 1
x' = 1
y' = 0
when t > 3.33, priority 2: y = y + 1
when t > 3.33: y = y^2
when t > 3.33, priority x: y = 3*y
at 3.33: y = y + 4
time 0 to 5`,
  delays: `param beta = 0.5, gamma = 0.2, tau = 1.5, N = 100
state S = 90, I = 10
input season = linear [[0, 1], [9, 0.7]]
let force = season*beta*I/N
history I = I(0)*exp(t/5)/3
S -> I : S*force(t - tau)
I -> S : gamma*I
output earlier = S(t - 2.26) + I(t - 0.33)/I(0)
at 6.1: beta = 0.3
time 2 to 20`,
  reactions: `param k = 0.01, n = 3
state A = 50, B = 40, C = 0
A + B -> 2 C : k*A*B
2 C -> n*A + C : C/10
A -> (1/3)*B + (n + 1)*C : A/50
at 4.4: n = 2
time 0 to 10`,
};

const OPERATOR =
  /^(?:plus|minus|times|divide|geq|gt|lt|eq|and|xor|rem|root|log|arccoth|floor|quotient|arcsinh|arctanh|factorial)$/;
const SYMBOL = (name) =>
  `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/${name}">${name}</csymbol>`;

/** MathML from prefix notation: (times k S). */
export function math(text) {
  const word = (own) =>
    OPERATOR.test(own)
      ? `<${own}/>`
      : /^(?:time|delay|rateOf)$/.test(own)
        ? SYMBOL(own)
        : /^-?\d/.test(own)
          ? `<cn>${own}</cn>`
          : `<ci>${own}</ci>`;
  const body = text.replace(
    /<[^>]*>|[()]|[^\s()<]+/g,
    (token) =>
      ({ "(": "<apply>", ")": "</apply>" })[token] ?? (token[0] === "<" ? token : word(token)),
  );
  return `<math xmlns="http://www.w3.org/1998/Math/MathML">${body}</math>`;
}

export function sbml(lists, head = 'level="3" version="2"') {
  const body = Object.entries(lists).map(
    ([name, items]) => `<listOf${name}>\n${[items].flat().join("\n")}\n</listOf${name}>`,
  );
  return `<?xml version="1.0"?>\n<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" ${head}>\n<model id="m">\n${body.join("\n")}\n</model>\n</sbml>`;
}

export const parameter = (id, value, constant = true) =>
  `<parameter id="${id}" value="${value}" constant="${constant}"/>`;
export const rule = (kind, id, formula) =>
  `<${kind}Rule variable="${id}">${math(formula)}</${kind}Rule>`;
export const species = (id, rest, home = "c") =>
  `<species id="${id}" compartment="${home}" ${rest}/>`;
const side = (name, ids) =>
  `<listOf${name}>${ids.map((id) => `<speciesReference species="${id}"/>`).join("")}</listOf${name}>`;
export const reaction = (id, from, to, law, locals = "") =>
  `<reaction id="${id}">${side("Reactants", from)}${side("Products", to)}<kineticLaw>${math(law)}${locals}</kineticLaw></reaction>`;

export function expectAt(xml, time, expected) {
  const { states, outputs } = model(importSbml(xml).spec).simulate({ at: [time], rtol: 1e-11 });
  for (const [name, value] of Object.entries(expected))
    expectClose({ ...states, ...outputs }[name][0], value, 1e-9);
}
