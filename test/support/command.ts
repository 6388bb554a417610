import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(root, "dist/bin/kermack.js");
const entryPoint = join(root, "generator/cli/main.ts");

let calls = 0;

/** Runs the command's entry point in this process, where all that it loads is loaded once. */
async function callIn(folder, cache, args) {
  const output = { stdout: "", stderr: "" };
  const spies = Object.keys(output).flatMap((name) => [
    vi.spyOn(process[name], "on").mockReturnThis(),
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      output[name] += Buffer.from(text).toString();
      return true;
    }),
  ]);
  const { argv } = process;
  const before = process.cwd();
  process.argv = [process.execPath, bin, ...args];
  process.chdir(folder);
  vi.stubEnv("XDG_CACHE_HOME", cache);
  try {
    // The query makes the entry point run again.
    const { finished } = await import(/* @vite-ignore */ `${entryPoint}?call=${calls++}`);
    await finished;
    return { ...output, status: process.exitCode ?? 0 };
  } finally {
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllEnvs();
    process.chdir(before);
    process.argv = argv;
    process.exitCode = undefined;
  }
}

/**
 * An empty folder with some files, which is removed after the test. There `run` starts the built
 * command. `call` is much quicker, for a test that needs no process of its own.
 */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "kermack-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const env = { ...process.env, XDG_CACHE_HOME: path(".cache") };
  const exec = (program, ...args) =>
    spawnSync(program, args, { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 28 });
  return {
    folder,
    env,
    path,
    write,
    exec,
    read: (name) => readFileSync(path(name), "utf8"),
    run: (...args) => exec(process.execPath, bin, ...args),
    call: (...args) => callIn(folder, env.XDG_CACHE_HOME, args),
  };
}

/** Runs a command, such as `simulate --at 1`, on a spec with 512 MB of memory. */
export const inSmallHeap = (text, command) =>
  workspace({ "m.epi": text }).exec(
    process.execPath,
    "--max-old-space-size=512",
    bin,
    ...command.split(" ").toSpliced(1, 0, "m.epi"),
  );
