// What `npm start` shows: R0, series terms and a run, on published models.
import { execFileSync } from "node:child_process";

for (const command of [
  "analyze specs/seir-indonesia.epi",
  "series specs/seir-east-java.epi --method hpm --order 2",
  "simulate specs/seir-indonesia.epi --scenario restricted_31 --every 10",
]) {
  console.log(`\n$ kermack ${command}\n`);
  execFileSync(process.execPath, ["dist/bin/kermack.js", ...command.split(" ")], {
    stdio: "inherit",
  });
}
