// Problem A's solution by a Taylor series of order 40 in 60-digit fixed-point arithmetic, a tenth of a day at a time.
const ONE = 10n ** 60n;
const fixed = (digits, places = 0n) => (digits * ONE) / 10n ** places;
const times = (a, b) => (a * b) / ONE;

export function referenceA() {
  const [mu, contact, beta, delta, v] = [
    fixed(625n, 5n),
    fixed(31n, 10n),
    ONE / 14n,
    fixed(6667n, 5n),
    fixed(31n, 2n),
  ];
  const [births, leaving] = [270200000n * mu, mu + fixed(7344n, 10n)];
  let y = [270129572n, 35214n, 24836n, 9874n].map((count) => fixed(count));
  const columns = y.map(() => []);
  for (let step = 0; step <= 610; step++) {
    if (step % 10 === 0) y.forEach((value, i) => columns[i].push(Number(`${value}e-60`)));
    const [S, E, I, R] = y.map((value) => [value]);
    for (let k = 0; k < 40; k++) {
      const infection = times(
        contact,
        S.reduce((sum, value, j) => sum + times(value, I[k - j]), 0n),
      );
      const rates = [
        (k ? 0n : births) - infection - times(v + mu, S[k]),
        infection - times(beta + mu, E[k]),
        times(beta, E[k]) - times(delta + leaving, I[k]),
        times(v, S[k]) + times(delta, I[k]) - times(mu, R[k]),
      ];
      [S, E, I, R].forEach((series, i) => series.push(rates[i] / BigInt(10 * (k + 1))));
    }
    y = [S, E, I, R].map((series) => series.reduce((a, b) => a + b));
  }
  return columns;
}
