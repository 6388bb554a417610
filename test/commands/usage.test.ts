import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { specText } from "../support/models.js";

test.each([
  ["simulte sir.epi", /Did you mean simulate/],
  ["simulate", /missing required argument/],
  ["simulate none.epi", /cannot read none.epi: there is no such file/],
  ["simulate sir.epi --method rk5", /unknown method/],
  ["simulate sir.epi --step abc", /--step:1:1: error/],
  ["simulate sir.epi --set bta=1", /Did you mean `beta`/],
  ["simulate sir.epi --order 0.9", /Caputo order/],
  ["series sir.epi --order 201", /limit of 200/],
])("kermack %s exits with 2", (line, message) => {
  const { status, stderr, stdout } = workspace({ "sir.epi": specText("sir") }).run(
    ...line.split(" "),
  );
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});

test("check --json lists diagnostics", () => {
  const { stdout, status } = workspace({ "m.epi": "state S = 1" }).run("check", "m.epi", "--json");
  expect([status, JSON.parse(stdout).diagnostics]).toMatchObject([
    0,
    [{ severity: "warning", code: "constant-state", line: 1, column: 7 }],
  ]);
});

test("--out replaces its own output, but not a file that was edited or was there before", async () => {
  const { call, read, write } = workspace({ "sir.epi": specText("sir") });
  const simulate = async (at) =>
    (await call("simulate", "sir.epi", "--at", at, "--out", "run.csv")).status;
  expect([await simulate("1"), await simulate("0")]).toEqual([0, 0]);
  expect(read("run.csv")).toBe("t,S,I,R\n0,990,10,0\n");
  write("run.csv", "t,S,I,R\n0,1,2,3\n");
  expect([await simulate("0"), read("run.csv")]).toEqual([2, "t,S,I,R\n0,1,2,3\n"]);
});
