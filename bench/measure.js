import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const scratch = mkdtempSync(join(tmpdir(), "kermack-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const command = inProject("dist/bin/kermack.js");

export function elapsed(run) {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

const REPORT_MEMORY =
  'import { isMainThread } from "node:worker_threads"; if (isMainThread) process.on("exit", () => console.error(process.resourceUsage().maxRSS));';

/** The wall time and the peak memory of one command. */
export function measured(...args) {
  const all = [
    "--import",
    `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`,
    command,
    ...args,
  ];
  const options = {
    env: { XDG_CACHE_HOME: scratch },
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  };
  let result;
  const time = elapsed(() => (result = spawnSync(process.execPath, all, options)));
  if (result.status !== 0) throw new Error(result.stderr);
  return { time, megabytes: Math.round(Number(result.stderr.trim().split("\n").at(-1)) / 1024) };
}

/** Seconds a call, once warm: the mean over the quickest of many batches, so that garbage collection counts. */
export function seconds(run, budget = 0.5) {
  let calls = 1;
  const batch = () =>
    elapsed(() => {
      for (let i = 0; i < calls; i++) run();
    });
  while (batch() < 0.02) calls *= 2;
  const times = [];
  for (let spent = 0; times.length < 3 || spent < budget; spent += times.at(-1))
    times.push(batch());
  return Math.min(...times) / calls;
}

/** Times contenders in turns, so that a busy spell of the machine meets them all. Each gives its seconds. */
export function inTurns(contenders, rounds = 3) {
  const best = contenders.map(() => Infinity);
  for (let round = 0; round < rounds; round++)
    contenders.forEach((time, at) => (best[at] = Math.min(best[at], time())));
  return best;
}

/**
 * The worst relative error over all states and outputs. Both are lists of columns. A value counts
 * as at least `floor` times the largest of its column.
 */
export function worstError(columns, reference, floor = 0) {
  let worst = 0;
  for (const [i, column] of reference.entries()) {
    const least = floor * Math.max(...column.map(Math.abs));
    for (const [k, value] of column.entries()) {
      const error = Math.abs(columns[i][k] - value);
      if (error !== 0) worst = Math.max(worst, error / Math.max(Math.abs(value), least));
    }
  }
  return worst;
}

/** A program that prints its seconds a run, and then its results row by row. */
export function external(program, fixed = []) {
  return (width, ...args) => {
    const [time, ...values] = execFileSync(program, [...fixed, ...args.map(String)], {
      encoding: "utf8",
      maxBuffer: Infinity,
      // A peer complains of tolerances that are too loose for it, which the search passes over.
      stdio: "pipe",
    })
      .trim()
      .split(/\s+/)
      .map(Number);
    const columns = Array.from({ length: width }, () => []);
    values.forEach((value, at) => columns[at % width].push(value));
    return { time, columns };
  };
}

export const succeeds = (program, args, options) =>
  spawnSync(program, args, { stdio: "ignore", ...options }).status === 0;

/** Builds a peer, or gives undefined where its compiler or library is missing. */
export function compiled(source, ...flags) {
  const program = join(scratch, `${basename(source)}.out`);
  const args = [
    "-O3",
    "-march=native",
    inProject(`bench/peers/${source}`),
    ...flags,
    "-o",
    program,
    "-lm",
  ];
  return succeeds(source.endsWith(".cpp") ? "c++" : "cc", args) ? external(program) : undefined;
}

export function duration(time) {
  const [scale, unit] = time < 1e-3 ? [1e6, "µs"] : time < 1 ? [1e3, "ms"] : [1, "s"];
  return `${Number((time * scale).toPrecision(3))} ${unit}`;
}

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function header() {
  console.log();
  row("Case", "Kermack", "Peer", "Peer's time", "Result", "Target", "Met");
  row(...Array(7).fill("---"));
}

export function verdict(name, ours, peer, theirs, result, target, met) {
  row(name, ours, peer, theirs, result, target, met ? "yes" : "NO");
}

export const ratio = (value) => `${Number(value.toPrecision(3))}×`;

export function faster(name, ours, peer, theirs, target) {
  verdict(
    name,
    duration(ours),
    peer,
    duration(theirs),
    `${ratio(theirs / ours)} as fast`,
    `≥ ${target}×`,
    theirs / ours >= target,
  );
}

export function atMost(name, ours, peer, theirs, target) {
  verdict(
    name,
    duration(ours),
    peer,
    duration(theirs),
    `${ratio(ours / theirs)} as long`,
    `≤ ${target}×`,
    ours / theirs <= target,
  );
}

export const skipped = (name, peer) => row(name, "", peer, "", "skipped: not installed", "", "");
