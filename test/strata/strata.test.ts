import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { codesOf, expectClose, last, model } from "../support/models.js";
import { loadModule } from "../support/module.js";

const groups = (size) => `index g = 1..${size}
param b = 0.3, gamma = 0.1
state S[g] = 0.99, I[g] = 0.01
infected I
S[a] -> I[a] : b*S[a]*sum(j in g, I[j])/${size}
I[a] -> : gamma*I[a]
time 0 to 50`;

const ages = (size, table) => `index age = 1..${size}
param C[age, age] = ${table}
param p = 0.05, gamma = 0.2
state S[age] = 1, I[age] = 0.001
infected I
S[a] -> I[a] : p*S[a]*sum(b in age, C[a, b]*I[b])
I[a] -> : gamma*I[a]
time 0 to 10`;

test("equal groups behave as one, and their code does not grow with their number", () => {
  const one = model("state S = 0.99, I = 0.01\nS' = -0.3*S*I\nI' = 0.3*S*I - 0.1*I").simulate({
    at: [50],
  });
  for (const method of ["auto", "stiff"])
    expectClose(
      last(model(groups(2000)).simulate({ at: [50], method }).states["I[7]"]),
      last(one.states.I),
      1e-6,
    );
  const [small, large] = [100, 9000].map(
    (size) => model(groups(size)).generate().files["model.ts"].length,
  );
  expect(large).toBeLessThan(1.05 * small);
});

test("separable mixing gives R0 as a sum over the strata", () => {
  const { r0 } = model(groups(100)).analyze();
  expect(r0.formula).toBe("0.01*b*sum(a in g, S[a](0))/gamma");
  expectClose(r0.value, (0.3 * 0.99) / 0.1, 1e-10);
});

test.each([3, 60])(
  "R0 of %i ages is the contact matrix's spectral radius times p/gamma",
  (size) => {
    const contacts = Matrix.zeros(size, size)
      .to2DArray()
      .map((row, i) => row.map((_, j) => 1 + ((3 * i + j * j) % 7)));
    const expected =
      (Math.max(...new EigenvalueDecomposition(new Matrix(contacts)).realEigenvalues) * 0.05) / 0.2;
    const text = ages(size, JSON.stringify(contacts));
    expectClose(model(text).analyze().r0.value, expected, 1e-9);
    expectClose(loadModule(text).r0({ p: 0.1 }), 2 * expected, 1e-9);
  },
);

test("a chain of stages gives Poisson probabilities", () => {
  const run = model(
    "index k = 0..30\nstate X[k] = if(k == 0, 1, 0)\nX[k] -> X[k + 1] : 2*X[k]",
  ).simulate({ at: [1] });
  expectClose(last(run.states["X[4]"]), (Math.exp(-2) * 16) / 24, 1e-7);
});

test("a let may be used with its indices swapped, or inside a sum over the name that it sums over", () => {
  const text = `index g = 1..2
param C[g, g] = [[1, 2], [3, 4]]
let row[a] = sum(b in g, C[a, b])
let M[a, b] = 10*row[a] + C[b, a]
state x[g] = 0
x[a]' = sum(b in g, M[b, a]*row[b])`;
  expectClose(last(model(text).simulate({ at: [1] }).states["x[1]"]), (30 + 1) * 3 + (70 + 2) * 7);
});

test("a large model works in every command", async () => {
  const { call, read } = workspace({
    "m.epi": `${groups(200)}\nclaim R0 ~= 2.97\nclaim dfe(S[3]) ~= 0.99`,
  });
  expect((await call("audit", "m.epi")).status).toBe(0);
  expect((await call("report", "m.epi", "--out", "m.md")).status).toBe(0);
  expect(read("m.md")).toContain("2.97");
  expectClose(
    Number(
      (await call("sweep", "m.epi", "--vary", "b=0.6", "--measure", "R0")).stdout.split(/[,\n]/)[3],
    ),
    5.94,
    1e-9,
  );
  expect((await call("series", "m.epi")).stderr).toContain("error[limit]");
});

const LABELLED =
  'index age = young, old\nparam C[age, age] = from "c.csv"\nstate x[age] = 0\nx[a]\' = C[a, old]';

test.each([
  "1,2.5\n3,4\n",
  "young,old\r\n1,2.5\r\n3,4\r\n",
  "Contacts a day\n\n;old;young\nold;4;3\nyoung;2,5;1\n",
  '"old","young"\n"young",2.5,1\n"old",4,3\n',
  "# from a survey\n1 2.5\n3   4\n",
])("a table is read by its labels: %j", (table) => {
  const { states } = model(LABELLED, { readFile: () => table }).simulate({ at: [1] });
  expectClose(states["x[young]"][0], 2.5);
  expectClose(states["x[old]"][0], 4);
});

test.each(["1,2,3\n4,5,6\n", "1,2\n3,\n", "young,elder\n1,2\n3,4", "1;2,500\n3;4"])(
  "a table that does not fit is refused: %j",
  (table) => {
    expect(codesOf(LABELLED, { readFile: () => table })).toEqual([
      expect.stringMatching(/bad-table|ambiguous/),
    ]);
  },
);

test("tables lie beside their spec", async () => {
  const { call } = workspace({
    "in/m.epi": 'input u = linear from "data\\u.csv"\nstate x = 0\nx\' = u',
    "in/data/u.csv": "day,u\n0,0\n2,2\n",
  });
  expectClose(Number((await call("simulate", "in/m.epi", "--at", "2")).stdout.split(",")[2]), 2);
});
