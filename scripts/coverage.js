// npm run coverage [-- RUNS [SEED]] measures how often the 95% intervals of `fit` cover the truth.
import { CASES, measure } from "./coverage-cases.js";

const [runs = 400, seed = 1] = process.argv.slice(2).map(Number);
const percent = (share) => (100 * share).toFixed(0);

console.log(`${runs} data sets for each row, seed ${seed}\n`);
console.log("| Noise | Points | Loss | Wald | Profile | Warned | Covered or warned |");
console.log("| --- | --- | --- | --- | --- | --- | --- |");
for (const own of CASES) {
  const results = ["wald", "profile"].map((intervals) => measure(own, intervals, runs, seed));
  const honest = Math.min(...results.map((result) => result.honest));
  const shares = [...results.map((result) => result.covered), results[0].warned, honest];
  console.log(
    `| ${[own.name, own.points, `\`${own.loss}\``, ...shares.map(percent)].join(" | ")} |`,
  );
  if (honest < 0.9) process.exitCode = 1;
}
