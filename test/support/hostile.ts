export const WORDS =
  "</script><!-- <img src=x onerror=alert(1)> \\input{x} $a$ 50% & _#^~ ${x} */ `b` | [c](d) é β 中";

/** A model whose every text tries to be markup. */
export const HOSTILE = `model "${WORDS}"
param beta = 0.5 "${WORDS}"
param gamma = 0.1, __proto__ = 0.01
state S = 0.99 "${WORDS}"
state I = 0.01
infected I
let incidence = beta*S*I "${WORDS}"
-> S : __proto__*(1 - S)
S -> I : incidence "${WORDS}"
I -> : if(t < 20, gamma, 2*gamma)*I # ${WORDS}
time 0 to 50
claim R0 = beta "${WORDS}"
`;
