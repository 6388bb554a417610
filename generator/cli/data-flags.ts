import { type Command, Option } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { type DataOptions, type Observations, observationsOf } from "../fit/observations.js";
import type { Model } from "../model/model.js";
import { readTableFile } from "../node/read-spec.js";
import { collect } from "./spec.js";
import { note, show } from "./streams.js";

export interface DataFlags extends DataOptions {
  readonly data?: string;
}

/** Reads the file that `--data` names, and says how. */
export function dataOf(model: Model, flags: DataFlags): Observations | undefined {
  if (flags.data === undefined)
    return (
      flags.observe && fail("usage", undefined, "--observe needs data", "Add --data FILE.csv.")
    );
  const data = observationsOf(model, readTableFile(flags.data), flags);
  note(`read ${data.reading}`);
  show(data.warnings);
  return data;
}

export const withDataFlags = (command: Command): Command =>
  command
    .option(
      "--observe <column=expr>",
      "what a column measures: an expression, or change(EXPR) (repeatable)",
      collect,
    )
    .option("--time <column>", "the column of times or dates (default: the first)")
    .option("--origin <date>", "the date of the spec's start time (default: the earliest)")
    .option("--date-format <order>", "dmy, mdy or ymd")
    .addOption(
      new Option("--decimal <mark>", "the data's decimal mark").choices(["point", "comma"]),
    );
