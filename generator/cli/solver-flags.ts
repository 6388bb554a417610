import type { Command } from "commander";
import { type Method, METHODS, type Settings } from "../../runtime/core/options.js";
import { symbol } from "../algebra/expression.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { numberFrom, numberOf, parseAuxiliary, parseHbar } from "../model/options.js";
import { collect } from "./spec.js";

const NUMERIC = ["step", "rtol", "atol", "order", "to", "every", "maxSteps"] as const;

export type SolverFlags = Partial<
  Record<(typeof NUMERIC)[number] | "method" | "at" | "auxiliary", string>
> & {
  readonly hbar?: string[];
  readonly pade?: boolean;
};

export const withSolverFlags = (command: Command): Command =>
  command
    .option("--method <name>", METHODS.join(", "))
    .option("--step <h>", "the step of a fixed-step method (default: a thousandth of the span)")
    .option("--rtol <x>", "the relative tolerance (default: 1e-8)")
    .option("--atol <x>", "the absolute tolerance (default: follows each state's size)")
    .option("--max-steps <n>", "how many steps an adaptive method may take (default: 5e6)")
    .option("--order <n>", "the last term of a series (default: 10)")
    .option(
      "--hbar <h>",
      "HAM's ħ, STATE=ħ, or auto for the least residual (repeatable; default: -1)",
      collect,
    )
    .option("--auxiliary <polynomial>", "HAM's auxiliary function H(t) (default: 1)")
    .option("--pade", "replace the sum of a series by its Padé approximant")
    .option("--to <t>", "the end time");

/** The items of a list, which semicolons separate if there are any, so that `0,5; 1,5` can be typed. */
export function listOf(origin: string, text: string): string[] {
  const items = text
    .split(text.includes(";") ? ";" : /,(?![^([]*[)\]])/)
    .map((item) => item.trim());
  // 0,1,0,2 repeats a value, and 1,05 has a leading zero: neither is a list that anyone means.
  if (
    text.includes(";") ||
    !items.every((item) => /^-?\d+$/.test(item)) ||
    (new Set(items).size === items.length && !items.some((item) => /^0\d/.test(item)))
  )
    return items;
  const message = `${origin} ${text} is ambiguous: the list ${items.join("; ")}, or numbers with decimal commas`;
  return fail(
    "ambiguous",
    undefined,
    message,
    'Separate the values with semicolons, as in "0,1; 0,2", or write decimal points.',
  );
}

export function settingsOf(model: Model, flags: SolverFlags): Settings {
  const numbers = NUMERIC.flatMap((name) =>
    flags[name] === undefined
      ? []
      : [[name, numberOf(model, `--${name === "maxSteps" ? "max-steps" : name}`, flags[name])]],
  );
  const method = flags.method?.toLowerCase() as Method | undefined;
  if (method !== "ham" && (flags.hbar || flags.auxiliary))
    fail("usage", undefined, "only HAM has ħ and an auxiliary function", "Add --method ham.");
  if ((flags.order || flags.pade) && !["hpm", "ham", "ladm"].includes(method ?? "")) {
    fail(
      "usage",
      undefined,
      "--order and --pade are for a series",
      "Add --method hpm, ham or ladm. To change a Caputo order, --set its parameter.",
    );
  }
  const isAuto = flags.hbar?.join() === "auto";
  const given = parseHbar(model, isAuto ? [] : (flags.hbar ?? []));
  const general =
    given.get(undefined) ?? (model.scope.roleOf("hbar") === "param" ? symbol("hbar") : undefined);
  const hbar = model.states.flatMap(({ name }) => {
    const own = given.get(name) ?? general;
    return own && method === "ham" ? [[name, numberFrom(model, "--hbar", own)]] : [];
  });
  return {
    ...(Object.fromEntries(numbers) as Settings),
    method,
    at:
      flags.at === undefined
        ? undefined
        : listOf("--at", flags.at).map((time) => numberOf(model, "--at", time)),
    pade: flags.pade,
    hbar: isAuto ? "auto" : (Object.fromEntries(hbar) as Record<string, number>),
    auxiliary:
      flags.auxiliary === undefined
        ? undefined
        : parseAuxiliary(model, flags.auxiliary).map((c) => numberFrom(model, "--auxiliary", c)),
  };
}
