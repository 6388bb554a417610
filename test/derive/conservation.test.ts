import fc from "fast-check";
import { expect, test } from "vitest";
import { sampledLaws } from "../../runtime/equilibria/conservation.js";

/** SIS patches, with travel along some links and deaths in some patches. State 2a + 1 is infected. */
function network({ patches, links }) {
  const terms = patches.flatMap(({ beta, gamma, dies }, a) => [
    { from: 2 * a, to: 2 * a + 1, rate: beta, by: 2 * a + 1 },
    { from: 2 * a + 1, to: 2 * a, rate: gamma },
    ...(dies ? [{ from: 2 * a + 1, rate: gamma / 1000 }] : []),
  ]);
  for (const { a, b, rate } of links)
    for (const own of [0, 1]) terms.push({ from: 2 * a + own, to: 2 * b + own, rate });
  const size = 2 * patches.length;
  const each = (use) =>
    terms.forEach((term) => {
      use(term.from, -term.rate, term);
      if (term.to !== undefined) use(term.to, term.rate, term);
    });
  return {
    initial: Array(size).fill(0.5),
    orders: Array(size).fill(1),
    infected: patches.map((_, a) => 2 * a + 1),
    rhs(x) {
      const rates = Array(size).fill(0);
      each((row, rate, { from, by }) => (rates[row] += rate * x[from] * (x[by] ?? 1)));
      return rates;
    },
    slopes: {
      sharedSums: 0,
      entries: (x, put) =>
        each((row, rate, { from, by }) => {
          put(row, from, rate * (x[by] ?? 1));
          if (by !== undefined) put(row, by, rate * x[from]);
        }),
    },
  };
}

const rate = (least) => fc.integer({ min: 10 * least, max: 10 }).map((k) => 10 ** (k / 10));
const patch = fc.record({
  beta: rate(-2),
  gamma: rate(-2),
  dies: fc.nat(40).map((k) => k === 7),
});

/** Links go both ways, so each group of linked patches keeps its total unless someone dies there. */
const networks = fc.array(patch, { minLength: 1, maxLength: 60, size: "max" }).chain((patches) => {
  const link = fc.tuple(fc.nat(patches.length - 1), fc.integer({ min: 1, max: 4 }), rate(-5));
  return fc.array(link, { maxLength: 3 * patches.length, size: "max" }).map((pairs) => ({
    patches,
    links: pairs.flatMap(([a, step, own]) => {
      const b = (a + step) % patches.length;
      return [
        { a, b, rate: own },
        { a: b, b: a, rate: own / 3 },
      ];
    }),
  }));
});

test("the conserved totals of a network are those of its closed groups of patches", () => {
  fc.assert(
    fc.property(networks, ({ patches, links }) => {
      let groups = patches.map((_, a) => [a]);
      for (const { a, b } of links) {
        const joined = groups.filter((group) => group.includes(a) || group.includes(b));
        groups = [...groups.filter((group) => !joined.includes(group)), joined.flat()];
      }
      const closed = groups.filter((group) => !group.some((a) => patches[a].dies));
      const expected = closed.map((group) =>
        group.flatMap((a) => [`${2 * a}:1`, `${2 * a + 1}:1`]),
      );
      const system = network({ patches, links });
      const laws = sampledLaws(system, [...system.initial.keys()], system.initial);
      const found = laws.map(({ weights }) => [...weights].map((entry) => entry.join(":")));
      const sorted = (all) => all.map((terms) => terms.sort().join()).sort();
      expect(sorted(found)).toEqual(sorted(expected));
    }),
    { endOnFailure: true },
  );
});
