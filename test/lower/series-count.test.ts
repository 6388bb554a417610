import { expect, test } from "vitest";
import { kernelFor } from "../support/models.js";

const GROUPS = 40;

test.each([
  "C[a, b]*(I[b] + A[b]/2)/N[b]",
  "C[a, b]*(I[b] + 0.01)*S[b]/N[b]",
  "(C[a, b] + cos(t)^2*D[a, b])*I[b]/N[b]",
  "(C[a, b]*I[b] + D[a, b]*A[b])/N[b]",
  "I[b]*(C[a, b]/N[b] + 1)",
  "cos(t)^2*C[a, b]*I[b]*A[b]",
])("the contacts %s take no series for each pair of groups", (contacts) => {
  const { taylor } = kernelFor(`index age = 1..${GROUPS}
param C[age, age] = 1, D[age, age] = 2
state S[age] = 1, I[age] = 0.1, A[age] = 0.1
let N[a in age] = S[a] + I[a] + A[a]
S[a] -> I[a] : S[a]*sum(b in age, ${contacts})
I[a] -> A[a] : I[a]`);
  expect(taylor.width).toBeLessThan(GROUPS ** 2 / 2);
});
