#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { loadBundle } from "../node/bundles.js";

/**
 * These commands spread their time over hundreds of functions. V8's optimiser takes on all of them,
 * and so long over each that the few hot ones wait in its queue.
 */
const DERIVING = ["analyze", "audit", "report"];
const LIGHTER_OPTIMISATION = [
  "--interrupt-budget=300000",
  "--max-inlined-bytecode-size-cumulative=100",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
];

// V8's flags change from version to version, and it complains of one that it does not know.
if (process.versions.node.startsWith("20.") && DERIVING.includes(process.argv[2] ?? ""))
  setFlagsFromString(LIGHTER_OPTIMISATION.join(" "));
loadBundle("command");
