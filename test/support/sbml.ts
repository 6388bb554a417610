import { WORDS } from "./hostile.js";
import { specText } from "./models.js";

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
