import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { workspace } from "../support/command.js";

const placeOf = ({ line, column, endLine, endColumn }) => [line, column, endLine, endColumn];

test.each([
  ["a name", "state S = 1\nS' = -bata*S", [2, 7, 2, 11]],
  ["a name after Windows line ends", "state S = 1\r\n\r\nS' = -bata", [3, 7, 3, 11]],
  ["a flow over two lines", "state S = 1\nS -> : 1 +\n  20", [2, 1, 3, 5]],
  ["the end of a line", "state S = 1\nlet a", [2, 6, 2, 6]],
])("a diagnostic starts and ends at %s", (_, text, place) => {
  expect(compile(text).diagnostics.map(placeOf)).toEqual([place]);
});

test("a diagnostic without a place has no end", () => {
  const { diagnostics } = compile("state S = 1\nS' = -S", { scenario: "none" });
  expect(diagnostics.map(placeOf)).toEqual([[null, null, null, null]]);
});

test("a glued name in an option is refused, with its place and its reading", () => {
  const text = "param a = 1, b = 2, k = 3\nstate S = 1\nS' = -k*S";
  const [found] = compile(text, { set: { k: "2*ab" } }).diagnostics;
  expect(found).toMatchObject({
    code: "unknown-name",
    message: "`ab` is not declared, and may mean `a*b`",
  });
  expect(placeOf(found)).toEqual([1, 5, 1, 7]);
});

test("check --json gives the end", async () => {
  const { call } = workspace({ "m.epi": "state Susceptible = 1" });
  const { stdout } = await call("check", "m.epi", "--json");
  expect(JSON.parse(stdout).diagnostics.map(placeOf)).toEqual([[1, 7, 1, 18]]);
});
