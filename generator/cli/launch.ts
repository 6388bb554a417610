#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { loadBundle } from "../node/bundles.js";

/**
 * These spread their time over hundreds of functions. With its usual inlining, V8's optimiser takes
 * so long over each that most are still waiting for it when the command ends.
 */
const DERIVING = ["analyze", "audit", "report"];

/** Later versions have a quick optimiser before that one, and need not know these flags. */
const hasOneOptimiser = parseInt(process.versions.v8) < 12;

if (hasOneOptimiser && DERIVING.includes(process.argv[2] ?? ""))
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100 --no-turbo-loop-peeling");
loadBundle("command");
