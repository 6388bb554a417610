import { type Command, Option } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { type DataOptions, type Observations, observationsOf } from "../fit/observations.js";
import type { Instance } from "../instance/instance.js";
import { TIME_UNITS } from "../model/calendar.js";
import type { Model } from "../model/model.js";
import { readTableFile } from "../node/read-spec.js";
import { collect } from "./spec.js";
import { note, show } from "./streams.js";

export interface DataFlags extends DataOptions {
  readonly data?: string;
}

/** Scripts may pass these whether or not they pass data. */
const IGNORED_WITHOUT_DATA = ["--time", "--origin", "--date-format", "--decimal"];

const dataOptions = (): Option[] => [
  new Option(
    "--observe <left=expr>",
    "a column or formula such as diff(cases), and what it " +
      "measures: an expression, or change(EXPR) (repeatable)",
  ).argParser(collect),
  new Option(
    "--weight <[left=]formula>",
    "the weights of a series, as a formula of columns (repeatable)",
  ).argParser(collect),
  new Option("--sheet <name>", "the sheet of an .xlsx file"),
  new Option("--where <column=value>", "keep only these rows (repeatable)").argParser(collect),
  new Option("--sum", "add up rows that share a time"),
  new Option("--from <time>", "the first date or time to use"),
  new Option("--until <time>", "the last date or time to use"),
  new Option("--time <column>", "the column of times or dates (default: the first, or the dates)"),
  new Option("--origin <date>", "the date of the spec's start time (default: the first row used)"),
  new Option("--time-unit <unit>", "one unit of t, where times are dates (default: day)").choices(
    TIME_UNITS,
  ),
  new Option("--date-format <order>", "dmy, mdy or ymd; week, mmwr or month"),
  new Option("--decimal <mark>", "the data's decimal mark").choices(["point", "comma"]),
];

/** Reads a file of data, and says how. */
export function readData(model: Model, path: string, options: DataOptions): Observations {
  const data = observationsOf(model, readTableFile(path, options), options);
  note(`read ${data.reading}`);
  return data;
}

/** The data that `--data` names, and the instance on their calendar. */
export function withData(
  opened: Instance,
  flags: DataFlags,
): { instance: Instance; data: Observations | undefined } {
  if (flags.data === undefined) {
    const idle = dataOptions().find(
      (option) => !IGNORED_WITHOUT_DATA.includes(option.long!) && option.attributeName() in flags,
    );
    if (idle)
      fail(
        "usage",
        undefined,
        `${idle.long} needs data`,
        "Add --data FILE.csv. For a run's end, use --to.",
      );
    return { instance: opened, data: undefined };
  }
  const data = readData(opened.model, flags.data, flags);
  show(data.warnings);
  return { instance: opened.of(data.model), data };
}

export const withDataFlags = (command: Command): Command =>
  dataOptions().reduce((own, option) => own.addOption(option), command);
