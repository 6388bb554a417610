import fc from "fast-check";

fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 1927),
  numRuns: 100 * Number(process.env.FUZZ_SCALE ?? 1),
});
