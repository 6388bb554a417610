// npm run fuzz [-- SEED [SCALE]] runs the property tests many times over, by default with a new seed.
import { spawnSync } from "node:child_process";

const [seed = String(Date.now() % 2 ** 31), scale = "30"] = process.argv.slice(2);
console.log(`seed ${seed}, scale ${scale}`);
const env = { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: scale };
const args = [
  "node_modules/vitest/vitest.mjs",
  "run",
  "--project",
  "unit",
  "--testTimeout",
  "0",
  "fuzz",
  "algebra",
  "properties",
];
process.exitCode = spawnSync(process.execPath, args, { env, stdio: "inherit" }).status;
