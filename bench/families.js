// The problems of problems.js against C++, each in a process of its own as in a user's program.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { command, compiled, duration, inTurns, ratio, row, scratch } from "./measure.js";
import { inProcess, timerAt } from "./precision.js";
import { PROBLEMS } from "./problems.js";

const ERRORS = [1e-5, 1e-9];
/** A value counts as at least this share of its column's largest. */
const FLOOR = 1e-3;

/** Loads a spec's generated module twice: as it is, and as a host without WebAssembly runs it. */
async function modulesOf(spec) {
  writeFileSync(join(scratch, "model.epi"), spec);
  const generate = [command, "generate", join(scratch, "model.epi"), "--out", scratch];
  execFileSync(process.execPath, generate, { stdio: "pipe" });
  const load = (file, define) => {
    const outfile = join(scratch, file);
    const entryPoints = [join(scratch, "model", "index.ts")];
    buildSync({ entryPoints, outfile, define, bundle: true, format: "esm" });
    return import(pathToFileURL(outfile));
  };
  return [await load("usual.mjs"), await load("plain.mjs", { globalThis: "{}" })];
}

function peersOf(name, { end, intervals, isStiff }, size) {
  const stiff = isStiff ? ["-DSTIFF", "-lsundials_cvode"] : [];
  const program = compiled("families.cpp", "-std=c++17", "-DNDEBUG", `-DPROBLEM=${name}`, ...stiff);
  const peer = (method) => ({
    name: method,
    results: (tolerance) => program(size, method, tolerance, "once", end, intervals).columns,
    time: (tolerance) => program(size, method, tolerance, "timed", end, intervals).time,
  });
  return program && (isStiff ? ["CVODE"] : ["dopri5", "fehlberg78"]).map(peer);
}

async function measure(name) {
  const problem = PROBLEMS[name];
  const { spec, end, intervals } = problem;
  const modules = await modulesOf(spec);
  const size = modules[0].stateNames.length;
  const peers = peersOf(name, problem, size);
  if (!peers) return { size, results: [] };
  const at = Array.from({ length: intervals + 1 }, (_, k) => (end * k) / intervals);
  const columnsOf = ({ states }) => Object.values(states);
  const ours = modules.map(({ solve }) => inProcess("", (rtol) => solve({ rtol, at }), columnsOf));
  const reference = peers.at(-1).results(1e-14);
  const results = ERRORS.map((error) => {
    const timers = [...ours, ...peers].map((solver) => timerAt(solver, error, reference, FLOOR));
    const [own, plain, ...theirs] = inTurns(timers);
    const best = Math.min(...theirs);
    return { own, plain, best, peer: peers[theirs.indexOf(best)].name };
  });
  return { size, results };
}

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export default function run() {
  const errors = ERRORS.map((error) => `Error ${error.toExponential()}`);
  row("Model", "States", ...errors.flatMap((error) => [error, "Against C++"]));
  row(...Array(2 + 2 * ERRORS.length).fill("---"));
  const all = Object.entries(PROBLEMS).flatMap(([name, { title }]) => {
    const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), name]);
    const { size, results } = JSON.parse(output);
    const cells = results.flatMap(({ own, best, peer }) => [
      duration(own),
      `${ratio(best / own)} ${peer}`,
    ]);
    row(title, size, ...(cells.length ? cells : ["skipped: not installed"]));
    return results;
  });
  if (all.length === 0) return;
  for (const [target, label] of [
    ["own", "With"],
    ["plain", "Without"],
  ]) {
    const ratios = all.map((result) => result.best / result[target]);
    const range = `from ${ratio(Math.min(...ratios))} to ${ratio(Math.max(...ratios))}`;
    console.log(
      `\n${label} WebAssembly: ${ratio(geometricMean(ratios))} in the geometric mean, ${range}.`,
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(JSON.stringify(await measure(process.argv[2])));
