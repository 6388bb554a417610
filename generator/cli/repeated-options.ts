import type { Command } from "commander";
import { diagnostic } from "../diagnostics/diagnostic.js";
import { show } from "./streams.js";

/** `--hbar` takes one value for each state that it names, and one for the rest. */
const subjectOf = (flag: string, value: string): string =>
  flag === "--hbar" && value.includes("=") ? `${flag} ${value.split("=")[0]!.trim()}` : flag;

/** Makes a command say so when a later value of an option overrides an earlier one. */
export function warnOfRepeats(command: Command): void {
  const given = new Map<string, string[]>();
  for (const option of command.options.filter(({ required }) => required)) {
    command.on(`option:${option.name()}`, (value: string) => {
      const addsUp = Array.isArray(command.getOptionValue(option.attributeName()));
      if (addsUp && option.long !== "--hbar") return;
      const subject = subjectOf(option.long!, value);
      given.set(subject, [...(given.get(subject) ?? []), value]);
    });
  }
  command.hook("preAction", () => {
    // A task of a Slurm array overrides options on purpose.
    if (command.getOptionValue("asTask")) return;
    for (const [subject, values] of given) {
      if (new Set(values).size === 1) continue;
      const message = `${subject} is given ${values.length} times, and only the last counts`;
      show([diagnostic("repeated-option", undefined, `${message}: ${values.at(-1)}`)]);
    }
  });
}
