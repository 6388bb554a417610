import { buildSync } from "esbuild";
import { build } from "vite";
import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { model, specText } from "../support/models.js";

const SPECS = {
  sir: specText("sir"),
  strata: `index a = 1..30
param b = 0.01, g = 0.1
input u = step [[0, 1], [5, 2]]
state S[a] = 1, I[a] = 0.01
infected I
S[a] -> I[a] : b*u*S[a]*sum(j in a, I[j])
I[a] -> : g*I[a]`,
};

/** The files that hold solvers, or what only solvers need. */
const SOLVER =
  /(steppers|wasm)\.ts|runtime\/(ode|fractional|series|solve|ensemble)\/|core\/(problem|int)/;

/** Each gives the files that leave any code in the bundle of an entry. */
const BUNDLERS = {
  esbuild(entry) {
    const options = { bundle: true, write: false, metafile: true, format: "esm" };
    const [{ inputs }] = Object.values(
      buildSync({ ...options, entryPoints: [entry] }).metafile.outputs,
    );
    return Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  },
  async vite(entry) {
    const options = { write: false, lib: { entry, formats: ["es"] } };
    const [{ output }] = await build({ configFile: false, logLevel: "silent", build: options });
    const { modules } = output[0];
    return Object.keys(modules).filter((file) => modules[file].renderedLength > 0);
  },
};

describe.each(Object.keys(SPECS))("of the module %s", (name) => {
  test.each(Object.keys(BUNDLERS))("%s bundles a solver only if one is used", async (bundler) => {
    const { write, path } = workspace(model(SPECS[name]).generate().files);
    const solverFiles = async (names) => {
      write("main.ts", `export { ${names} } from "./index.js";`);
      return (await BUNDLERS[bundler](path("main.ts"))).filter((file) => SOLVER.test(file));
    };
    expect(await solverFiles("r0, equilibria, stateNames, parameters, rhs, jacobian")).toEqual([]);
    expect(await solverFiles("solve")).toContainEqual(expect.stringContaining("ode/taylor.ts"));
  });
});
