// npm run bench [-- SUITE…]. With PLOT=FILE.svg, the suite `ordinary` also draws its work-precision plot.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { header } from "./measure.js";

const SUITES = ["rk4", "start-up", "ordinary", "fractional", "strata", "sweep"];
const [first, second] = process.argv.slice(2);

if (first === "--suite") await (await import(`./${second}.js`)).default();
else {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
  header();
  // Each suite has a process of its own, so that none inherits what another taught the compiler.
  for (const suite of first ? process.argv.slice(2) : SUITES) {
    const { status } = spawnSync(process.execPath, [process.argv[1], "--suite", suite], {
      stdio: "inherit",
    });
    if (status !== 0) process.exitCode = 1;
  }
}
