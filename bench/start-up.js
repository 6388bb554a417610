import { execFileSync } from "node:child_process";
import { atMost, command, elapsed, inProject, inTurns } from "./measure.js";

// Settings such as extra certificates slow every start of Node alike, which would flatter the ratio.
const node =
  (...args) =>
  () =>
    elapsed(() => execFileSync(process.execPath, args, { env: {}, stdio: "ignore" }));

export default function run() {
  const sources = [
    "seir-east-java",
    "seir-indonesia",
    "sir-saturated",
    "sir-japan",
    "sveiqr-measles",
  ];
  for (const name of ["analyze", "simulate"]) {
    const [bare, ...own] = inTurns(
      [
        node("-e", "0"),
        ...sources.map((stem) => node(command, name, inProject(`specs/${stem}.epi`))),
      ],
      5,
    );
    atMost(`\`${name}\`, slowest source model`, Math.max(...own), "`node -e 0`", bare, 10);
  }
}
