// One model of each family that people run. peers/problems.h has the same right sides in C++.

/** Contacts fall off with the difference in age, but for a bump a generation apart. */
function contacts(groups) {
  const rate = (a, b) => {
    const years = (80 * Math.abs(a - b)) / groups;
    return (16 / groups) * (0.3 + 3 / (1 + years / 4) + 1 / (1 + Math.abs(years - 28) / 3));
  };
  const all = Array.from({ length: groups }, (_, group) => group);
  return JSON.stringify(all.map((a) => all.map((b) => rate(a, b))));
}

/** Each runs from 0 to `end`, and gives its states at the ends of `intervals` equal parts. */
export const PROBLEMS = {
  Ages18: {
    title: "18 ages, with vaccination and waning",
    end: 365,
    intervals: 365,
    spec: `index age = 1..18
param C[age, age] = ${contacts(18)}
param q = 0.03, sigma = 0.25, gamma = 0.2, share = 0.6, nu = 0.002, omega = 0.004
state S[a in age] = 200000 - 5000*a, E[age] = 10, A[age] = 0, I[age] = 0, R[age] = 0
let N[a in age] = S[a] + E[a] + A[a] + I[a] + R[a]
S[a] -> E[a] : q*S[a]*sum(b in age, C[a, b]*(I[b] + A[b]/2)/N[b])
E[a] -> I[a] : share*sigma*E[a]
E[a] -> A[a] : (1 - share)*sigma*E[a]
I[a] -> R[a] : gamma*I[a]
A[a] -> R[a] : gamma*A[a]
S[a] -> R[a] : nu*S[a]
R[a] -> S[a] : omega*R[a]`,
  },
  Ages80: {
    title: "80 ages, SEIR with ageing",
    end: 250,
    intervals: 250,
    spec: `index age = 1..80
param C[age, age] = ${contacts(80)}
param q = 0.025, sigma = 0.25, gamma = 0.2, ageing = 1/365, N[age] = 50000
state S[age] = 49998, E[age] = 0, I[age] = 2, R[age] = 0
S[a] -> E[a] : q*S[a]*sum(b in age, C[a, b]*I[b]/N[b])
E[a] -> I[a] : sigma*E[a]
I[a] -> R[a] : gamma*I[a]
S[a] -> S[a + 1] : ageing*S[a]
R[a] -> R[a + 1] : ageing*R[a]`,
  },
  Dengue: {
    title: "Host and vector, with larvae",
    end: 730,
    intervals: 104,
    spec: `param mu = 1/25000, bites = 0.6, toHost = 0.3, toVector = 0.3, nu = 0.2, gamma = 0.15
param eggs = 2, K = 30000, emerges = 0.08, muL = 0.1, muV = 0.1, nuV = 0.1
state S = 9995, E = 0, I = 5, R = 0, L = 15000, U = 12000, V = 0, W = 0
let N = S + E + I + R
S' = mu*N - bites*toHost*W*S/N - mu*S
E' = bites*toHost*W*S/N - (nu + mu)*E
I' = nu*E - (gamma + mu)*I
R' = gamma*I - mu*R
L' = eggs*(1 - L/K)*(U + V + W) - (emerges + muL)*L
U' = emerges*L - bites*toVector*U*I/N - muV*U
V' = bites*toVector*U*I/N - (nuV + muV)*V
W' = nuV*V - muV*W`,
  },
  Hospital: {
    title: "Ten stages of illness and care",
    end: 300,
    intervals: 300,
    spec: `param beta = 0.5, sigma = 0.33, delta = 0.5, gamma = 0.2, kappa = 0.1, stay = 0.12
state S = 4999900, E = 100, P = 0, A = 0, I = 0, Q = 0, H = 0, C = 0, R = 0, D = 0
let N = S + E + P + A + I + R
S -> E : beta*S*(P + 0.5*A + I + 0.05*Q)/N
E -> P : sigma*E
P -> A : 0.4*delta*P
P -> I : 0.6*delta*P
A -> R : gamma*A
I -> R : gamma*I
I -> Q : kappa*I
Q -> H : 0.2*gamma*Q
Q -> R : 0.8*gamma*Q
H -> C : 0.25*stay*H
H -> R : 0.75*stay*H
C -> D : 0.4*stay*C
C -> R : 0.6*stay*C`,
  },
  Water: {
    title: "Cholera, with two kinds of water",
    end: 600,
    intervals: 120,
    spec: `param mu = 1/12000, drinks = 0.2, kappaH = 1500, kappaL = 1e6, gamma = 0.2, omega = 0.002
param sheds = 10, chi = 1, delta = 1/30
state S = 9999, I = 1, R = 0, H = 0, L = 0
let infection = drinks*S*(H/(kappaH + H) + L/(kappaL + L))
S' = mu*10000 + omega*R - infection - mu*S
I' = infection - (gamma + mu)*I
R' = gamma*I - (omega + mu)*R
H' = sheds*I - chi*H
L' = chi*H - delta*L`,
  },
  Seasonal: {
    title: "Measles over 15 seasons",
    end: 5475,
    intervals: 780,
    spec: `param beta = 2.4, swing = 0.1, mu = 1/22000, sigma = 1/9, gamma = 1/6, imports = 1e-7
state S = 0.07, E = 0.0003, I = 0.0002
let infection = beta*(1 + swing*sin(2*pi*t/365))*S*(I + imports)
S' = mu - infection - mu*S
E' = infection - (sigma + mu)*E
I' = sigma*E - (gamma + mu)*I`,
  },
  Binding: {
    title: "Stiff: a virus that antibody binds",
    end: 400,
    intervals: 100,
    isStiff: true,
    spec: `param s = 1e4, d = 0.01, k = 2e-6, delta = 0.7, p = 100, c = 20, on = 10, off = 5000
state T = 1e6, I = 1, V = 0, A = 1000, B = 0
T' = s - d*T - k*T*V
I' = k*T*V - delta*I
V' = p*I - c*V - on*V*A + off*B
A' = (off + c)*B - on*V*A
B' = on*V*A - (off + c)*B`,
  },
};
