import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { diagnostic, KermackError } from "../diagnostics/diagnostic.js";
import { warnOfRepeats } from "./repeated-options.js";
import { show } from "./streams.js";

/** Only the command that runs is loaded, which keeps start-up short. */
const COMMANDS = new Map<string, () => Promise<{ define: (command: Command) => void }>>([
  ["check", () => import("./check.js")],
  ["generate", () => import("./generate.js")],
  ["analyze", () => import("./analyze.js")],
  ["series", () => import("./series.js")],
  ["simulate", () => import("./simulate.js")],
  ["audit", () => import("./audit.js")],
  ["report", () => import("./report.js")],
  ["sweep", () => import("./sweep.js")],
  ["fit", () => import("./fit.js")],
  ["control", () => import("./control.js")],
  ["import", () => import("./import.js")],
  ["export", () => import("./export.js")],
  ["init", () => import("./init.js")],
  ["explain", () => import("./explain.js")],
]);

async function run(args: readonly string[]): Promise<void> {
  const { version } = createRequire(import.meta.url)("kermack/package.json") as { version: string };
  const program = new Command("kermack")
    .description("Turns a compartment model into its mathematics and a fast, typed solver.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  for (const [name, load] of COMMANDS) {
    if (name === args[0] || !COMMANDS.has(args[0] ?? ""))
      (await load()).define(program.command(name));
  }
  program.commands.forEach(warnOfRepeats);
  await program.parseAsync(args, { from: "user" });
}

function exitStatusFor(error: unknown, command = ""): number {
  if (error instanceof CommanderError) {
    if (error.exitCode === 0 || error.code === "commander.help") return error.exitCode && 2;
    const help = `See \`kermack ${COMMANDS.has(command) ? `${command} ` : ""}--help\`.`;
    show([diagnostic("usage", undefined, error.message.replace(/^error: /, ""), help)]);
    return 2;
  }
  const diagnostics =
    error instanceof KermackError
      ? error.diagnostics
      : [diagnostic("internal", undefined, String(error))];
  show(diagnostics);
  if (process.env["KERMACK_DEBUG"]) console.error(error);
  return diagnostics.some(({ code }) => code === "run-failed" || code === "internal") ? 3 : 2;
}

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE")
    show([diagnostic("file", undefined, `cannot write the output: ${error.code}`)]);
  process.exit(error.code === "EPIPE" ? 0 : 2);
});
process.stderr.on("error", () => undefined);

// The bundle is a script, which cannot await at its top level.
export const finished: Promise<unknown> = run(process.argv.slice(2)).catch(
  (error: unknown) => (process.exitCode = exitStatusFor(error, process.argv[2])),
);
