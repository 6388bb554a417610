// Problem A: the Indonesian SEIR model under restrictions, with daily output from t = 1 to 62.
import { solve } from "../dist/generated/seir-indonesia/index.js";

export const times = Array.from({ length: 62 }, (_, day) => day + 1);
export const initial = [270129572, 35214, 24836, 9874];
export const solveA = (options) => solve({ scenario: "restricted_31", at: times, ...options });
export const columnsOf = ({ states }) => Object.values(states);

export const parameters = {
  N: 270200000,
  mu: 6.25e-3,
  alpha: 0.62e-8,
  eta: 0.5,
  beta: 1 / 14,
  delta: 0.06667,
  mu_i: 7.344e-7,
  v: 0.31,
};

const { N, mu, alpha, eta, beta, delta, mu_i, v } = parameters;

/** The best case for a peer: V8 compiles these constants into it, and it into the solver. */
export function fixedRhs(t, y, dy) {
  const infection = eta * alpha * y[2] * y[0];
  dy[0] = mu * N - infection - v * y[0] - mu * y[0];
  dy[1] = infection - beta * y[1] - mu * y[1];
  dy[2] = beta * y[1] - delta * y[2] - (mu + mu_i) * y[2];
  dy[3] = v * y[0] + delta * y[2] - mu * y[3];
}

/** Like `solve`, a peer takes its parameters for each run. They reach a general solver in a closure. */
export const rhsFor = (p) => (t, y, dy) => {
  const infection = p.eta * p.alpha * y[2] * y[0];
  dy[0] = p.mu * p.N - infection - p.v * y[0] - p.mu * y[0];
  dy[1] = infection - p.beta * y[1] - p.mu * y[1];
  dy[2] = p.beta * y[1] - p.delta * y[2] - (p.mu + p.mu_i) * y[2];
  dy[3] = p.v * y[0] + p.delta * y[2] - p.mu * y[3];
};
