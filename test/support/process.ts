import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished, vi } from "vitest";

export const until = (check, timeout = 60_000) => vi.waitUntil(check, { timeout, interval: 10 });

/** A program that runs in a workspace's background, at most until the test ends. */
export function started({ folder, env }, program, ...args) {
  const child = spawn(program, args, { cwd: folder, env });
  const running = { child, output: "", exit: once(child, "close").then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (data) => (running.output += data));
  onTestFinished(() => void child.kill("SIGKILL"));
  return running;
}
