import type { Command } from "commander";
import { codeList, explanationOf } from "../diagnostics/explain.js";
import { print } from "./streams.js";

export function define(command: Command): void {
  command
    .description("say what a diagnostic means, or list the codes")
    .argument("[code]")
    .action((code?: string) =>
      print(code === undefined ? codeList() : `${code}\n\n${explanationOf(code)}`),
    );
}
