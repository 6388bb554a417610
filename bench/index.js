// npm run bench [-- SUITE…]. With PLOT=FILE.svg, the suite `ordinary` also draws its work-precision plot.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { header } from "./measure.js";

const SUITES = [
  "families",
  "rk4",
  "start-up",
  "ordinary",
  "fractional",
  "strata",
  "sweep",
  "chance",
  "control",
];
const [first, second] = process.argv.slice(2);

if (first === "--suite") await (await import(`./${second}.js`)).default();
else {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
  const suites = first ? process.argv.slice(2) : SUITES;
  // Each suite has a process of its own, so that none inherits what another taught the compiler.
  for (const suite of suites) {
    // The families have a table of their own, and all other suites share one.
    if (suite === suites.find((other) => other !== "families")) header();
    const { status } = spawnSync(process.execPath, [process.argv[1], "--suite", suite], {
      stdio: "inherit",
    });
    if (status !== 0) process.exitCode = 1;
  }
}
